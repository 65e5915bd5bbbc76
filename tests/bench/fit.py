"""`mmsm fit` on twins of the zoo's shells, on other mechanisms, and beside scipy.

usage: fit.py twins|others FIRST LAST
       fit.py speed [ACTIN.csv]
"""

import collections
import functools
import re
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import timing
from harness import mmsm, read
from scipy.integrate import solve_ivp
from scipy.optimize import approx_fprime, least_squares
from twins import ACTIN, Twin, other_curves, write_curves, zoo

FOURTH = (0.3, 3.0)
OTHERS = [zoo.hierarchy, zoo.filament, zoo.micelle, zoo.rings, zoo.dimer_shell]


def fit(model, data, folder, signal="scattering", *options):
    return mmsm("fit", model, data, "--signal", signal, "--threads", 1, "-o", folder, *options)


def twin_case(simulator, seed):
    twin = Twin(seed)
    with tempfile.TemporaryDirectory() as folder:
        write_curves(f"{folder}/data.csv", twin.curves())
        found = fit(twin.build(simulator, folder), f"{folder}/data.csv", folder)
        rows = {row["parameter"]: row for row in found.rows}
        result = {
            name: float(rows[name]["low"]) <= own <= float(rows[name]["high"]) for name, own in twin.truth.items()
        }
        steps = ",".join(str(round(share * twin.span / twin.frame_time)) for share in (0.1, 0.3, 1))
        errors, covered = [], []
        for concentration in FOURTH:
            asked = ["--concentration", concentration, "--at", steps, "--show", "n12", "--bootstrap", 100]
            own = mmsm("propagate", f"{folder}/fitted.mmm", *asked, "--threads", 1)
            truth = twin.signal(own["time"], concentration, "n12")
            errors += list(abs(own["n12"] - truth))
            covered += list((own["n12_low"] - 1e-4 <= truth) & (truth <= own["n12_high"] + 1e-4))
        verdict = read(f"{folder}/summary.csv").texts("verdict")[0]
    return result | {"yield": np.mean(covered), "fits": verdict == "fits", "error": max(errors)}


def other_case(simulator, seed):
    verdicts = {}
    with tempfile.TemporaryDirectory() as folder:
        model = Twin(seed).build(simulator, folder)
        for family in OTHERS:
            write_curves(f"{folder}/data.csv", other_curves(family, seed))
            fit(model, f"{folder}/data.csv", folder)
            verdicts[family.__name__] = read(f"{folder}/summary.csv").texts("verdict")[0]
    return verdicts


def over_seeds(case, simulator, first, last):
    with ProcessPoolExecutor() as pool:
        seeds = range(int(first), int(last) + 1)
        results = list(pool.map(case, [simulator] * len(seeds), seeds))
    return {name: [own[name] for own in results] for name in results[0]}


def scipy_fit(residuals, start):
    """Its own differences are so fine that the solver's error stops it far from the fit."""
    return lambda: least_squares(residuals, start, lambda x: approx_fprime(x, residuals, 1e-3), ftol=1e-4).x


def scipy_on_shell(model, curves, with_prior, slower):
    """The model's own reactions. The prior takes each constant's error as independent."""
    table = mmsm("reactions", model)
    sides = [
        [
            [int(size) for times, size in re.findall(r"(\d )?n(\d+)_", side) for _ in range(int(times or 1))]
            for side in text.split("->")
        ]
        for text in table.texts("reaction")
    ]
    # Size 0 stands for a second reactant that is not there, and has the concentration 1.
    first, second = np.array([(reactants + [0])[:2] for reactants, _ in sides]).T
    change = np.array([np.bincount(made, minlength=13) - np.bincount(used, minlength=13) for used, made in sides]).T
    lost, sizes, unit = np.minimum(0, zoo.DODECAHEDRON @ change), np.arange(13), np.eye(13)
    rates, errors, step_time = table["rate"], table["rate_error"] / table["rate"], table["step_time"][0]

    def residuals(x):
        constants = rates * np.exp(x[1] * lost + (errors * x[3:] if with_prior else 0))
        scaled = change * constants

        def rate(_, c):
            return scaled @ (c[first] * c[second])

        def jacobian(_, c):
            return scaled @ (unit[first] * c[second, None] + unit[second] * c[first, None])

        left = [x[3:]]
        for total, times, signals in curves:
            steps = times / step_time / np.exp(x[0])
            solved = solve_ivp(
                rate, (0, steps[-1]), unit[0] + total * unit[1], "LSODA", steps, jac=jacobian, rtol=1e-6, atol=1e-10
            )
            left.append((np.exp(x[2]) * sizes**2 @ solved.y / total - signals) / (0.02 * largest))
        return np.concatenate(left)

    largest = max(signals.max() for _, _, signals in curves)
    start = np.r_[np.log(slower), 0, np.log(largest / 12), np.zeros(len(rates) * with_prior)]
    return scipy_fit(residuals, start)


