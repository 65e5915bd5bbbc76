"""Data that is not part of the project. MMSM_SHARED names the folder that holds data/."""

import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from harness import EDGES, clusters, expected_clusters, mmsm, read, refusal

if "MMSM_SHARED" not in os.environ:
    pytest.skip("MMSM_SHARED is not set", allow_module_level=True)

DATA = Path(os.environ["MMSM_SHARED"]) / "data"
PUBLIC = read(DATA / "public/expected.csv").rows
FORMATS = DATA / "public-formats"
SIZES = read(FORMATS / "expected.csv").rows


@pytest.mark.parametrize("name", sorted({row["file"] for row in PUBLIC}))
def test_public_files(name):
    rows = [row for row in PUBLIC if row["file"] == name]
    found = clusters(DATA / "public" / name, "--bond", "*", "*", rows[0]["cutoff"])
    assert len(found) == int(rows[0]["frame"]) + 1
    assert found[-1] == expected_clusters(rows)


@pytest.mark.parametrize(("name", "topology"), sorted({(row["file"], row["topology"]) for row in SIZES}))
def test_public_formats(name: str, topology: str) -> None:
    rows = [row for row in SIZES if (row["file"], row["topology"]) == (name, topology)]
    run = (FORMATS / name, *(("--topology", FORMATS / topology) if topology else ()))
    # That file holds three unrelated structures.
    assert mmsm("info", *run)["frames"] == (3 if name == "chemfiles_extended.xyz" else int(rows[0]["frame"]) + 1)
    found = Counter()
    rule = ("--bond", rows[0]["type"], rows[0]["type"], rows[0]["cutoff"])
    for label, count in clusters(*run, *rule, "--first", rows[0]["frame"], "--last", rows[0]["frame"])[0].items():
        found[label[1:].split("_")[0]] += count
    assert found == {row["size"]: int(row["clusters"]) for row in rows}


@pytest.mark.parametrize(
    ("name", "particles", "frames"),
    [
        ("chemfiles_large_diff.xtc", 10, 4),
        ("chemfiles_1vln-triclinic.gro", 14520, 1),
        ("chemfiles_molid.lmp", 12, 1),
        ("sds_micelle.gro", 3274, 1),
        ("patchy.xyz", 1024, 10),
    ],
)
def test_public_formats_by_their_counts(name: str, particles: int, frames: int) -> None:
    about = mmsm("info", FORMATS / name)
    assert (about["particles"], about["frames"]) == (particles, frames)
    assert len(mmsm("yields", FORMATS / name, "--bond", "*", "*", 0.1).rows) == frames


def test_a_public_wide_table() -> None:
    labels = np.loadtxt(FORMATS / "peptide_cluster_ids.dat", int)
    expected = [Counter(f"n{size}" for size in Counter(row).values()) for row in labels]
    assert clusters(FORMATS / "peptide_cluster_ids.dat") == expected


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


def test_the_micelles_answer_meets_the_long_runs():
    long = read(DATA / "micelles/long-observed.csv")
    ranges = long.names[1::2]
    flags = ("--bond", "*", "*", 1, "--steps", 4000, "--show", ",".join(ranges), "-o", "out")
    assert mmsm("run", DATA / "micelles/runs", *flags).text.startswith("Sizes:")
    answer = read("out/answer.csv")
    for name in ranges:
        value, low, high = (
            np.interp(long["frame"], answer["step"], answer[name + end]) for end in ("", "_low", "_high")
        )
        assert abs(value - long[name]).max() < 0.1
        assert np.all((low < long[name] + 2 * long[name + "_se"]) & (high > long[name] - 2 * long[name + "_se"]))
