#!/usr/bin/python3
"""Scores `mmsm run` on the zoo: the monomers and the target at 1, 10 and 100 run lengths.

usage: score.py MMSM [--families shell,micelle] [--seeds 1-10] [--runs 10] [--tables answer.csv,yields.csv]
                     [--levels 0.5,0.8] [--rows FILE]

--families blind takes those that played no part in the tuning. --levels scores intervals of those levels too.
"""

from __future__ import annotations

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Callable

sys.dont_write_bytecode = True
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np
import pandas as pd
import zoo

LENGTHS = np.array([1, 10, 100])


def case(
    mmsm: str, simulator: Path, system: zoo.System, seed: int, runs: int, levels: list[str]
) -> tuple[dict[str, np.ndarray], dict[str, pd.DataFrame]]:
    """The true yields, and the tables that `mmsm run` wrote."""
    length = system.run_length(np.random.default_rng(seed).uniform(0.15, 0.35))
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{run}.csv") for run in range(runs)]
        for run, path in enumerate(paths):
            system.simulate(simulator, path, length / zoo.FRAMES, 1000 * seed + run)
        subprocess.run(
            [
                mmsm,
                "run",
                *paths,
                "--volume",
                str(zoo.SUBUNITS),
                "--target",
                system.selector,
                "--threads",
                "1",
                "--steps",
                str(zoo.FRAMES * LENGTHS[-1]),
                "-o",
                f"{folder}/out",
            ],
            capture_output=True,
            check=False,
        )
        tables = {
            path.name: pd.read_csv(path)
            for name in ("answer", "yields")
            for path in Path(folder, "out").glob(f"{name}*.csv")
        }
        for level in levels:
            steps, table = ",".join(map(str, zoo.FRAMES * LENGTHS)), f"{folder}/level.csv"
            with open(table, "w") as out:
                subprocess.run(
                    [
                        mmsm,
                        "propagate",
                        f"{folder}/out/answer.mmm",
                        "--at",
                        steps,
                        "--show",
                        f"n1,{system.selector}",
                        "--bootstrap",
                        "100",
                        "--level",
                        level,
                        "--tolerance",
                        "1e-4",
                        "--threads",
                        "1",
                    ],
                    stdout=out,
                    stderr=subprocess.DEVNULL,
                    check=True,
                )
            tables[level] = pd.read_csv(table)
    return system.shown(system.solve(length * LENGTHS)), tables


def rows(
    mmsm: str,
    families: dict[str, Callable[[int], zoo.System]],
    seeds: range,
    runs: int,
    names: list[str],
    levels: list[str],
) -> pd.DataFrame:
    """A row per prediction. One that is missing counts as 0.5, from 0 to 1, and not trusted."""
    found = []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        simulator = zoo.build_simulator(Path(folder))
        jobs = {
            (family, seed): pool.submit(case, mmsm, simulator, make(seed), seed, runs, levels)
            for family, make in families.items()
            for seed in seeds
        }
        for (family, seed), job in jobs.items():
            truth, tables = job.result()
            for name, selector, (k, length) in itertools.product(names + levels, truth, enumerate(LENGTHS)):
                got = tables.get(name, pd.DataFrame())
                defaults = {selector: 0.5, f"{selector}_low": 0, f"{selector}_high": 1, "trusted": selector in got}
                *numbers, trusted = (
                    np.interp(zoo.FRAMES * length, got.step, got[c]) if c in got else d for c, d in defaults.items()
                )
                found.append((name, family, seed, selector, length, truth[selector][k], *numbers, trusted > 0.5))
    return pd.DataFrame(
        found, columns=["table", "family", "seed", "selector", "length", "truth", "value", "low", "high", "trusted"]
    )


def summary(table: pd.DataFrame) -> pd.Series:
    """The interval score is the width plus 40 times any miss, so neither wide nor narrow intervals cheat it."""
    error, miss = (
        (table.value - table.truth).abs(),
        np.maximum(0, np.maximum(table.low - table.truth, table.truth - table.high)),
    )
    return pd.Series(
        {
            "mean_error": error.mean(),
            "covered": (miss <= 0.002).mean(),
            "covered_strictly": (miss == 0).mean(),
            "interval_score": (table.high - table.low + 40 * miss).mean(),
            "trusted_but_wrong": (table.trusted & (miss > 0.03)).mean(),
            "right_and_trusted": table.trusted[error < 0.05].mean(),
        }
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mmsm")
    for option, default in (
        ("--families", ",".join(zoo.FAMILIES)),
        ("--seeds", "1-10"),
        ("--runs", "10"),
        ("--tables", "answer.csv"),
        ("--levels", ""),
        ("--rows", ""),
    ):
        parser.add_argument(option, default=default)
    given = parser.parse_args()
    first, last = map(int, given.seeds.split("-"))
    names = zoo.BLIND if given.families == "blind" else given.families.split(",")
    chosen = {name: (zoo.FAMILIES | zoo.BLIND)[name] for name in names}
    asked = given.levels.split(",") if given.levels else []
    everything = rows(given.mmsm, chosen, range(first, last + 1), int(given.runs), given.tables.split(","), asked)
    if given.rows:
        everything.to_csv(given.rows, index=False)
    for name, scored in everything.groupby("table"):
        lines = {**{family: summary(part) for family, part in scored.groupby("family")}, "all": summary(scored)}
        print(name, pd.DataFrame(lines).T.round(3).to_string(), sep="\n")