def scipy_on_actin(path, nucleation):
    """Two equations, for the number of filaments and their mass, stand for all the sizes."""
    data = np.loadtxt(path, delimiter=",", skiprows=1)

    def residuals(x):
        left = []
        for total in np.unique(data[:, 0]):
            times, polymer = data[data[:, 0] == total, 1:].T

            def rate(_, y, total=total):
                born = nucleation * (total - y[1]) ** 4
                return [born, 4 * born + (12.9 * (total - y[1]) - 2.2 * np.exp(-x[1])) * y[0]]

            times = times / np.exp(x[0])
            solved = solve_ivp(rate, (0, times[-1]), [0, 0], "LSODA", times, rtol=1e-6, atol=1e-14)
            left.append((x[2] * solved.y[1] - polymer) / total)
        return np.concatenate(left)

    return scipy_fit(residuals, [0, 0, 1])


def speed(simulator, folder, actin=None):
    twin = Twin(1)
    model, curves = twin.build(simulator, folder), twin.curves()
    write_curves(folder / "data.csv", curves)
    (folder / "rates.csv").write_text(mmsm("reactions", model).text)
    mmsm("build", "--reactions", folder / "rates.csv", "-o", folder / "given.mmm")
    for work, own in (
        ("fit of a shell, with the runs' prior", model),
        ("fit of its constants, with none", folder / "given.mmm"),
    ):
        peer = scipy_on_shell(model, curves, own == model, twin.slower)
        ours = functools.partial(fit, own, folder / "data.csv", folder)
        assert abs(peer()[1] - ours()["value"][1]) < 0.05
        mine, theirs = timing.in_turn(ours, peer, repeats=5)
        timing.report(work, mine, "scipy, from the true unit of time", theirs, "s")
    for nucleation in [3e-12, 3e-6] if actin else []:
        (folder / "actin.csv").write_text(ACTIN.format(nucleation))
        units = ["--concentration-unit", "1uM", "--time-unit", "1s"]
        mmsm("build", "--reactions", folder / "actin.csv", *units, "-o", model)
        peer = scipy_on_actin(actin, nucleation)
        ours = functools.partial(fit, model, actin, folder, "bound")
        assert abs(peer()[0] - np.log(ours()["value"][0])) < 0.1
        samples = read(folder / "samples.csv")
        print("# residuals over totals:", np.round(samples["residual"] / samples["molar"] / 1e6, 3), file=sys.stderr)
        mine, theirs = timing.in_turn(ours, peer, repeats=5)
        timing.report(f"fit of actin from {nucleation}", mine, "scipy, on two moments", theirs, "s")


def main(part, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        simulator = zoo.build_simulator(Path(folder))
        if part == "speed":
            speed(simulator, Path(folder), *arguments)
        elif part == "others":
            for family, verdicts in over_seeds(other_case, simulator, *arguments).items():
                print(family, dict(collections.Counter(verdicts)))
        else:
            found = over_seeds(twin_case, simulator, *arguments)
            print({name: round(float(np.mean(own)), 3) for name, own in found.items()})
            print("largest errors of the yield:", np.round(np.sort(found["error"])[::-1][:5], 3))


if __name__ == "__main__":
    main(*sys.argv[1:])
