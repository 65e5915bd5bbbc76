import gzip
from pathlib import Path

import numpy as np
import pytest
from harness import PENTAGONS, clusters, mmsm, refusal
from scenes import CUTOFF, Scene

BOND = ("--bond", 1, 1, CUTOFF)
SCENES = [Scene(seed) for seed in range(5)]
EXPECTED = [scene.clusters() for scene in SCENES]


def dumped(scenes=SCENES, **options):
    return "".join(scene.dump(100 * i, **options) for i, scene in enumerate(scenes))


def saved(content, name="run"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("style", ["", "u", "s", "su"])
def test_every_coordinate_style_in_a_tilted_box(style, general):
    assert clusters(saved(dumped(style=style, general=general)), *BOND) == EXPECTED
    assert mmsm("info", "run", *BOND)["volume"] == pytest.approx(120)


def test_a_rotated_general_box():
    scene = Scene(9)
    scene.edges = scene.edges @ np.linalg.qr(np.random.default_rng(0).random((3, 3)))[0]
    assert clusters(saved(scene.dump(style="s", general=True)), *BOND) == [scene.clusters()]


@pytest.mark.parametrize("periodic", [(False, True, True), (True, False, False), (False,) * 3])
def test_partly_periodic_boxes(periodic):
    scenes = [Scene(seed, periodic=periodic) for seed in range(3)]
    assert clusters(saved(dumped(scenes)), *BOND) == [scene.clusters() for scene in scenes]


def test_two_dimensions():
    scene = Scene(1, molecules=12, flat=True)
    for axes, flags in (("xy", ()), ("xyz", ("--dimensions", 2))):
        assert clusters(saved(scene.dump(axes=axes)), *BOND, *flags) == [scene.clusters()]
        assert mmsm("info", "run", *BOND, *flags)["volume"] == pytest.approx(54)


def test_rules_may_name_labels_and_elements():
    saved(dumped(name=("type element typelabel", "7 Fe core")))
    for name in (7, "Fe", "core"):
        assert clusters("run", "--bond", name, "*", CUTOFF) == EXPECTED
    assert "'X', but the types here are: 7, Fe, core" in refusal("yields", "run", "--bond", "X", 7, 1)


def test_row_order_and_columns_may_change_without_moving_subunits():
    frames = []
    for i, style in enumerate(["", "s", "u", "su"]):
        SCENES[0].row_order = SCENES[i + 1].row_order
        frames.append(SCENES[0].dump(i, style=style, extra=[f"{900 + k} 2 0 0 0 0" for k in range(i)]))
    mmsm("build", saved("".join(frames)), *BOND, "-o", "model")
    counts = mmsm("info", "model", "--table", "transitions")
    assert counts.texts("from") == counts.texts("to")


def test_changing_subunits_are_refused_by_frame():
    message = refusal("yields", saved(dumped([*SCENES[:3], Scene(0, molecules=24)])), *BOND)
    assert "run: frame 3: the subunits changed: body or molecule 25 is gone" in message
    assert clusters("run", *BOND, "--last", 2) == EXPECTED[:3]


def test_a_cut_anywhere_in_the_last_frame_costs_only_that_frame():
    whole, kept = dumped(SCENES[:3]), len(dumped(SCENES[:2]))
    expected = mmsm("yields", saved(whole[:kept]), *BOND).text
    for end in [*range(kept + 1, kept + 260, 7), len(whole) - 3, len(whole) - 1]:
        table = mmsm("yields", saved(whole[:end]), *BOND)
        assert table.text == expected
        assert "last frame (2) is half-written" in table.warnings


def test_atoms_without_column_names_are_refused() -> None:
    assert "names no columns" in refusal("yields", saved(SCENES[0].dump().replace(" id type mol x y z", "")), *BOND)


def test_an_only_frame_needs_no_final_newline():
    assert clusters(saved(SCENES[0].dump()[:-1]), *BOND) == EXPECTED[:1]
    assert "cut in its first frame" in refusal("yields", saved(SCENES[0].dump()[:600]), *BOND)


def test_gzip_members_cuts_and_damage():
    packed = b"".join(gzip.compress(scene.dump(i).encode()) for i, scene in enumerate(SCENES))
    assert clusters(saved(packed), *BOND) == EXPECTED
    assert clusters(saved(packed[:-300]), *BOND) == EXPECTED[:4]
    assert "damaged" in refusal("yields", saved(packed[:-6] + b"\0\0" + packed[-4:]), *BOND)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("900 1 1 nan 0 0", "'nan' is not a finite coordinate"),
        ("900 1 1 0 0", "fewer values"),
        ("900 1 1 0 0 0 0", "more values"),
        ("900 \xa0 1 0 0 0", "is not one name of a type"),
        ("900 1\xa02 1 0 0 0", "is not one name of a type"),
        ("5 1 1 0 0 0", "two atoms have the id 5"),
        ("900 1 1 1e300 0 0", "not near the box"),
    ],
)
@pytest.mark.parametrize("threads", [1, 3])
def test_bad_atom_lines_are_named(line, message, threads):
    saved(dumped() + SCENES[0].dump(500, extra=[line]) + SCENES[1].dump(600))
    error = refusal("track", "run", *BOND, "-o", "out", "--threads", threads)
    assert "run: frame 5: " in error
    assert message in error
    assert not Path("out").exists()


def test_first_last_and_stride_agree_for_files_and_histories():
    mmsm("track", saved(dumped()), *BOND, "-o", "out")
    for source in ("run", "out"):
        assert clusters(source, *BOND, "--first", 1, "--last", 3, "--stride", 2) == EXPECTED[1:4:2]
        assert mmsm("info", source, *BOND, "--stride", 2, "--frame-time", 5)["frame_time"] == 10
        assert "frames are 0 to 4" in refusal("yields", source, *BOND, "--first", 5)


def test_times_come_from_the_dump_and_spacings_must_agree():
    saved("".join(f"ITEM: TIME\n{0.5 * i}\n" + s.dump(10 * i) for i, s in enumerate(SCENES)), "timed")
    assert mmsm("build", "timed", *BOND, "--lag", 2, "-o", "model")["lag_time"] == pytest.approx(1)
    assert "10 steps apart in timed but 100 in run" in refusal("build", "timed", saved(dumped()), *BOND, "-o", "m")


def test_the_cutoff_scale_multiplies_the_rules():
    assert clusters(saved(dumped()), "--bond", 1, 1, CUTOFF / 4, "--cutoff-scale", 4) == EXPECTED


def test_a_real_dump_gives_the_history_of_its_table_on_any_thread_count():
    def counts(*source):
        mmsm("build", *source, "--lag", 3, "-o", "model")
        return mmsm("info", "model", "--table", "transitions").text

    expected = counts(PENTAGONS / "base-01.csv.gz")
    for threads in (1, 4):
        assert counts(PENTAGONS / "base-01.dump.gz", "--bond", 4, 4, 0.3, "--threads", threads) == expected
