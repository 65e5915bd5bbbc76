"""Fits to curves that scipy made from known constants."""

import os
from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, read, refusal
from reactions import RING, shell
from scipy.integrate import solve_ivp
from twins import ACTIN, Twin, other_curves, write_curves, zoo

TRIMERS = "reaction,rate\n2 n1 -> n2,0.5\nn2 -> 2 n1,1\nn1 + n2 -> n3,2\nn3 -> n1 + n2,0.01\n"


def parameters(table):
    return {row["parameter"]: row for row in table.rows}


def covers(row, truth):
    return row["status"] == "fitted" and float(row["low"]) <= truth <= float(row["high"])


@pytest.fixture(scope="module")
def twin(tmp_path_factory):
    folder, own = tmp_path_factory.mktemp("twin"), Twin(2)
    own.model, own.fit = own.build(zoo.build_simulator(folder), folder), folder / "fit"
    write_curves(folder / "data.csv", own.curves())
    own.found = mmsm("fit", own.model, folder / "data.csv", "--signal", "scattering", "-o", own.fit)
    return own


def test_a_twin_is_found_and_its_yield_at_another_concentration_is_right(twin):
    assert "warning" not in twin.found.warnings
    # One seed cannot test a coverage. tests/bench/fit.py does that.
    errors = (twin.found["high"] - twin.found["low"])[:3] / 3.92
    assert np.all(abs(twin.found["value"][:3] - list(twin.truth.values())) < 3 * errors)
    assert np.all(errors < [0.3 * twin.slower, 0.05, 0.01 * twin.scale])
    steps = ",".join(str(round(share * twin.span / twin.frame_time)) for share in (0.1, 0.3, 1))
    asked = ["--concentration", 3, "--at", steps, "--show", "n12", "--bootstrap", 100]
    found = mmsm("propagate", twin.fit / "fitted.mmm", *asked)
    truth = twin.signal(found["time"], 3, "n12")
    assert found["n12"] == pytest.approx(truth, abs=0.03)
    assert np.all((found["n12_low"] < truth) & (truth < found["n12_high"]) & (found["n12_sd"] < 0.02))
    page = (twin.fit / "report.html").read_text()
    assert all(part in page for part in ("fits the data", 'id="curves"', 'id="curves-residuals"', "bond_energy"))


def test_the_fitted_model_works_with_the_other_commands(twin):
    fitted, horizon = twin.fit / "fitted.mmm", ["--steps", round(twin.span / twin.frame_time)]
    before, after = (mmsm("free-energy", own, "--standard-concentration", 1) for own in (twin.model, fitted))
    assert before["helmholtz"][11] - after["helmholtz"][11] == pytest.approx(30 * twin.stronger, abs=2)
    fed = ["--target", "n12", "--range", "feed=0:0.3", "--segments", 3, "--draws", 4, "--table", "summary"]
    best = mmsm("optimise", fitted, *horizon, *fed)
    assert best["yield"] >= best["constant"] - 0.01 > 0.3
    for command in (["tpt", "--target", "n12"], ["entropy"], ["simulate", "--subunits", 60, "--runs", 2]):
        assert mmsm(command[0], fitted, *command[1:], *horizon).rows
    assert mmsm("reactions", fitted).rows and mmsm("validate", fitted).rows and mmsm("info", fitted).rows
    assert "already" in refusal("fit", fitted, twin.fit / "../data.csv", "--signal", "scattering")


@pytest.mark.parametrize("family", [zoo.filament, zoo.rings])
def test_another_mechanism_is_flagged_and_stays_so(twin, family):
    write_curves("data.csv", other_curves(family, 1))
    found = mmsm("fit", twin.model, "data.csv", "--signal", "scattering", "-o", "fit")
    assert "warning: the mechanism does not fit" in found.warnings
    assert read("fit/summary.csv").texts("verdict") == ["fails"]
    assert "does not fit" in mmsm("propagate", "fit/fitted.mmm", "--at", 1).warnings


def trimers(total, times, constants=(0.5, 1, 2, 0.01)):
    """The mass fraction of the trimers."""

    def change(_, c):
        first, second = constants[0] * c[0] ** 2 - constants[1] * c[1], constants[2] * c[0] * c[1] - constants[3] * c[2]
        return [-2 * first - second, first - second, second]

    return 3 * solve_ivp(change, (0, times[-1]), [total, 0, 0], "LSODA", times, rtol=1e-9, atol=1e-12).y[2] / total


def fit_trimers(curves, *options, building=()):
    Path("rates.csv").write_text(TRIMERS)
    mmsm("build", "--reactions", "rates.csv", *building, "-o", "model")
    if curves:
        write_curves("data.csv", curves)
    return mmsm("fit", "model", "data.csv", "--signal", "n3", *options, "-o", "fit")


TIMES = np.geomspace(0.5, 300, 40)


