import struct
from pathlib import Path

import gsd.fl
import numpy as np
import pytest
from harness import PENTAGONS, clusters, expected_clusters, mmsm, read, refusal
from scenes import CUTOFF, Scene, write_gsd

BOND = ("--bond", "E", "E", CUTOFF)
SCENES = [Scene(seed) for seed in range(4)]
EXPECTED = [scene.clusters() for scene in SCENES]


def write_chunks(frames, schema="hoomd", version=(1, 4)):
    with gsd.fl.open("run", "wb", application="test", schema=schema, schema_version=version) as file:
        for frame in frames:
            for name, values in frame.items():
                file.write_chunk(name, values)
            file.end_frame()
    return "run"


def pair(distance, dtype=np.float32):
    return {
        "configuration/box": np.array([50, 50, 50, 0, 0, 0], dtype),
        "particles/N": np.array([2], np.uint32),
        "particles/position": np.array([[0, 0, 0], [distance, 0, 0]], dtype),
    }


@pytest.mark.parametrize("floppy", [False, True])
def test_bodies_in_a_tilted_box(floppy):
    write_gsd("run", [scene.snapshot(i, floppy) for i, scene in enumerate(SCENES)])
    assert clusters("run", *BOND) == EXPECTED


def test_two_dimensions_with_no_height():
    scene = Scene(1, molecules=12, flat=True)
    write_gsd("run", [scene.snapshot(flat=True)])
    assert clusters("run", *BOND) == [scene.clusters()]
    assert mmsm("info", "run", *BOND)["volume"] == pytest.approx(54)


def test_double_precision_is_kept():
    write_chunks([pair(1 - 1e-12, np.float64), pair(1 + 1e-12, np.float64)], version=(2, 0))
    assert clusters("run", "--bond", "A", "A", 1) == [{"n2_1": 1}, {"n1_0": 2}]


def test_a_missing_chunk_is_frame_zeros_not_the_previous_frames():
    write_chunks([pair(0.5), pair(3), {"particles/N": np.array([2], np.uint32)}])
    assert clusters("run", "--bond", "A", "A", 1) == [{"n2_1": 1}, {"n1_0": 2}, {"n2_1": 1}]


def test_other_particles_may_come_and_go():
    def frame(type_ids):
        return pair(0) | {
            "particles/N": np.array([len(type_ids)], np.uint32),
            "particles/types": np.array([[ord("A"), 0], [ord("W"), 0]], np.int8),
            "particles/typeid": np.array(type_ids, np.uint32),
            "particles/position": np.zeros((len(type_ids), 3), np.float32),
        }

    write_chunks([frame([0, 0, 1]), frame([0, 0]), frame([1, 1, 0, 0])])
    assert clusters("run", "--bond", "A", "A", 1) == [{"n2_1": 1}] * 3
    write_chunks([frame([0, 0, 1]), frame([0, 1, 0])])
    assert clusters("run", "--bond", "A", "A", 1) == [{"n1_0": 1, "n2_1": 1}] * 2
    write_chunks([frame([0, 0, 1]), frame([0, 1, 0, 0])])
    assert "frame 1: the subunits changed" in refusal("yields", "run", "--bond", "A", "A", 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"particles/typeid": np.array([0, 1], np.uint32)}, "particle 1 has typeid 1"),
        ({"particles/position": np.zeros((2, 3), np.int32)}, "must hold floats"),
        ({"particles/position": np.zeros((2, 2), np.float32)}, "must be 2 x 3"),
        ({"particles/position": np.full((2, 3), np.nan, np.float32)}, "not finite"),
        ({"particles/N": np.array([100_000_000], np.uint32)}, "claims 100000000 particles"),
        ({"configuration/box": np.zeros(6, np.float32)}, "the box has area 0"),
    ],
)
def test_bad_chunks_are_named(change, message):
    error = refusal("yields", write_chunks([pair(1), pair(1) | change]), "--bond", "A", "A", 1)
    assert "run: frame 1: " in error
    assert message in error


def test_other_schemas_and_versions_are_refused():
    assert "schema is 'other'" in refusal("yields", write_chunks([pair(1)], schema="other"), *BOND)
    data = bytearray(Path(write_chunks([pair(1)])).read_bytes())
    struct.pack_into("<I", data, 44, 3 << 16)
    Path("run").write_bytes(data)
    assert "version 3.0" in refusal("yields", "run", *BOND)


def test_a_cut_file_keeps_its_whole_frames():
    write_gsd("run", [scene.snapshot(i) for i, scene in enumerate(SCENES)])
    data = Path("run").read_bytes()
    Path("run").write_bytes(data[:-10])
    assert clusters("run", *BOND) == EXPECTED[:3]
    assert "cut in frame 3" in mmsm("yields", "run", *BOND).warnings
    for end in (100, 300, 3000):
        Path("run").write_bytes(data[:end])
        assert "cut" in refusal("yields", "run", *BOND)


def test_rigid_pentagons_give_the_expected_clusters():
    rows = read(PENTAGONS / "strong-expected.csv").rows
    expected = [expected_clusters(row for row in rows if row["frame"] == str(i)) for i in range(101)]
    assert clusters(PENTAGONS / "strong.gsd", "--bond", "E", "E", 0.3) == expected[::5]
