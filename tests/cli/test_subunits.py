"""What a subunit is, in files after public bug reports, and files at the edges of their formats."""

from pathlib import Path

import departures
import numpy as np
import pytest
import reported_files as reported
from harness import clusters, mmsm, refusal
from writers import save

PAIRED = {"n1_0": 8, "n2_1": 4}
PAIRS = [{"n1_0": 16}] * 3 + [PAIRED] * 3
TOUCHING = ("--bond", 1, 1, 1.5)


@pytest.fixture(params=[0, 1])
def write(request):
    return lambda case: case(Path(), np.random.default_rng(request.param), 16)


def test_solvent_is_not_counted_into_molecules(write):
    write(reported.peptides_in_water)
    flags = ("peptides-in-water.gro", "--bond", "BB", "BB", 0.5, "--molecules", 6)
    assert clusters(*flags) == PAIRS
    said = mmsm("info", *flags).texts("subunits_are")[0]
    assert "16 subunits of 6 particles" in said and "left out" in said


@pytest.mark.parametrize(
    ("case", "flags", "remedy"),
    [
        (reported.polymer_residues, "polymer-residues.gro --bond EC EC 0.45", "chains"),
        (reported.chains_ended_by_ter, "chains.dcd --topology chains.pdb --bond P P 4.5", "chains"),
        (reported.one_residue_number, "one-residue-number.gro --bond C1 C1 0.45", "3"),
        (reported.molecule_ids_from_zero, "ids-from-zero.dump --bond 1 1 4.5", "3"),
    ],
)
def test_another_reading_is_named_and_gives_the_pairs(write, case, flags, remedy):
    write(case)
    assert f"--molecules {remedy}" in mmsm("yields", *flags.split()).warnings
    assert clusters(*flags.split(), "--molecules", remedy) == PAIRS
    assert "--molecules" not in mmsm("yields", *flags.split(), "--molecules", remedy).warnings


@pytest.mark.parametrize("molecules", ["chains", "bonds"])
def test_a_psf_gives_names_segments_and_bonds(write, molecules):
    write(reported.chains_ended_by_ter)
    atoms = [f"{i + 1:8} S{i // 5:<3} {i % 5 + 1:<4} URA  P    PT    0.000000  30.9740  0\n" for i in range(80)]
    bonds = [f"{i:8}{i + 1:8}\n" for i in range(80) if i % 5]
    save("top", ["PSF\n\n 1 !NTITLE\n REMARKS\n\n 80 !NATOM\n", *atoms, "\n 64 !NBOND: bonds\n", *bonds])
    assert clusters("chains.dcd", "--topology", "top", "--bond", "P", "P", 4.5, "--molecules", molecules) == PAIRS


def test_a_placeholder_is_no_cell(write):
    write(reported.placeholder_cell)
    flags = ("placeholder-cell.dcd", "--topology", "placeholder-cell.gro", "--bond", "C1", "C1", 4.5)
    assert clusters(*flags, "--box", "none") == PAIRS
    assert mmsm("yields", *flags).text == mmsm("yields", *flags, "--box", "none").text


def test_a_cell_smaller_than_the_cutoff_is_refused_unless_a_box_is_given():
    save("run", departures.dcd([departures.DIMERS] * 3, [1.2, 0, 1.2, 0, 0, 1.2], "small"))
    assert "--box" in refusal("yields", "run", *TOUCHING)
    assert clusters("run", *TOUCHING, "--box", 20) == [{"n2_1": 4}] * 3


def test_late_times_in_single_precision_keep_their_spacing(write):
    write(reported.late_single_precision_times)
    for spacing in (1, 10):
        assert mmsm("info", f"late-{spacing}ps.xtc", "--bond", 1, 1, 0.45)["frame_time"] == pytest.approx(spacing, 0.01)