def noisy(signal, seed=0, totals=(0.1, 0.3, 1), noise=0.005):
    random = np.random.default_rng(seed)
    return [(c, TIMES, signal(c) + random.normal(0, noise, len(TIMES))) for c in totals]


def test_intervals_cover_and_right_mechanisms_pass_over_seeds():
    clean = {c: 3 * trimers(c, TIMES / 20, (0.5, np.exp(-1), 2, 0.01 * np.exp(-1))) for c in (0.1, 0.3, 1)}
    covered, passed = [], []
    for seed in range(30):
        found = fit_trimers(noisy(clean.get, seed))
        truth = {"time_unit": 20, "bond_energy": 1, "scale": 3}
        covered += [covers(parameters(found)[name], value) for name, value in truth.items()]
        passed.append("warning" not in found.warnings)
    assert 0.88 < np.mean(covered) < 1
    assert np.mean(passed) > 0.95


def test_baselines_dead_time_and_a_signal_that_grows_with_the_concentration():
    curves = noisy(lambda c: 10 * c * trimers(c, TIMES + 0.7) + 1 - c)
    found = parameters(fit_trimers(curves, "--free", "baselines,dead_time", "--fix", "bond_energy"))
    truth = {"time_unit": 1, "scale": 10, "dead_time": 0.7, "baseline_1": 0.9, "baseline_3": 0}
    assert {name: float(found[name]["value"]) for name in truth} == pytest.approx(truth, rel=0.03, abs=0.03)
    assert (found["concentration_power"]["value"], found["bond_energy"]["status"]) == ("1", "fixed")


def test_constants_come_back_from_far_off_and_those_that_make_up_for_each_other_are_named():
    curves = noisy(lambda c: trimers(c, TIMES, (0.0005, 1, 2, 0.01)), totals=(1, 3, 10), noise=0.002)
    found = parameters(fit_trimers(curves, "--free", "n1+n1->n2", "--fix", "time_unit,bond_energy,scale=1"))
    assert float(found["2 n1 -> n2"]["value"]) == pytest.approx(0.0005, rel=0.02)
    assert mmsm("reactions", "fit/fitted.mmm")["rate"][0] == pytest.approx(0.0005, rel=0.02)
    loose = fit_trimers(curves, "--free", "constants", "--fix", "bond_energy")
    assert "the data cannot fix time_unit" in loose.warnings
    assert parameters(loose)["scale"]["status"] == "fitted"


def test_real_units_are_fitted_and_kept():
    rows = [
        f"{c * 40} uM,{t * 3} min,{y}" for c, _, own in noisy(lambda c: trimers(c, TIMES)) for t, y in zip(TIMES, own)
    ]
    Path("data.csv").write_text("\n".join(["concentration,time,signal", *rows, ""]))
    found = parameters(fit_trimers(None, "--free", "concentration_unit", "--fix", "bond_energy,scale"))
    assert [float(found[name]["value"]) for name in ("time_unit", "concentration_unit")] == pytest.approx(
        [180, 4e-5], rel=0.1
    )
    late = mmsm(
        "propagate", "fit/fitted.mmm", "--concentration", "8uM", "--at", "5h", "--show", "n3", "--bootstrap", 50
    )
    assert late["n3"] == pytest.approx(trimers(0.2, [100]), abs=0.005)
    assert 0 < late["n3_sd"] < 0.005
    assert "free concentration_unit" in refusal("fit", "model", "data.csv", "--signal", "n3")


def test_end_points_alone_fix_the_energy():
    totals, strong = np.geomspace(0.005, 1, 12), (0.5, np.exp(-0.6), 2, 0.01 * np.exp(-0.6))
    random = np.random.default_rng(1)
    found = fit_trimers([(c, ["end"], trimers(c, [1e6], strong) + random.normal(0, 0.005)) for c in totals])
    assert "time_unit" not in parameters(found)
    assert covers(parameters(found)["bond_energy"], 0.6)
    assert Path("fit/figures/end-points.svg").exists()


def test_wells_that_differ_are_no_misfit_but_widen_the_intervals():
    random = np.random.default_rng(3)
    wells = [own for k in range(4) for own in noisy(lambda c: trimers(c, TIMES) * random.normal(1, 0.04), k)]
    row = parameters(fit_trimers(wells, "--fix", "bond_energy"))["scale"]
    assert read("fit/summary.csv").texts("verdict") == ["fits"]
    assert float(row["high"]) - float(row["low"]) == pytest.approx(2 * 1.96 * 0.04 / np.sqrt(12), rel=0.4)


