"""Several types of subunit, each with its own free concentration."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, read, refusal
from reactions import RING
from test_report import filaments

TRACKING = ("--composition", "--volume", 300)


def ring_runs(folder, numbers, seeds):
    folder.mkdir(exist_ok=True)
    for seed in seeds:
        RING.simulate(folder / f"{seed}.csv", numbers, 150, seed)
    return folder


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return ring_runs(tmp_path_factory.mktemp("ring"), [150, 150], range(8))


@pytest.fixture(scope="module")
def ring(runs, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "ring.mmm"
    mmsm("build", runs, *TRACKING, "--estimator", "mass-action", "-o", path)
    return path


def exact(a, b, frames):
    return RING.solve(RING.start(a, b), frames)


def test_types_keep_their_names_in_labels_and_selectors():
    rows = ["0,0,0,big", "0,1,0,7", "0,2,0,7", "0,3,1,big", "0,4,2,7", "0,5,3,7"]
    Path("run.csv").write_text("frame,subunit,cluster,type\n" + "\n".join(rows) + "\n")
    assert mmsm("yields", "run.csv", "--composition", "--show", "states").names[1:] == [
        "n1_big1",
        "n1_7:1",
        "n3_7:2_big1",
    ]
    shown = mmsm("yields", "run.csv", "--composition", "--show", "big,7,7:2_big1,n1-3_big1,n3_7:0-1,n3_2_1")
    assert [6 * shown[name][0] for name in shown.names[1:]] == pytest.approx([1, 2, 3, 4, 0, 3])
    assert "no run holds the type 'C'; the types are 7, big" in refusal(
        "yields", "run.csv", "--composition", "--show", "C2"
    )
    with open("run.csv", "a") as table:
        table.write("".join(f"1{row[1:]}\n" for row in rows).replace("3,1,big", "3,1,7"))
    assert "subunit 3 was big and is now 7" in refusal("yields", "run.csv", "--composition")


def test_a_molecule_is_named_by_the_particle_that_only_its_type_has():
    atoms = ["1 1 1 0 0 0", "2 1 3 0.5 0 0", "3 2 2 1.5 0 0", "4 2 3 1 0 0", "5 3 2 5 5 5", "6 3 3 5.5 5 5"]
    head = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n6\nITEM: BOX BOUNDS pp pp pp\n" + "0 9\n" * 3
    Path("run.dump").write_text(head + "ITEM: ATOMS id mol type x y z\n" + "\n".join(atoms) + "\n")
    flags = ("yields", "run.dump", "--bond", 3, 3, 0.6)
    assert mmsm(*flags, "--named-labels", "--show", "states").names[1:] == ["n1_0_2:1", "n2_1_1:1_2:1"]
    shown = mmsm(*flags, "--composition", "--show", "states,2,1:1")
    assert shown.names[1:] == ["n1_0_0_1", "n2_1_1_1", "2", "1:1"]
    assert (shown["2"], shown["1:1"]) == (pytest.approx(1 / 3), pytest.approx(2 / 3))


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (0.25, 0.75), (0.7, 0.3), (0.9, 0.6)])
def test_runs_of_one_mixture_predict_the_others(ring, a, b):
    found = mmsm("propagate", ring, "--mix", f"A={a},B={b}", "--at", 5000, "--show", "A,B,A2_B2", "--bootstrap", 50)
    truth = exact(a, b, 5000)
    for name, value in (("B", truth[0]), ("A", truth[1]), ("A2_B2", 4 * truth[-1])):
        assert found[name][0] == pytest.approx(value / (a + b), abs=0.03)
        assert found[name + "_low"][0] < value / (a + b) < found[name + "_high"][0]


@pytest.mark.parametrize("estimator", ["mass-action", "reactions"])
@pytest.mark.parametrize("more", [0, 5])
def test_the_interval_holds_at_a_far_mixture_with_and_without_its_runs(runs, estimator, more):
    folders = [runs, ring_runs(Path("more"), [30, 270], range(20, 20 + more))] if more else [runs]
    assert mmsm("build", *folders, *TRACKING, "--estimator", estimator, "-o", "model").warnings == ""
    found = mmsm("propagate", "model", "--mix", "A=0.1,B=0.9", "--at", 5000, "--show", "n4", "--bootstrap", 100)
    assert found["n4_low"][0] < 4 * exact(0.1, 0.9, 5000)[-1] < found["n4_high"][0] < found["n4_low"][0] + 0.03


@pytest.mark.parametrize("seed", range(6))
def test_each_type_is_conserved_under_any_mixture_feeding_and_dilution(ring, seed):
    a, b, more_a, more_b, both, dilution = np.random.default_rng(seed).uniform(0.05, 1.5, 6)
    changes = (
        "--add",
        f"30:A={more_a}",
        "--dilute",
        f"70:{dilution}",
        "--add",
        f"70:B={more_b}",
        "--add",
        f"90:{both}",
    )
    found = mmsm("propagate", ring, "--mix", f"A={a},B={b}", *changes, "--at", "0,29,69,89,1e4", "--show", "states")
    states = mmsm("info", ring, "--table", "states")
    mass = np.array([found[label] * found["total"] for label in states.texts("state")]).T / states["size"]
    for name, first, early, late in (("A", a, more_a, 0), ("B", b, 0, more_b)):
        diluted = (first + early) / dilution + late
        expected = [first, first, first + early, diluted, diluted + both * first / (a + b)]
        assert mass @ states[name] == pytest.approx(expected, rel=1e-7)


def test_a_map_over_two_concentrations(ring):
    grid = mmsm("map", ring, "--over", "A=0.2:0.8:3", "--over", "B=0.1:0.7:4", "--steps", 2000, "--show", "n4")
    assert grid.names == ["A_total", "B_total", "step", "time", "n4"]
    assert list(grid["A_total"]) == pytest.approx(np.repeat([0.2, 0.5, 0.8], 4))
    truth = [RING.mass(exact(a, b, 2000), 4) for a, b in zip(grid["A_total"], grid["B_total"])]
    assert grid["n4"] == pytest.approx(truth, abs=0.03)


def test_free_energies_are_by_composition_with_a_chemical_potential_for_each_type(ring):
    constants = {(1, 1): 1, (2, 1): 2, (1, 2): 2, (2, 2): 25}
    found = mmsm("free-energy", ring, "--standard-concentration", 1, "--table", "compositions")
    grand = mmsm("free-energy", ring, "--standard-concentration", 1, "--grand", "A=0.1,B=0.4")
    assert list(found["helmholtz"][:2]) == pytest.approx([0, 0], abs=1e-12)
    for row in range(2, 6):
        a, b = int(found["A"][row]), int(found["B"][row])
        assert abs(found["helmholtz"][row] + np.log(constants[a, b])) < 3 * found["error"][row] < 0.5
        expected = -np.log(constants[a, b] * 0.1**a * 0.4**b / 0.5)
        assert grand["grand"][row] == pytest.approx(expected, abs=3 * found["error"][row])
    assert "of B too" in refusal("free-energy", ring, "--standard-concentration", 1, "--grand", "A=0.1")


def test_pathways_start_from_the_free_subunits_of_every_type(ring):
    flags = ("tpt", ring, "--steps", 2000, "--at", 20, "--target", "A2_B2")
    committors = mmsm(*flags)
    assert committors.texts("state")[:2] == ["n1_0_B1", "n1_0_A1"]
    assert (list(committors["forward"][:2]), list(committors["backward"][:2])) == ([0, 0], [1, 1])
    assert {"n1_0_A1", "n1_0_B1"} <= set(mmsm(*flags, "--table", "flux").texts("from"))


def test_the_report_says_which_type_runs_out(runs):
    said = mmsm("run", runs, *TRACKING, "--mix", "A=0.3,B=0.7", "--steps", 5000, "--bootstrap", 30, "-o", "out")
    assert "A runs out first" in said.text
    assert "It sees only the total of free subunits" in Path("out/report.html").read_text()
    assert "warning" not in said.warnings
    answer, truth = read("out/answer.csv"), exact(0.3, 0.7, 5000)
    assert (answer["B"][-1], answer["A"][-1]) == pytest.approx(truth[:2], abs=0.03)
    assert read("out/types.csv")["total"] == pytest.approx([0.3, 0.7])
    assert not read("out/answer-observed.csv").rows
    grid = read("out/map-mixture.csv")
    assert grid[grid.names[-1]][13] == pytest.approx(
        RING.mass(exact(grid["A_total"][13], grid["B_total"][13], 5000), 4), abs=0.03
    )
    assert all(f'<figure id="{name}">' in Path("out/report.html").read_text() for name in ("map-mixture", "types"))


def test_the_binned_model_says_that_it_sees_only_the_total(runs):
    assert "sees only the total" in mmsm("build", runs, *TRACKING, "--bins", "0,0.5,1", "-o", "binned").warnings
    assert "sees only the total" in mmsm("propagate", "binned", "--steps", 10, "--mix", "A=0.2,B=0.8").warnings
    mmsm("info", "binned", "--export", "files")
    matrices = [word for bin_ in range(2) for word in ("--matrix", f"files/matrix-{bin_}.mtx")]
    mmsm("build", "--states", "files/states.csv", *matrices, "--bins", "0,0.5,1", "-o", "again")
    first, second = (mmsm("propagate", model, "--at", 30, "--show", "A2_B2")["A2_B2"] for model in ("binned", "again"))
    assert first == pytest.approx(second)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--mix", "A=0.5,C=0.5"], "no run holds the type 'C'; the types are A, B"),
        (["--mix", "A=-0.1,B=0.5"], "gives A the share -0.1"),
        (["--mix", "A=0,B=0"], "the sum of the mixture"),
        (["--mix", "A=0.1,A=0.2"], "A is given twice"),
        (["--mix", "A=0.5", "--start", "n1_0_A1"], "a mixture or a start"),
        (["--add", "5:C=0.1"], "no run holds the type 'C'"),
    ],
)
def test_bad_mixtures_are_refused_by_name(ring, flags, words):
    assert words in refusal("propagate", ring, "--steps", 10, *flags)


def test_a_mixture_needs_types(model):
    assert "tracked without --composition" in refusal("propagate", model, "--steps", 10, "--mix", "A=1")


def test_types_that_make_no_difference_give_the_answer_without_types():
    Path("runs").mkdir()
    for run in range(5):
        random = np.random.default_rng(run)
        kinds = random.choice(list("ABCDEF"), 400)
        header, *rows = filaments(random, frames=60).split()
        typed = [f"{row},{kinds[int(row.split(',')[1])]}" for row in rows]
        Path(f"runs/{run}.csv").write_text("\n".join([header + ",type", *typed]) + "\n")
    flags = ("run", "runs", "--steps", 300, "--target", "n10-400", "--bootstrap", 0)
    mmsm(*flags, "--composition", "-o", "typed")
    mmsm(*flags, "-o", "plain")
    for name in ("n1", "n10-400"):
        assert abs(read("typed/answer.csv")[name] - read("plain/answer.csv")[name]).max() < 0.02
    # Kept apart, six types leave most compositions unseen.
    mmsm(*flags, "--composition", "--all-types", "--largest", 40, "-o", "apart")
    assert "compositions that no run shows" in read("apart/model-answer.csv").texts("reason")[0]


def test_types_dealt_at_random_are_one_mixture_in_the_observed_yields():
    for seed, first in enumerate([23, 26, 28, 32, 34, 37]):
        ring_runs(Path("runs"), [first, 60 - first], [seed])
    mmsm("run", "runs", "--composition", "--volume", 60, "--steps", 150, "-o", "out")
    assert read("out/observed.csv")["runs"][0] == 6
