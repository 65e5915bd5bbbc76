"""A mass-action solve of the T=3 stand-in, beside scipy's BDF. Strides beside exact steps."""

import os
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp
from timing import best_of, report

# isort: split
from harness import BUILD, Table, mmsm, output

STEPS = 48_000
SOLVE = ("--steps", STEPS, "--points", 201, "--show", "n60", "--threads", 1)


def side(text: str, index: dict[str, int]) -> list[int]:
    terms = [term.split() for term in text.split(" + ")]
    return [index.setdefault(term[-1], len(index)) for term in terms for _ in range(int(term[0]) if term[1:] else 1)]


def scipy_yields(reactions: Table, concentration: float) -> np.ndarray:
    """With a sparse Jacobian, and the loosest tolerances that match our error."""
    index: dict[str, int] = {}
    sides = [[side(half, index) for half in text.split(" -> ")] for text in reactions.texts("reaction")]
    size, order = len(index), max(len(left) for left, _ in sides)
    reactants = np.array([left + [size] * (order - len(left)) for left, _ in sides])
    entries = [(state, k, sign) for k, both in enumerate(sides) for sign, own in zip((-1, 1), both) for state in own]
    rows, columns, signs = np.transpose(entries)
    change = sparse.csr_matrix((signs.astype(float), (rows, columns)), (size, len(sides)))
    constants = reactions["rate"] * concentration ** (reactions["order"] - 1)
    sizes = np.array([int(label[1:].split("_")[0]) for label in index])
    reaction, place = np.nonzero(reactants < size)
    others = reactants[reaction].copy()
    others[np.arange(len(place)), place] = size

    def jacobian(_: float, c: np.ndarray) -> sparse.csr_matrix:
        slopes = constants[reaction] * np.append(c, 1)[others].prod(axis=1)
        return change @ sparse.csr_matrix((slopes, (reaction, reactants[reaction, place])), (len(sides), size))

    solved = solve_ivp(
        lambda _, c: change @ (constants * np.append(c, 1)[reactants].prod(axis=1)),
        (0, STEPS),
        (sizes == 1).astype(float),
        "BDF",
        np.linspace(0, STEPS, 201),
        jac=jacobian,
        rtol=1e-6,
        atol=1e-10,
    )
    return 60 * solved.y[sizes == 60].sum(axis=0)


def main(folder: Path) -> None:
    release = Path(os.environ["MMSM_RELEASE"]) / "bin/mmsm"
    runs, model, binned = folder / "t3.mmh", folder / "mass-action", folder / "binned"
    output(release.with_name("t3_kinetic"), 20, 3000, runs)
    output(release, "build", runs, "--estimator", "mass-action", "-o", model)
    exact = mmsm("propagate", model, *SOLVE, "--exact")["n60"]
    reactions, concentration = mmsm("reactions", model), mmsm("info", model)["concentration"][0]
    solvers = {
        "ours": lambda: mmsm("propagate", model, *SOLVE)["n60"],
        "scipy's BDF": lambda: scipy_yields(reactions, concentration),
    }
    seconds, errors = {}, {}
    for name, solve in solvers.items():
        seconds[name] = best_of(lambda name=name, solve=solve: errors.update({name: abs(solve() - exact).max()}), 2)
    assert max(errors.values()) < 1e-4, errors
    for peer in list(solvers)[1:]:
        work = f"A mass-action solve, T=3, off by {errors['ours']:.0e}"
        report(work, seconds["ours"], f"{peer}, off by {errors[peer]:.0e}", seconds[peer], "s")

    print(output(BUILD / "bin/bench_factors", model), end="")

    mmsm("build", runs, "-o", binned)
    for steps in (3000, STEPS, 10 * STEPS):
        flags = ("propagate", binned, *SOLVE[2:], "--steps", steps)
        strides, single = (best_of(lambda f=(*flags, *more): mmsm(*f), 3) for more in ([], ["--exact"]))
        report(f"{steps:,} steps of the binned model, T=3", strides, "Exact steps", single, "s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
