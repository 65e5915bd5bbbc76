"""Sites and patches in a particle's own frame."""

from pathlib import Path

import gsd.hoomd
import numpy as np
import pytest
from harness import FAULTS, clusters, mmsm, refusal
from oriented import PATCHES, SITES, bond_counts, logged_bonds, saved_gsd, tumbling
from writers import save, states_of

OCTAHEDRA = FAULTS / "octahedra"
FRAMES = list(tumbling(1))
UP, ACROSS = np.array([0.0, 1, 2]), np.array([1.0, 0, 0])
PATCH = ("--patch", "A", "p", *UP, 70, "--bond", "p", "p", 1.2)


def patchy(frame, degrees=70, cutoff=1.2):
    facing = frame.facing(UP, degrees)
    return facing & facing.T & (np.linalg.norm(frame.lines(), axis=2) < cutoff)


def test_kern_frenkel_bonds_are_those_of_hoomds_energy():
    with gsd.hoomd.open(str(OCTAHEDRA / "patchy.gsd")) as frames:
        assert bond_counts(OCTAHEDRA / "patchy.gsd", *PATCHES, "--bond", "p", "p", 1.25) == logged_bonds(frames)


def test_orientations_that_no_rule_uses_are_pointed_out():
    assert "--patch" in mmsm("yields", OCTAHEDRA / "patchy.gsd", "--bond", "A", "A", 1.25).warnings
    assert mmsm("info", OCTAHEDRA / "patchy.gsd")["orientations"] == 1
    assert mmsm("yields", OCTAHEDRA / "rigid.gsd", "--bond", "P", "P", 0.372).warnings == ""


def test_sites_lie_where_hoomd_puts_them_and_a_full_gsd_gives_them_to_centres():
    rule = ("--bond", "P", "P", 0.372, 0.538)
    own = ["Q" if word == "P" else word for word in (*SITES, *rule)]
    assert clusters(OCTAHEDRA / "rigid.gsd", *own) == clusters(OCTAHEDRA / "rigid.gsd", *rule)
    placed = clusters(OCTAHEDRA / "centres.gsd", *own)
    assert clusters(OCTAHEDRA / "centres.gsd", *rule, "--topology", OCTAHEDRA / "rigid.gsd") == placed
    assert len(placed[-1]) > 3


WRITTEN = {
    "gsd": lambda: [saved_gsd("run", FRAMES)],
    "dump": lambda: [save("run", [frame.dump() for frame in FRAMES])],
    "computes": lambda: [
        save("run", [f.dump("q[1] q[2] q[3] q[4]") for f in FRAMES]),
        "--orientation",
        "q[1],q[2],q[3],q[4]",
    ],
    "xyz": lambda: [save("run", [frame.xyz() for frame in FRAMES])],
    "oxdna": lambda: [
        *(save("run", [frame.oxdna() for frame in FRAMES]), "--topology"),
        save("top", ["90 90\n", *(f"{k + 1} A -1 -1\n" for k in range(90))]),
    ],
}


@pytest.mark.parametrize("name", WRITTEN)
def test_each_format_gives_the_sites_and_patches_of_brute_force(name):
    run = WRITTEN[name]()
    assert clusters(*run, *PATCH) == [states_of(patchy(frame)) for frame in FRAMES]
    close = [np.linalg.norm(frame.lines(frame.turns.apply(UP / 4)), axis=2) < 0.7 for frame in FRAMES]
    assert clusters(*run, "--site", "A", "s", *UP / 4, "--bond", "s", "s", 0.7) == list(map(states_of, close))


@pytest.mark.parametrize("seed", range(3))
def test_a_bond_lasts_until_its_distance_angle_or_twist_passes_the_second_limit(seed):
    frames, held, expected = list(tumbling(seed, 12)), False, []
    for frame in frames:
        twists = frame.twists(ACROSS)
        held = (patchy(frame) & (twists < 80)) | (held & patchy(frame, 85, 1.3) & (twists < 110))
        expected.append(states_of(held))
    rules = save("rules", "patch A p 0 1 2 70 85 twist 1 0 0 80 110\np p 1.2 1.3\n")
    assert clusters(save("run", [frame.dump() for frame in frames]), "--rules", rules) == expected
    assert expected[-1] != states_of(patchy(frame) & (twists < 80))