def test_curves_at_several_settings(varied):
    frames, random, rows = np.linspace(100, 3000, 15), np.random.default_rng(0), ["energy,concentration,time,signal"]
    for energy in (2.5, 3.1):
        own = shell(energy)
        for frame in frames:
            rows.append(
                f"{energy},1,{5 * frame},{own.mass(own.solve(own.start(1), frame), 16) + random.normal(0, 0.01)}"
            )
    Path("data.csv").write_text("\n".join(rows) + "\n")
    found = parameters(mmsm("fit", varied, "data.csv", "--signal", "n16", "--fix", "bond_energy", "-o", "fit"))
    assert covers(found["time_unit"], 5)
    own = shell(2.8)
    between = mmsm(
        "propagate", "fit/fitted.mmm", "--set", "energy=2.8", "--at", 5000, "--show", "n16", "--bootstrap", 20
    )
    assert between["n16"] == pytest.approx(own.mass(own.solve(own.start(1), 1000), 16), abs=0.05)


def test_curves_of_several_mixtures():
    for seed in range(4):
        RING.simulate(f"{seed}.csv", [150, 150], 200, seed)
    mmsm(
        "build",
        *[f"{seed}.csv" for seed in range(4)],
        "--volume",
        300,
        "--composition",
        "--estimator",
        "reactions",
        "-o",
        "model",
    )
    random, rows = np.random.default_rng(0), ["A,B,time,signal"]
    for a, b in ((0.5, 0.5), (0.2, 0.8), (1.2, 0.4)):
        for frame in np.linspace(20, 600, 12):
            rows.append(
                f"{a},{b},{frame / 4},{RING.mass(RING.solve(RING.start(a, b), frame), 4) + random.normal(0, 0.01)}"
            )
    Path("data.csv").write_text("\n".join(rows) + "\n")
    found = mmsm("fit", "model", "data.csv", "--signal", "n4")
    assert "warning" not in found.warnings
    assert covers(parameters(found)["time_unit"], 0.25)


@pytest.mark.parametrize("signal", ["bound", "scattering"])
def test_fibres_are_fitted_from_a_thousandfold_off(signal):
    def change(_, y, total):
        born, speed = 1e-9 * (total - y[1]) ** 4, 12.9 * (total - y[1]) - 2.2
        return [born, 4 * born + speed * y[0], 16 * born + 2 * speed * y[1] + (speed + 4.4) * y[0]]

    times, random, curves = np.linspace(50, 3000, 40), np.random.default_rng(0), []
    for total in (3, 5, 7):
        _, mass, second = solve_ivp(
            change, (0, 3000), [0, 0, 0], "LSODA", times, args=(total,), rtol=1e-9, atol=1e-16
        ).y
        own = (mass if signal == "bound" else second + total - mass) / total
        curves.append((total, times, own + random.normal(0, 0.005 * own.max(), len(times))))
    write_curves("data.csv", curves)
    Path("rates.csv").write_text(ACTIN.format(1e-12))
    mmsm("build", "--reactions", "rates.csv", "-o", "model")
    found = mmsm(
        "fit", "model", "data.csv", "--signal", signal, "--free", "4 n1 -> n4", "--fix", "time_unit,bond_energy"
    )
    assert "warning" not in found.warnings
    assert float(parameters(found)["4 n1 -> n4"]["value"]) == pytest.approx(1e-9, rel=0.03)


@pytest.mark.skipif("MMSM_SHARED" not in os.environ, reason="needs the public measurements")
@pytest.mark.parametrize("nucleation", [3e-12, 3e-6])
def test_actin(nucleation):
    Path("rates.csv").write_text(ACTIN.format(nucleation))
    mmsm("build", "--reactions", "rates.csv", "--concentration-unit", "1uM", "--time-unit", "1s", "-o", "model")
    data = Path(os.environ["MMSM_SHARED"], "data/public-experiments/actin.csv")
    mmsm("fit", "model", data, "--signal", "bound", "-o", "fit")
    scale = float(parameters(read("fit/parameters.csv"))["scale"]["value"])
    measured = np.loadtxt(data, delimiter=",", skiprows=1)
    for total in range(2, 8):
        seconds, polymer = measured[measured[:, 0] == total, 1:].T
        asked = [
            "--concentration",
            f"{total}uM",
            "--steps",
            f"{1.05 * seconds[-1]}s",
            "--points",
            400,
            "--show",
            "bound",
        ]
        own = mmsm("propagate", "fit/fitted.mmm", *asked)
        assert (
            np.sqrt(np.mean((scale * np.interp(seconds, own["seconds"], own["bound"]) - polymer / total) ** 2)) < 0.035
        )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--free", "colour"], "no parameter 'colour'; it has time_unit"),
        (["--free", "n1 + n3 -> n4"], "has no reaction"),
        (["--free", "baseline", "--fix", "baseline"], "twice"),
        (["--free", "baseline,baselines"], "not both"),
        (["--fix", "time_unit=2ns"], "must have no unit"),
        (["--fix", "time_unit=-1"], "time_unit"),
        (["--fix", "scale=much"], "needs a number"),
    ],
)
def test_bad_parameters_are_refused(options, cause):
    fit_trimers(noisy(lambda c: trimers(c, TIMES)))
    assert cause in refusal("fit", "model", "data.csv", "--signal", "n3", *options)
