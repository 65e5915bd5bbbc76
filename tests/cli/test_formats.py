"""XTC, TRR, DCD, GRO, PDB, XYZ and LAMMPS data. GROMACS itself writes the first two."""

import gzip
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from harness import MMSM, Table, clusters, mmsm, output, refusal
from writers import ANY, TAILS, Shot, dcd, save, walk

SHOTS = walk(1)
BEADS = [shot.clusters(molecules=False) for shot in SHOTS]
MOLECULES = [shot.clusters() for shot in SHOTS]


def by_gromacs(shots: list[Shot], ending: str, *flags: object, program: str = "gmx") -> bytes:
    save("source.gro", [shot.gro() for shot in shots])
    output(program, "-nobackup", "trjconv", "-f", "source.gro", "-o", f"converted.{ending}", *flags, input="0\n")
    return Path(f"converted.{ending}").read_bytes()


WRITERS = {
    "xtc": lambda shots: by_gromacs(shots, "xtc"),
    "trr": lambda shots: by_gromacs(shots, "trr"),
    "trr of doubles": lambda shots: by_gromacs(shots, "trr", program="gmx_d"),
    "dcd": dcd,
    "dcd, big-endian with degrees": lambda shots: dcd(shots, ">", angles="degrees"),
    "dcd with long markers": lambda shots: dcd(shots, marker="q"),
    "gro": lambda shots: "".join(shot.gro() for shot in shots).encode(),
    "pdb": lambda shots: "".join(shot.pdb() for shot in shots).encode(),
    "xyz": lambda shots: "".join(shot.xyz() for shot in shots).encode(),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_in_a_tilted_box(name: str) -> None:
    content = WRITERS[name](SHOTS)
    save("run", content)
    assert clusters("run", *ANY, "--molecules", 1) == BEADS
    assert clusters("run", *TAILS, "--topology", save("top", SHOTS[0].gro()), "--threads", 3) == MOLECULES
    assert (
        clusters(save("packed", gzip.compress(content)), *TAILS, "--topology", "top", "--first", 1, "--stride", 2)
        == MOLECULES[1::2]
    )
    about = mmsm("info", "run", *ANY)
    assert (about["volume"], about["frame_time"]) == (pytest.approx(120, rel=1e-4), 2)
    assert mmsm("info", "run").texts("format") == [name[:3]]


@pytest.mark.parametrize("name", ["xtc", "trr", "dcd", "gro", "pdb", "xyz"])
def test_a_cut_costs_only_the_last_frame(name: str) -> None:
    whole = WRITERS[name](SHOTS[:3])
    kept = len(WRITERS[name](SHOTS[:2]))
    expected = mmsm("yields", save("run", whole), *ANY, "--last", 1).text
    for end in np.linspace(kept + 200, len(whole) - 8, 7).astype(int):
        table = mmsm("yields", save("run", whole[:end]), *ANY)
        assert table.text == expected
        assert "last frame (2) is half-written" in table.warnings
    assert "run: " in refusal("yields", save("run", whole[:500]), *ANY)


@pytest.mark.parametrize(("molecules", "scale", "digits"), [(3, 1, 3), (40, 1, 6), (40, 150, 5), (300, 1, 3)])
def test_every_way_that_xtc_packs_coordinates(molecules: int, scale: float, digits: int) -> None:
    """Few atoms are not packed, and wide ranges take other branches."""
    shot = walk(2, 1, molecules)[0]
    shot.positions[::21] *= scale
    save("run", by_gromacs([shot], "xtc", "-ndec", digits))
    mmsm("frame", "run", *ANY, "-o", "start")
    atoms = np.loadtxt(Path("start").read_text().split("molecular\n")[1].splitlines())
    edges_apart = (atoms[:, 3:6] - shot.positions) @ np.linalg.inv(shot.edges)
    assert edges_apart == pytest.approx(edges_apart.round(), abs=4e-5)


@pytest.mark.parametrize(
    ("name", "place", "message"),
    [
        ("xtc", 0, "frame 1 is damaged: it lacks XTC's magic number; --last 0"),
        ("xtc", 52, "its two counts of atoms differ"),
        ("xtc", 88, "120 atoms cannot take"),
        ("xtc", 60, "frame 1: its compressed coordinates are damaged"),
        ("trr", 52, "frame 1 is damaged: its sizes do not fit its 120 atoms"),
        ("dcd", 56, "damaged after 1 frames: a record of coordinates"),
        ("gro", 70, "frame 1: line 126: "),
        ("xyz", 0, "stands where a number of atoms should"),
    ],
)
def test_damage_is_named(name: str, place: int, message: str) -> None:
    content = bytearray(WRITERS[name](SHOTS))
    start = len(WRITERS[name](SHOTS[:1])) + place
    content[start : start + 2] = b"z~"
    assert message in refusal("yields", save("run", bytes(content)), *ANY)


@pytest.mark.parametrize(
    "content", [dcd(SHOTS, angles="none"), [shot.xyz(extended=False) for shot in SHOTS]], ids=["dcd", "xyz"]
)
def test_a_file_without_a_cell(content: bytes | list[str]) -> None:
    save("run", content)
    assert clusters("run", *ANY) == [shot.clusters(molecules=False, periodic=False) for shot in SHOTS]
    about = mmsm("info", "run", *ANY)
    assert "--box" in about.warnings
    assert about.texts("volume")[0].lower() in ("", "nan")
    assert "--box" not in mmsm("info", "run", *ANY, "--box", "none").warnings
    for numbers in (SHOTS[0].cell(), SHOTS[0].edges.flat):
        assert clusters("run", *ANY, "--box", ",".join(map(str, numbers))) == BEADS
    assert mmsm("info", "run", *ANY, "--box", 3)["volume"] == 27
    assert "has 4 numbers" in refusal("info", "run", *ANY, "--box", "1,2,3,4")
    assert "do not make a cell" in refusal("info", "run", *ANY, "--box", "1,1,1,10,10,170")


def test_a_given_box_wins_over_the_files_own() -> None:
    about = mmsm("info", save("run", SHOTS[0].gro()), *TAILS, "--box", 3)
    assert about["volume"] == pytest.approx(27)
    assert "--box" in about.warnings


def test_times_in_single_precision_stay_even() -> None:
    late = [replace(shot, step=50_000_000 + 35 * i) for i, shot in enumerate(walk(3, 60, 4))]
    about = mmsm("info", save("run", by_gromacs(late, "xtc")), *ANY, "--molecules", 3)
    assert (about["segments"], about["frame_time"], about.warnings) == (1, 0.7, "")


def test_times_alone_space_the_frames() -> None:
    frames = [shot.xyz().replace(f" step={shot.step}", "") for shot in SHOTS]
    about = mmsm("info", save("run", frames[:3] + frames[4:]), *TAILS)
    assert (about["segments"], about["frame_time"]) == (2, 2)


def test_zstd_and_pipes() -> None:
    text = "".join(shot.dump() for shot in SHOTS)
    expected = mmsm("yields", save("run", text), *TAILS).text
    output("zstd", "-q", "run")
    assert mmsm("yields", "run.zst", *TAILS).text == expected
    assert mmsm("yields", "/dev/stdin", *TAILS, input=text).text == expected
    assert mmsm("build", "/dev/stdin", *TAILS, "-o", "model", input=text)["runs"] == 1
    save("top", SHOTS[0].gro())
    piped = f"{MMSM} yields <(cat run.zst) --topology <(cat top) --rules <(echo {' '.join(map(str, TAILS[1:]))})"
    assert Table(output("bash", "-c", piped)).text == expected
    assert "zstd" in refusal("yields", save("bad", Path("run.zst").read_bytes()[:-2] + b"zz"), *TAILS)
    Path("folder").mkdir()
    os.mkfifo("folder/idle")
    save("folder/run", text)
    assert mmsm("yields", "folder", *TAILS, timeout=60).text == expected


def test_other_formats_are_told_how_to_convert() -> None:
    save("run.xz", subprocess.check_output(["xz"], input=SHOTS[0].dump().encode()))
    assert "packed with xz" in refusal("yields", "run.xz", *ANY)
    assert "NetCDF" in refusal("info", save("run.nc", b"CDF\x02" + bytes(99)))
