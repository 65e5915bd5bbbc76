"""Data that is not part of the project. MMSM_SHARED names the folder that holds data/."""

import os
from pathlib import Path

import pytest
from harness import EDGES, clusters, expected_clusters, mmsm, read, refusal

if "MMSM_SHARED" not in os.environ:
    pytest.skip("MMSM_SHARED is not set", allow_module_level=True)

DATA = Path(os.environ["MMSM_SHARED"]) / "data"
PUBLIC = read(DATA / "public/expected.csv").rows


@pytest.mark.parametrize("name", sorted({row["file"] for row in PUBLIC}))
def test_public_files(name):
    rows = [row for row in PUBLIC if row["file"] == name]
    found = clusters(DATA / "public" / name, "--bond", "*", "*", rows[0]["cutoff"])
    assert len(found) == int(rows[0]["frame"]) + 1
    assert found[-1] == expected_clusters(rows)


def test_public_files_that_must_be_refused():
    rule = ("--bond", "*", "*", 1)
    assert "schema" in refusal("yields", DATA / "public/gsd_v1_nonhoomd.gsd", *rule)
    changing = DATA / "public/chemfiles_best_pos_repr.lammpstrj"
    assert "frame 2: the subunits changed" in refusal("yields", changing, *rule)
    assert mmsm("info", changing, *rule, "--last", 0)["subunits"] == 854


@pytest.mark.parametrize(("name", "site"), [("strong.gsd", "E"), ("strong.dump.gz", 4)])
def test_every_frame_of_the_strong_run(name, site):
    rows = read(DATA / "pentagons/strong-expected.csv").rows
    expected = [expected_clusters(row for row in rows if row["frame"] == str(i)) for i in range(101)]
    assert clusters(DATA / "pentagons" / name, "--bond", site, site, 0.3) == expected


def test_the_shipped_histories_are_the_original_tables(model):
    mmsm("build", DATA / "pentagons/all.csv", "--bins", EDGES, "-o", "model")
    original, shipped = (mmsm("propagate", path, "--steps", 4000, "--show", "states") for path in ("model", model))
    assert original.text == shipped.text
