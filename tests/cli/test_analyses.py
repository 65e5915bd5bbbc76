from pathlib import Path

import numpy as np
import pytest
from harness import EDGES, PENTAGONS, mmsm, read, refusal

ROUTE = ("--steps", 4000, "--target", "n12_30")


def test_committors_have_their_columns_and_ends(model):
    table = mmsm("tpt", model, *ROUTE, "--at", 500)
    assert table.names == ["state", "size", "forward", "backward"]
    ends = [table.texts("state").index(label) for label in ("n1_0", "n12_30")]
    assert list(table["forward"][ends]) == [0, 1]
    assert list(table["backward"][ends]) == [1, 0]
    assert all(0 <= value <= 1 for value in [*table["forward"], *table["backward"]])
    assert "too near" in mmsm("tpt", model, *ROUTE, "--at", 3995).warnings


def test_the_model_and_the_direct_estimate_find_one_critical_size(model, histories):
    # Both from the frames of one bin, 0.66 to 0.82.
    modelled = mmsm("tpt", model, *ROUTE, "--below", 0.75, "--table", "sizes")
    direct = mmsm("direct-committor", histories, "--target", "n12_30", "--monomer-fraction", 0.74, "--window", 0.08)
    assert [table["size"][table["forward"] >= 0.5][0] for table in (modelled, direct)] == [6, 6]


def test_a_clusters_path_passes_the_nucleus_and_a_subunits_need_not(model):
    def sizes(*flags):
        path = mmsm("tpt", model, *ROUTE, "--table", "paths", *flags).texts("path")[0]
        return np.array([int(label[1:].split("_")[0]) for label in path.split(" > ")])

    assert np.diff(sizes()).max() <= 3
    assert sizes("--subunit-paths")[1] > 10


def test_the_nucleus_grows_as_monomers_run_out(model):
    nuclei = [mmsm("tpt", model, *ROUTE, "--below", f, "--table", "summary")["critical_nucleus"] for f in (0.9, 0.6)]
    assert 4 < nuclei[0] < nuclei[1] < 9
    assert "does not fall below 0.1" in refusal("tpt", model, *ROUTE, "--below", 0.1)


def test_the_expected_reward_of_a_monomer_is_the_yield(model):
    values = mmsm("backward", model, "--steps", 2000, "--reward", "n12=2")
    assert values["value"][0] == pytest.approx(2 * mmsm("propagate", model, "--at", 2000)["n12"][0])


def test_samples_depend_on_the_seed_alone(model):
    flags = ("sample", model, "--state", "n5_7", "--monomer-fraction", 0.7, "--steps", 50, "--count", 8)
    first = mmsm(*flags, "--seed", 1)
    assert first.texts("state")[::51] == ["n5_7"] * 8
    assert first.text == mmsm(*flags, "--seed", 1, "--threads", 1).text != mmsm(*flags, "--seed", 2).text
    assert "rescaled" in mmsm("sample", model, "--monomer-fraction", 0.01, "--steps", 5).warnings
    assert "must be one of: n5_4" in refusal("sample", model, "--state", "n5")


def test_entropy_terms_add_up_to_the_rate(model):
    rates = mmsm("entropy", model, "--steps", 4000, "--at", "100,4000")
    assert rates.names == ["step", "rate", "one_way_flux"]
    for table, column, total in (("transitions", "rate", "rate"), ("one-way", "flux", "one_way_flux")):
        terms = mmsm("entropy", model, "--at", 100, "--table", table, "--count", 9999)
        assert terms[column].sum() == pytest.approx(rates[total][0])


def test_the_dimer_free_energy_is_that_of_the_observed_concentrations(model, histories):
    table = mmsm("free-energy", model, "--standard-concentration", 0.66)
    assert table.names[:4] == ["size", "helmholtz", "spread", "trusted"]
    seen = mmsm("yields", *histories.glob("base*"), "--first", 20)
    constant = np.mean(seen["n2"] / 2 / seen["n1"] ** 2) / (125 / 8000)
    assert table["helmholtz"][1] == pytest.approx(-np.log(0.66 * constant), abs=0.1)
    assert list(table["trusted"][[1, 11]]) == [1, 0]


def test_without_a_volume_the_concentration_is_asked_for():
    mmsm("build", PENTAGONS / "base-01.csv.gz", "-o", "bare")
    mmsm("build", PENTAGONS / "base-01.csv.gz", "--volume", 8000, "-o", "boxed")
    standard = ("--standard-concentration", 1)
    assert "--total-concentration" in refusal("free-energy", "bare", *standard)
    given = mmsm("free-energy", "bare", *standard, "--total-concentration", 125 / 8000)
    assert given["helmholtz"] == pytest.approx(mmsm("free-energy", "boxed", *standard)["helmholtz"])
    assert "free energies left out" in mmsm("run", PENTAGONS / "base-01.csv.gz", "-o", "out").warnings


def test_run_writes_every_analysis_for_its_target(histories):
    mmsm("run", histories, "--bins", EDGES, "--steps", 4000, "-o", "out")
    # Every step of the answer's model has its reverse.
    assert {path.stem for path in Path("out").glob("*.csv") if not read(path).rows} <= {"traps", "one-way", "removed"}
    assert read("out/paths.csv").texts("path")[0].endswith("n12_30")
    assert {"entropy", "free-energy", "passage-times", "committor-direct"} <= {p.stem for p in Path("out").iterdir()}
    mmsm("run", histories, "--target", "n8", "-o", "other")
    assert read("other/nucleus.csv").texts("target") == ["n8"]
    assert "n400 is larger than a run's 125 subunits" in refusal("run", histories, "--target", "n400", "-o", "none")
    assert not Path("none").exists()