@pytest.mark.parametrize("start", ["next.gsd", "next.data"])
def test_a_start_keeps_the_orientations(start):
    mmsm("frame", *WRITTEN["dump"](), *PATCH, "--frame", 4, "-o", start)
    kind = "A" if "A" in mmsm("info", start, "--table", "types").texts("type") else "1"
    assert clusters(start, "--patch", kind, *PATCH[2:]) == [states_of(patchy(FRAMES[4]))]


def test_planted_clusters_are_turned_with_their_patches():
    rule = (*PATCHES, "--bond", "p", "p", 1.25)
    mmsm("frame", OCTAHEDRA / "patchy.gsd", *rule, "--capsids", 3, "--target", "n4", "--subunits", 2, "-o", "next.gsd")
    (found,) = clusters("next.gsd", *rule)
    assert sum(count for label, count in found.items() if label.startswith("n4_")) == 3


def test_info_suggests_the_cutoff_of_a_pair_of_patches():
    assert 1.2 < mmsm("info", OCTAHEDRA / "patchy.gsd", *PATCHES, "--pair", "p,p")["break_cutoff"] < 1.5


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("patch A p 0 0 0 20", "not 0 0 0"),
        ("patch A p 0 0 1 200", "at most 180"),
        ("patch A p 0 0 1 30 20", "cannot break at 20"),
        ("patch A p 0 0 1 30 twist 0 0 2 10", "across the patch"),
        ("patch A p 0 0 1", "DEGREES"),
        ("site B p 0 0 1", "'B'"),
    ],
)
def test_a_bad_site_or_patch_is_refused(line, cause):
    assert cause in refusal("yields", *WRITTEN["dump"](), "--rules", save("rules", f"{line}\np p 1\n"))


def test_a_file_without_orientations_is_refused_for_patches():
    assert "orientation" in refusal("yields", *WRITTEN["computes"]()[:1], *PATCH)


def test_a_gsd_that_has_no_frames_yet_is_skipped():
    Path("runs").mkdir()
    saved_gsd("runs/0.gsd", [])
    saved_gsd("runs/1.gsd", FRAMES)
    said = mmsm("info", "runs", *PATCH)
    assert said["frames"] == 6 and "no frames yet" in said.warnings


def oxdna_row_of_four(topology):
    frame = "t = 0\nb = 20 20 20\nE = 0 0 0\n" + "".join(f"{x} 0 0 1 0 0 0 0 1\n" for x in range(4))
    return save("run", [frame]), "--topology", save("top", [topology])


@pytest.mark.parametrize(
    "topology, types",
    [
        ("4 2\n1 A -1 1\n1 A 0 -1\n2 T -1 3\n2 G 2 -1\n", "AT"),
        ("4 2 5->3\nAA type=DNA\nTG\n", "AT"),
        ("4 2 5->3\nA(13)\n(-10)G\n", ("13", "-10")),
    ],
)
def test_oxdna_strands_are_subunits_and_bases_are_types(topology, types):
    run = oxdna_row_of_four(topology)
    assert mmsm("info", *run, "--bond", "A", "G", 1.2)["subunits"] == 2
    assert list(mmsm("yields", *run, "--bond", *types, 1.2, "--show", "n2")["n2"]) == [1]
    assert list(mmsm("yields", *run, "--bond", "A", "G", 1.2, "--show", "n1")["n1"]) == [1]


@pytest.mark.parametrize("topology", ["4 2\n0 0 0 1\n", "4 2\n3 2 0,1 patches.dat\n1 2 0,1 patches.dat\n"])
def test_oxdna_species_are_types(topology):
    found = mmsm("yields", *oxdna_row_of_four(topology), "--bond", 0, 0, 1.2, "--bond", 1, 1, 1.2, "--show", "n1,n3")
    assert (found["n1"][0], found["n3"][0]) == (0.25, 0.75)


@pytest.mark.parametrize(
    "topology, cause",
    [
        ("4 2 5->3\nAA\nT\n", "announces 4 particles, but it lists 3"),
        ("4 2 5->3\nAA\nT(13\n", "strand 2 has a bracket"),
        ("4 2\n1 A -1 1\n1 A 0 -1\n2 T -1 -1\n", "its 3 rows"),
    ],
)
def test_a_broken_oxdna_topology_is_refused(topology, cause):
    assert cause in refusal("info", *oxdna_row_of_four(topology))
