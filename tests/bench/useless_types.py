"""`mmsm run` on the zoo's shell, with and without 20 types that make no difference."""

import os
import sys
import tempfile
from pathlib import Path

import pandas as pd
from timing import in_turn, report

sys.path.insert(0, str(Path(__file__).with_name("zoo")))
import zoo
from harness import mmsm, read


def main():
    system, simulator = zoo.shell(1), zoo.build_simulator(Path.cwd())
    for folder in ("plain", "typed"):
        Path(folder).mkdir()
    for seed in range(10):
        system.simulate(simulator, Path(f"plain/{seed}.csv"), system.run_length(0.25) / zoo.FRAMES, seed)
        table = pd.read_csv(f"plain/{seed}.csv")
        table.assign(type=[chr(65 + k % 20) for k in table.subunit]).to_csv(f"typed/{seed}.csv", index=False)
    flags = ("--volume", zoo.SUBUNITS, "--target", "n12", "--steps", 50_000)
    typed, plain = in_turn(
        lambda: mmsm("run", "typed", "--composition", *flags, "-o", "with"),
        lambda: mmsm("run", "plain", *flags, "-o", "without"),
        repeats=3,
    )
    moved = max(abs(read("with/answer.csv")[name] - read("without/answer.csv")[name]).max() for name in ("n1", "n12"))
    report(f"`mmsm run` with 20 useless types, which move a yield by {moved:.4f}", typed, "without", plain, "s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
