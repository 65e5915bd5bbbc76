#!/usr/bin/python3
"""The sampling loop against known answers, beside plain runs and runs that are continued at random.

usage: adapt.py rare|zoo|particles FOLDER [--families shell,micelle] [--seeds 1-5]
       adapt.py plot FOLDER      the errors of all that FOLDER holds, as tables and as errors.svg

`plot` needs Debian's python3-matplotlib.
Each case leaves a small table in FOLDER, and is not made again while that is there.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path[:0] = [str(HERE / "zoo"), str(HERE / "particles"), str(HERE.parents[1] / "bindings/python/src")]
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.setdefault("MULTIMSM_LIBRARY", str(HERE.parents[1] / "build/lib/libmultimsm.so"))
import multimsm
import numpy as np
import pandas as pd
import systems
import zoo
from timing import best_of

# Plain runs of the last never close a shell: it is t3_pentamers, with runs a quarter as long.
PARTICLES = {"dodecahedra": 400, "cubes": 400, "rings": 400, "t3_pentamers": 100}
WAYS = ("loop", "plain", "continued")


@dataclass
class Case:
    """`simulate` takes the output, the frames, the seed and the start, which may be None."""

    simulate: Callable[[Path, int, int, Path | None], None]
    target: str
    frames: int
    budget: int
    # The true yield, by step. The last is the horizon.
    truth: dict[int, float]
    tracking: dict = field(default_factory=dict)

    @property
    def steps(self) -> int:
        return max(self.truth)


def zoo_case(family: str, seed: int, simulator: Path) -> Case:
    system = getattr(zoo, family)(seed)
    if family == "rare":
        frames, budget, frame_time = 200, 10_000, 0.05
        half = round(system.run_length(0.5, 1e10) / frame_time)
        steps = [half // 10, half]
    else:
        frames, budget, steps = 200, 16_000, [5000]
        frame_time = system.run_length(0.25) / zoo.FRAMES
    truth = system.shown(system.solve(frame_time * np.array(steps)))[system.selector]
    return Case(
        lambda path, length, own, start: system.simulate(simulator, path, frame_time, own, length, start),
        system.selector,
        frames,
        budget,
        dict(zip(steps, truth)),
        {"volume": zoo.SUBUNITS},
    )


def particle_case(family: str, simulator: Path) -> Case:
    system, target = systems.FAMILIES[family], systems.FAMILIES[family].shown[-1]
    return Case(
        lambda path, length, own, start: system.simulate(simulator, path, length, own, form="dump", start=start),
        target,
        PARTICLES[family],
        8000,
        {4000: pd.read_csv(HERE / f"particles/truth/{family}.csv", index_col="step")[target][4000]},
        {"rules": [(3 + a, 3 + b, 0.45) for _, pairs in system.bonds for a, b in pairs]},
    )


def predicted(case: Case, model: multimsm.Model) -> Iterator[tuple]:
    """The step, the value and its interval."""
    found = multimsm.Bootstrap(model, replicates=100).yields(show=case.target, at=list(case.truth), tolerance=1e-4)
    return zip(case.truth, *(found[case.target + end] for end in ("", "_low", "_high")))


def by_loop(case: Case, seed: int, folder: Path) -> Iterator[tuple]:
    """Also the seconds of the last refit, of a whole study of the same runs, and of one of their histories."""

    def simulate(run: multimsm.Request) -> None:
        case.simulate(Path(run.output), run.frames, run.seed, Path(run.start_file) if run.start_file else None)

    question = {"target": case.target, "steps": case.steps}
    options = {"frames": case.frames, "budget": case.budget, "seed": seed, **question, **case.tracking}
    study = multimsm.adapt(simulate, folder, **options)
    # A loop that has spent its budget only fits once more when it is opened again.
    seconds = (
        best_of(lambda: multimsm.Sampler.open(folder, **options).requests(), 1),
        best_of(lambda: multimsm.run(folder / "runs.csv", **question, **case.tracking), 1),
        best_of(lambda: multimsm.run(folder / "histories", **question), 1),
    )
    for row in study.table("rounds").to_pandas()[:-1].itertuples():
        yield row.frames, case.steps, row.value, row.low, row.high
    for row in predicted(case, study.model()):
        yield study.table("rounds")["frames"][-1], *row, *seconds


def by_chance(case: Case, seed: int, folder: Path, continuing: bool) -> Iterator[tuple]:
    """Runs from monomers, or after the first four from any frame of any earlier run."""
    random, history, count = np.random.default_rng(seed), None, case.budget // case.frames
    fitted = {round(runs) for runs in np.geomspace(4, count, 5)}
    for run in range(count):
        start = folder / ("start.data" if "rules" in case.tracking else "start.csv") if continuing and run > 3 else None
        if start:
            parent, frame = folder / str(random.integers(run)), random.integers(case.frames)
            multimsm.write_start_frame(parent, case.tracking.get("rules", []), start, frame=frame)
        case.simulate(folder / str(run), case.frames, 1000 * seed + run, start)
        tracked = multimsm.track(folder / str(run), group="continued" if start else None, **case.tracking)
        history = history.merge(tracked) if history else tracked
        if run + 1 in fitted:
            model = multimsm.build(multimsm.count(history), estimator="reactions")
            yield from (((run + 1) * case.frames, *row) for row in predicted(case, model))


def measure(kind: str, family: str, seed: int, way: str, simulator: Path, output: Path) -> None:
    warnings.simplefilter("ignore", multimsm.MultiMSMWarning)
    multimsm.configure(threads=1, notes=False)
    case = particle_case(family, simulator) if kind == "particles" else zoo_case(family, seed, simulator)
    with tempfile.TemporaryDirectory() as scratch:
        rows = (
            by_loop(case, seed, Path(scratch))
            if way == "loop"
            else by_chance(case, seed, Path(scratch), way != "plain")
        )
        columns = ("frames", "step", "value", "low", "high", "refit", "study", "tracked_study")
        table = pd.DataFrame([dict(zip(columns, row)) for row in rows])
    table.assign(family=family, seed=seed, way=way, truth=table.step.map(case.truth)).to_csv(output, index=False)


def scored(folder: Path) -> pd.DataFrame:
    table = pd.concat(map(pd.read_csv, folder.glob("*-*.csv")))
    miss = np.maximum(table.low - table.truth, table.truth - table.high)
    return table.assign(
        error=(table.value - table.truth).abs(), covered=miss <= 0.002, reach=(table.high - table.low) / 2
    )


def curves(part: pd.DataFrame, column: str) -> pd.DataFrame:
    """By way, the mean over the seeds on one grid of frames."""
    grid = np.geomspace(part.frames.min(), part.frames.max(), 9)
    by_seed = {
        key: np.interp(np.log(grid), np.log(own.frames), own[column]) for key, own in part.groupby(["way", "seed"])
    }
    return pd.DataFrame(by_seed, grid).T.groupby(level=0).mean().T


def plot(folder: Path) -> None:
    import matplotlib.pyplot as plt

    table = scored(folder)
    last = table[table.frames == table.groupby(["family", "seed", "way"]).frames.transform("max")]
    last = last.assign(refit_share=last.refit / last.study, of_histories=last.refit / last.tracked_study)
    shown = ["error", "covered", "reach", "refit_share", "of_histories"]
    print(last.groupby(["family", "way"])[shown].mean().round(3).to_string())
    compared = list(table[table.family != "rare"].groupby("family"))
    plt.rcParams["svg.fonttype"] = "none"
    figure, panels = plt.subplots(-(-len(compared) // 3), 3, figsize=(10, len(compared) + 2), layout="constrained")
    for panel, (family, part) in zip(panels.flat, compared):
        errors, reaches = curves(part, "error"), curves(part, "reach")
        for way, colour in zip(errors, ("C1", "C0", "C2")):
            panel.loglog(errors[way], colour, label=way)
            panel.loglog(reaches[way], colour + ":")
        panel.set(title=family, xlabel="frames", ylabel="error")
        panel.tick_params(which="minor", labelbottom=False, labelleft=False)
        panel.set_xticks(ticks := [2000, 8000], ticks)
        for name, own in (("error", errors), ("interval", reaches)):
            # Where the loop is for good below the better of the others at the whole budget.
            below = own.index[own.loop[::-1].cummax()[::-1] <= own.drop(columns="loop").iloc[-1].min()]
            print(
                f"{family}: the same {name} from",
                f"{below[0] / own.index[-1]:.2f} of the frames" if len(below) else "more",
            )
    for panel in panels.flat[len(compared) :]:
        panel.remove()
    panels.flat[0].legend()
    figure.savefig(folder / "errors.svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("rare", "zoo", "particles", "plot"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--families")
    parser.add_argument("--seeds", default="1-5")
    given = parser.parse_args()
    if given.kind == "plot":
        sys.exit(plot(given.folder))
    given.folder.mkdir(parents=True, exist_ok=True)
    program = (systems if given.kind == "particles" else zoo).build_simulator(given.folder.resolve())
    usual = {
        "rare": ["rare"],
        "zoo": ["shell", "hierarchy", "filament", "micelle", "dimer_shell"],
        "particles": PARTICLES,
    }
    first, final = map(int, given.seeds.split("-"))
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(measure, given.kind, name, own, way, program, path)
            for own in range(first, final + 1)
            for name in (given.families.split(",") if given.families else usual[given.kind])
            for way in WAYS[: 1 if given.kind == "rare" else None]
            if not (path := given.folder / f"{name}-{way}-{own}.csv").exists()
        ]
    for job in jobs:
        job.result()
