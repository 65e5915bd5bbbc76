#!/usr/bin/python3
"""Writes runs of a family as cluster tables, and a manifest of them. Runs that FOLDER holds are kept.

usage: simulate.py FAMILY FOLDER RUNS FRAMES
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.dont_write_bytecode = True
import score
import systems


def main(system: systems.System, folder: Path, runs: int, frames: int) -> None:
    score.prepared(folder)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        paths = pool.map(lambda run: score.simulated(system, folder, frames, 1000 + run), range(runs))
    rows = [f"{path.relative_to(folder)},{system.volume}\n" for path in paths]
    (folder / "runs.csv").write_text("path,volume\n" + "".join(rows))


if __name__ == "__main__":
    main(systems.FAMILIES[sys.argv[1]], Path(sys.argv[2]).resolve(), int(sys.argv[3]), int(sys.argv[4]))
