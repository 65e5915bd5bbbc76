"""Predictions across binding energies, against new LAMMPS runs. Each run takes about two minutes.

usage: pentagons.py FOLDER [between] [early] [designed]. Runs that FOLDER already holds are kept.
"""

import os
import re
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
from harness import PENTAGONS, mmsm, output  # noqa: E402

FRAMES, TIMESTEPS, EDGE = 400, 2000, 20
AT = [100, 200, 300, 400]
ADAPT = """variable quarter equal v_energy/4
fix 2 all adapt 2000 pair morse d0 1 1 v_energy pair lj/cut epsilon 2 2*3 v_quarter
"""


def simulate(name: str, seed: int, energy: str, frames: int) -> None:
    """The example's pentagons, with `energy` as LAMMPS input. Leaving out their markers halves the time."""
    molecule = (PENTAGONS / "pentagon.mol").read_text().replace("12 atoms", "7 atoms")
    Path("pentagon.mol").write_text(re.sub(r"(?m)^(8|9|1[012]) .*\n", "", molecule))
    script = (PENTAGONS / "pentagon.in").read_text().replace("edges type 4", "edges type 1")
    script = script.replace("run ${steps}", f"{energy}\n{ADAPT}run {frames * TIMESTEPS}")
    output("lmp", "-log", "none", "-var", "seed", seed, "-var", "out", "corners", input=script)
    with open("edges", "w") as dump:
        for frame in Path("corners").read_text().split("ITEM: TIMESTEP\n")[1:]:
            lines = frame.splitlines(keepends=True)
            atoms = np.loadtxt(lines[8:])
            corners = atoms[:, 3:].reshape(-1, 5, 3)
            sides = (np.roll(corners, -1, 1) - corners + EDGE / 2) % EDGE - EDGE / 2
            atoms[:, 3:] = (corners + sides / 2).reshape(-1, 3)
            dump.write("ITEM: TIMESTEP\n" + "".join(lines[:8]))
            np.savetxt(dump, atoms, "%d %d %d %.3f %.3f %.3f")
    Path("edges").rename(name)


def compare(kind: str, seeds: range, energy: str, at: list[int], *conditions: str) -> None:
    runs = [f"{kind}-{seed}.dump" for seed in seeds]
    for name, seed in zip(runs, seeds):
        if not Path(name).exists():
            simulate(name, seed, energy, at[-1])
    show = ("--show", "n1,n12")
    seen = [mmsm("yields", name, "--bond", 1, 1, 0.3, *show) for name in runs]
    steps = ("--at", ",".join(map(str, at)))
    found = mmsm("propagate", "results/answer.mmm", *conditions, *steps, *show, "--bootstrap", 100)
    for selector in ("n1", "n12"):
        values = np.array([run[selector][at] for run in seen])
        errors = values.std(0, ddof=1) / len(runs) ** 0.5
        predicted = (found[selector + suffix] for suffix in ("", "_low", "_high"))
        for row in zip(at, values.mean(0), errors, *predicted):
            print(f"| {kind} | {selector} | " + "{} | {:.3f} ± {:.3f} | {:.3f} ({:.3f} to {:.3f}) |".format(*row))


def main(kinds: list[str]) -> None:
    training = (PENTAGONS / "energies.csv", "--bond", 4, 4, 0.3, "--vary", "energy")
    mmsm("run", *training, "--set", "energy=6", "--steps", FRAMES, "-o", "results")
    print("| runs | yield | frame | observed | predicted |")
    if "between" in kinds:
        compare("between", range(9001, 9009), "variable energy equal 6", AT, "--set", "energy=6")
    if "early" in kinds:
        # Eight runs hold only some ten shells at frame 100.
        compare("early", range(9201, 9241), "variable energy equal 6", [50, 100], "--set", "energy=6")
    if "designed" in kinds:
        if not Path("best").exists():
            design = ("--target", "n12", "--steps", FRAMES, "--segments", 4, "--timesteps", TIMESTEPS)
            mmsm("optimise", "results/answer.mmm", *design, "-o", "best", "--lammps", "energy.lmp")
        compare("designed", range(9101, 9106), "include energy.lmp", AT, "--protocol", "best/protocol.csv")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    os.chdir(sys.argv[1])
    main(sys.argv[2:] or ["between", "early", "designed"])