@pytest.mark.parametrize(
    ("case", "words", "warning"),
    [
        (reported.rows_change_order, "yields unsorted.xyz --bond 1 1 4.5 --box 1000", "order"),
        (reported.fitted_frames, "yields fitted.gro --bond A A 0.45", "fit"),
        (reported.sites_that_never_bind, "info never-bind.gro --pair C2,C2", "elsewhere"),
    ],
)
def test_what_cannot_be_mended_is_warned_of(write, case, words, warning):
    write(case)
    assert warning in mmsm(*words.split()).warnings


def test_residue_numbers_that_are_stars(write):
    write(reported.starred_residue_numbers)
    assert clusters("stars.pdb", "--bond", "C1", "C1", 4.5) == [PAIRED]


def test_steps_in_the_titles_of_pdb_files(write):
    write(reported.steps_in_pdb_titles)
    assert clusters("pdb-per-step", "--bond", "s1", "s1", 4.5) == PAIRS


@pytest.mark.parametrize(
    ("case", "names", "expected"),
    [
        (departures.open_third_edge, "slab.xtc slab.xyz", {"n1_0": 8}),
        (departures.molecules_elsewhere, "section.data", {"n1_0": 4}),
        (departures.named_styles, "spin.data dpd.data", {"n1_0": 8}),
    ],
)
def test_cells_and_atom_styles(case, names, expected):
    case()
    for name in names.split():
        assert clusters(name, *TOUCHING)[0] == expected


def test_molecule_ids_that_are_not_read_are_warned_of():
    departures.molecules_elsewhere()
    assert "hybrid" in mmsm("yields", "hybrid.data", *TOUCHING).warnings


def test_a_cell_of_ones_is_none():
    departures.unit_cell_for_none()
    assert clusters("nocell.dcd", *TOUCHING, "--box", 20) == [{"n2_1": 4}] * 3


def test_a_start_is_not_written_in_two_units():
    departures.xtc_in_nanometres()
    assert "nanometres" in refusal("frame", "real.xtc", "--topology", "real.data", "--bond", 1, 1, 0.15, "-o", "next")


def test_a_start_keeps_the_origin_and_a_tilt_of_zero():
    departures.box_about_zero()
    departures.tilt_of_zero()
    mmsm("frame", "centred.dcd", "--topology", "centred.data", *TOUCHING, "-o", "centred")
    mmsm("frame", "untilted.data", *TOUCHING, "-o", "untilted")
    assert "-10 10 xlo xhi" in Path("centred").read_text() and "0 0 0 xy xz yz" in Path("untilted").read_text()


def test_a_gsd_start_from_a_shrink_wrapped_box_gains_no_bonds():
    departures.shrink_wrapped()
    mmsm("frame", "wrapped.dump", *TOUCHING, "-o", "next.gsd")
    assert clusters("next.gsd", *TOUCHING) == [{"n1_0": 8}]


def test_each_model_of_a_pdb_has_its_own_bonds():
    departures.bonds_of_each_model()
    assert list(mmsm("yields", "growing.pdb", "--file-bonds", "all", "--show", "n2")["n2"]) == [0, 0.25, 0.5]


def test_cpptrajs_cell_and_time_step():
    departures.from_cpptraj()
    about = mmsm("info", "cpptraj.dcd")
    assert about["alpha"] == pytest.approx(109.47, abs=0.01) and about.texts("last_time") == ["NaN"]


def test_spellings_of_extended_xyz():
    departures.extended_xyz_spellings()
    assert list(mmsm("info", "exponent.xyz")["a"]) == list(mmsm("info", "quoted.xyz")["a"]) == [20]


@pytest.mark.parametrize(("magic", "way"), [(b"CDF\x02", "cpptraj"), (b"\x89HDF\r\n\x1a\n", "MDAnalysis")])
def test_formats_that_are_not_read_get_a_way_to_convert_them(magic, way):
    assert way in refusal("info", save("run", magic + bytes(200)))


def test_a_column_of_remarks_is_passed_over():
    save("wide.csv", "frame,s1,s2,s3,remarks\n0,1,2,3,start\n1,1,1,3,\n2,1,1,1,all joined\n")
    assert clusters("wide.csv") == [{"n1": 3}, {"n1": 1, "n2": 1}, {"n3": 1}]
