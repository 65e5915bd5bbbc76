"""Real units, against conversions done by hand."""

import re
from pathlib import Path

import libsbml
import numpy as np
import pytest
from harness import mmsm, read, refusal

AVOGADRO = 6.02214076e23
DIMERS = "reaction,rate\n2 n1 -> n2,0.02\nn2 -> 2 n1,0.004\n"


@pytest.fixture
def dimers():
    """A step lasts 0.5 s, and the total is 6 µM."""
    Path("rates.csv").write_text(DIMERS)
    units = ["--concentration-unit", "2uM", "--time-unit", "500ms", "--total-concentration", 3]
    mmsm("build", "--reactions", "rates.csv", *units, "-o", "dimers")
    return "dimers"


@pytest.mark.parametrize("amount", ["3uM", "3 µM", "3μM", "3000nM", "0.003mM", "3e-6M"])
def test_a_concentration_is_the_same_however_it_is_written(dimers, amount):
    real = mmsm("propagate", dimers, "--concentration", amount, "--at", "10s,2min")
    bare = mmsm("propagate", dimers, "--concentration", 0.5, "--at", "20,240")
    assert real["n2"] == pytest.approx(bare["n2"], rel=1e-9)
    assert (list(real["step"]), list(real["time"]), list(real["seconds"])) == ([20, 240], [20, 240], [10, 120])


def test_a_unit_of_the_wrong_kind_or_without_a_meaning_is_refused(dimers):
    assert re.search("--concentration.*time", refusal("propagate", dimers, "--concentration", "5s"))
    assert re.search("--at.*concentration", refusal("propagate", dimers, "--at", "5uM"))
    assert "furlong" in refusal("propagate", dimers, "--at", "5furlong")
    assert "length" in refusal("build", "--reactions", "rates.csv", "--time-unit", "5nm", "-o", "other")
    mmsm("build", "--reactions", "rates.csv", "-o", "bare")
    assert "--length-unit" in refusal("propagate", "bare", "--concentration", "5uM")
    assert "--time-unit" in refusal("propagate", "bare", "--steps", "1h")
    assert "seconds" not in mmsm("propagate", "bare", "--at", 1).names
    assert "is taken as 500 ms" in mmsm("propagate", dimers, "--at", "0.6s").warnings


def test_constants_are_per_molar_and_second_and_free_energies_at_one_molar(dimers):
    table = mmsm("reactions", dimers)
    assert table["real_rate"] == pytest.approx([0.02 / 2e-6 / 0.5, 0.004 / 0.5])
    assert table.texts("real_unit") == ["/M/s", "/s"]
    energies = mmsm("free-energy", dimers)
    for column in ("helmholtz", "helmholtz_molar"):
        assert energies[column][1] == pytest.approx(-np.log(0.02 / 2e-6 / 0.004))
    Path("again.csv").write_text(table.text)
    mmsm("build", "--reactions", "again.csv", "-o", "again")
    assert mmsm("reactions", "again")["real_rate"] == pytest.approx(table["real_rate"])


def test_changes_protocols_and_maps_take_units(dimers):
    real = mmsm("propagate", dimers, "--at", "1min", "--add", "30s:3uM", "--dilute", "10s:2")
    assert real.text == mmsm("propagate", dimers, "--at", 120, "--add", "60:0.5", "--dilute", "20:2").text
    Path("real.csv").write_text("seconds,feed\n0,0.5\n30,0.5\n")
    Path("bare.csv").write_text("step,feed\n0,0.5\n60,0.5\n")
    real, bare = (mmsm("propagate", dimers, "--at", 99, "--protocol", f"{name}.csv") for name in ("real", "bare"))
    assert real.text == bare.text
    found = mmsm("map", dimers, "--steps", "1min", "--over", "concentration=3uM:12uM:2")
    assert (list(found["concentration"]), found["molar"]) == ([0.5, 2], pytest.approx([3e-6, 12e-6]))


def test_sbml_is_in_micromolar_and_seconds(dimers):
    mmsm("sbml", dimers, "-o", "dimers.xml")
    document = libsbml.readSBMLFromFile("dimers.xml")
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    model = document.getModel()
    assert model.getTimeUnits() == "second"
    assert max(own.getInitialConcentration() for own in model.getListOfSpecies()) == pytest.approx(6)
    amount = model.getUnitDefinition(model.getSubstanceUnits()).getUnit(0)
    assert (amount.isMole(), amount.getMultiplier() * 10.0 ** amount.getScale()) == (True, pytest.approx(1e-6))
    values = [own.getValue() for own in model.getListOfParameters()]
    values += [p.getValue() for own in model.getListOfReactions() for p in own.getKineticLaw().getListOfParameters()]
    assert all(np.isclose(values, wanted).any() for wanted in (0.02, 0.008))


def test_a_study_keeps_the_units_of_its_runs(histories):
    mmsm("run", histories, "--length-unit", "5nm", "--time-unit", "2ns", "--steps", 400, "--bootstrap", 10, "-o", "out")
    answer, summary = read("out/answer.csv"), mmsm("info", "out/answer.mmm")
    assert answer["seconds"] == pytest.approx(answer["time"] * 2e-9)
    assert summary["molar"] == pytest.approx(summary["concentration"] / AVOGADRO / (5e-8) ** 3)
    page = Path("out/report.html").read_text()
    assert re.search(r"time \([nµm]s\)", page)
    assert "the runs' unit" not in page.replace("&#39;", "'")


def test_a_lammps_dump_can_state_its_units():
    box = "ITEM: BOX BOUNDS pp pp pp\n0 100\n0 100\n0 100\nITEM: ATOMS id type x y z\n"
    frames = [
        f"ITEM: TIME\n{500 * k}\nITEM: TIMESTEP\n{k}\nITEM: NUMBER OF ATOMS\n2\n{box}"
        f"1 1 5 5 5\n2 1 {5.5 + 9 * (k % 2)} 5 5\n"
        for k in range(6)
    ]
    Path("run.dump").write_text("ITEM: UNITS\nreal\n" + "".join(frames))
    summary = mmsm("build", "run.dump", "--bond", 1, 1, 1, "--estimator", "mass-action", "-o", "model")
    assert summary["molar"] == pytest.approx(2 / AVOGADRO / 1e-21)
    assert summary["lag_seconds"] == pytest.approx(500e-15)
