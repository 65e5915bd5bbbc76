"""Mixtures, parameters and free energies, against the rate equations of the zoo's systems."""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path[:0] = [str(Path(__file__).with_name("zoo")), str(Path(__file__).parents[1] / "cli")]
import zoo  # noqa: E402
from harness import mmsm  # noqa: E402

SEEDS = range(1, 6)
FRAME_TIME = 0.2
PROTOCOLS = [{0: 2.5}, {0: 2.9}, {0: 3.3}, {0: 3.2, 200: 2.5}, {0: 2.5, 400: 3.2}, {0: 3.5, 100: 2.4, 300: 2.9}]


def runs_of(system: zoo.System, frame_time: float, seeds: range) -> list[str]:
    for seed in seeds:
        system.simulate(Path("gillespie").resolve(), Path(f"{seed}.csv"), frame_time, seed)
    return [f"{seed}.csv" for seed in seeds]


def scored(flags: list, steps: list[int], truth: dict[str, np.ndarray]) -> list[tuple[float, bool]]:
    """Each prediction's error, and whether its interval holds the truth."""
    found = mmsm("propagate", *flags, "--at", ",".join(map(str, steps)), "--show", ",".join(truth), "--bootstrap", 60)
    return [
        (abs(found[name][k] - value), found[name + "_low"][k] - 0.002 <= value <= found[name + "_high"][k] + 0.002)
        for name, values in truth.items()
        for k, value in enumerate(values)
    ]


def report(work: str, scores: list[tuple[float, bool]]) -> None:
    errors, held = np.transpose(scores)
    print(f"{work}: mean error {errors.mean():.3f}, largest {errors.max():.3f}, covered {held.mean():.2f}", flush=True)


def mixtures() -> None:
    scores = []
    for seed in SEEDS:
        length = zoo.mixture(seed).run_length(0.25)
        runs = runs_of(zoo.mixture(seed), length / zoo.FRAMES, range(1000 * seed, 1000 * seed + 10))
        mmsm("build", *runs, "--composition", "--volume", zoo.SUBUNITS, "--estimator", "reactions", "-o", "model")
        for share in (0.25, 0.35, 0.5, 0.6, 0.7):
            system = zoo.mixture(seed, share)
            truth = system.shown(system.solve(length * np.array([1, 10, 100])))
            scores += scored(["model", "--mix", f"A={share},B={1 - share}"], [500, 5000, 50000], truth)
    report("mixture", scores)


def under(seed: int, protocol: dict[int, float], steps: list[int]) -> dict[str, np.ndarray]:
    edges, states, energy = sorted({*protocol, *steps}), {0: None}, protocol[0]
    for start, end in zip(edges, edges[1:]):
        energy = protocol.get(start, energy)
        states[end] = zoo.large_shell(seed, energy).solve(np.array([FRAME_TIME * (end - start)]), states[start])[-1]
    return zoo.large_shell(seed, energy).shown(np.array([states[step] for step in steps]))


def energies() -> None:
    scores, steps = [], [500, 1000, 5000]
    for seed in SEEDS:
        rows = ["path,volume,energy"]
        for energy in (2.3, 2.7, 3.1, 3.5):
            first = 1000 * seed + len(rows)
            runs = runs_of(zoo.large_shell(seed, energy), FRAME_TIME, range(first, first + 6))
            rows += [f"{run},{zoo.SUBUNITS},{energy}" for run in runs]
        Path("runs").write_text("\n".join(rows) + "\n")
        mmsm("build", "runs", "--vary", "energy", "-o", "model")
        for protocol in PROTOCOLS:
            Path("protocol").write_text("step,energy\n" + "".join(f"{s},{e}\n" for s, e in protocol.items()))
            scores += scored(["model", "--protocol", "protocol"], steps, under(seed, protocol, steps))
        start = time.perf_counter()
        best = mmsm("optimise", "model", "--target", "n30", "--steps", 1000)
        seconds = time.perf_counter() - start
        designed = under(seed, dict(zip(map(int, best["step"]), best["energy"])), [1000])["n30"][0]
        constant = max(under(seed, {0: energy}, [1000])["n30"][0] for energy in np.arange(2.5, 3.1, 0.02))
        print(f"protocol {designed:.3f}, best constant energy {constant:.3f}, found in {seconds:.0f} s", flush=True)
    report("large_shell", scores)


def free_energies() -> None:
    for seed in SEEDS:
        system = zoo.shell(seed)
        runs = runs_of(system, system.run_length(0.25) / zoo.FRAMES, range(1000 * seed, 1000 * seed + 10))
        truth = np.cumsum([0] + [np.log(off / on) for _, _, on, off in system.joins])
        for estimator in ("reactions", "mass-action"):
            mmsm("build", *runs, "--volume", zoo.SUBUNITS, "--estimator", estimator, "-o", "model")
            found = mmsm("free-energy", "model", "--standard-concentration", 1)
            gaps = abs(found["helmholtz"] - truth[found["size"].astype(int) - 1])
            errors = (gaps / np.maximum(found["error"], 1e-9))[6:].max()
            print(f"shell, {estimator}: {gaps[1]:.2f} kT at 2, {gaps[:6].max():.2f} up to 6, then {errors:.1f} errors")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        zoo.build_simulator(Path(folder))
        free_energies()
        mixtures()
        energies()
