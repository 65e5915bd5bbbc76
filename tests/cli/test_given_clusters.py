"""Bonds and clusters that the files state themselves."""

from pathlib import Path

import numpy as np
import pytest
from harness import FAULTS, clusters, mmsm, output, refusal
from scenes import Scene, write_gsd
from writers import save, states_of, walk

LABELS = [[0, 1, 1, 2, 3], [0, 0, 0, 1, 2], [4, 3, 3, 4, 0], [1, 1, 1, 1, 1]]
EXPECTED = [{"n1": 3, "n2": 1}, {"n1": 2, "n3": 1}, {"n1": 1, "n2": 2}, {"n5": 1}]


def test_the_reported_faults() -> None:
    bonds = mmsm("yields", FAULTS / "changing-bonds.gsd", "--file-bonds", "all")
    assert (list(bonds["n2"]), list(bonds["n4"]), bonds.warnings) == ([0.5, 1, 0], [0, 0, 1], "")
    assert list(mmsm("yields", FAULTS / "cluster-column.dump", "--cluster-column", "c_cl")["n2"]) == [0.5] * 2
    assert "--cluster-column" in refusal("yields", FAULTS / "cluster-column.dump", "--bond", 1, 1, 1)
    assert "--free-label 0" in mmsm("yields", FAULTS / "label-zero.csv").warnings
    assert clusters(FAULTS / "label-zero.csv", "--free-label", 0) == [{"n1": 4, "n2": 1}, {"n1": 3, "n3": 1}]
    assert mmsm("yields", FAULTS / "label-zero.csv", "--free-label", "none").warnings == ""


def test_random_bonds_between_bodies() -> None:
    random = np.random.default_rng(3)
    frames, every, some = [], [], []
    for step, count in enumerate([12, 12, 0, 20]):
        frame = Scene(0).snapshot(step)
        frame.bonds.N, frame.bonds.types = count, ["a", "b"]
        frame.bonds.group = group = random.integers(0, 50, (count, 2))
        frame.bonds.typeid = kinds = random.integers(0, 2, count)
        frames.append(frame)
        for expected, pairs in ((every, group % 25), (some, group[kinds == 1] % 25)):
            bonded = np.zeros((25, 25), bool)
            bonded[tuple(pairs.T)] = True
            expected.append(states_of(bonded | bonded.T))
    write_gsd("run", frames)
    assert clusters("run", "--file-bonds", "all") == every
    assert clusters("run", "--file-bonds", "b") == some
    assert "types of bonds here are: a, b" in refusal("yields", "run", "--file-bonds", "c")
    assert "only one of them" in refusal("yields", "run", "--file-bonds", "b", "--bond", "E", "E", 1)
    assert "holds no bonds" in refusal("yields", save("dump", Scene(0).dump()), "--file-bonds", "all")


def test_the_column_of_lammps_gives_the_sizes_of_our_own_rule() -> None:
    script = """
        lattice fcc 0.15
        region box block 0 4 0 4 0 4
        create_box 2 box
        create_atoms 1 box
        set type 1 type/fraction 2 0.3 1
        group some type 1
        mass * 1
        pair_style lj/cut 2.5
        pair_coeff * * 1 1
        velocity all create 1 1
        fix 1 all nve
        compute cl some cluster/atom 1.4
        dump 1 all custom 100 run id type c_cl x y z
        dump_modify 1 format float %.15g
        run 500"""
    output("lmp", "-log", "none", input=script)
    column = ("run", "--cluster-column", "c_cl")
    assert mmsm("yields", *column, "--subunit-types", 1).text == mmsm("yields", "run", "--bond", 1, 1, 1.4).text
    assert "labelled 0" in mmsm("yields", *column).warnings
    freed = mmsm("yields", *column, "--free-label", 0)
    assert (freed["n1"][0], freed.warnings) == (1, "")
    assert "no column 'c_2' for the cluster labels, only id, type, c_cl" in refusal(
        "yields", "run", "--cluster-column", "c_2"
    )


def test_a_molecule_joins_the_clusters_of_its_sites() -> None:
    rows = "".join(f"T 0 0 {i} {i // 2} {label}\n" for i, label in enumerate([5, 5, 5, 6, 6, 7, 8, 9]))
    save("run", f"8\nProperties=species:S:1:pos:R:3:mol:I:1:cluster:I:1\n{rows}")
    assert clusters("run", "--cluster-column", "Cluster") == [{"n1": 1, "n3": 1}]
    assert "no column" in refusal("yields", save("gro", walk(0)[0].gro()), "--cluster-column", "c")


def lines(rows: list[list], separator: str = " ") -> list[str]:
    return [separator.join(map(str, row)) + "\n" for row in rows]


NUMBERED = [[10 * i, *row] for i, row in enumerate(LABELS)]
WIDE = {
    "blanks": lines(LABELS),
    "commas": lines(LABELS, ","),
    "numpy": ["# labels\n", *lines([[f"{label:.18e}" for label in row] for row in LABELS])],
    "R": ['"V1","V2","V3","V4","V5"\n', *lines(LABELS, ",")],
    "pandas": [",0,1,2,3,4\n", *lines(NUMBERED, ",")],
    "pandas, with tabs": ["\t0\t1\t2\t3\t4\n", *lines(NUMBERED, "\t")],
    "frames": ["frame;s1;s2;s3;s4;s5\n", *lines(NUMBERED, ";")],
    "a title, and frames last": ["Run 7\n", "s1 s2 s3 s4 s5 frame\n", *lines([[*row[1:], row[0]] for row in NUMBERED])],
    "frames without a header": lines(NUMBERED),
}


@pytest.mark.parametrize("form", WIDE)
def test_wide_tables(form: str) -> None:
    assert clusters(save("table", WIDE[form])) == EXPECTED
    assert ("warning" in mmsm("yields", "table").warnings) == (form == "frames without a header")


def test_what_is_not_a_wide_table() -> None:
    long = [[frame, subunit, label] for frame, row in enumerate(LABELS) for subunit, label in enumerate(row)]
    for rows in (long, sorted(long, key=lambda row: row[1]), [["frame", "id", "label"], *long]):
        assert "columns frame, subunit, cluster" in refusal("yields", save("table", lines(rows)))
    assert "line 2: 'NaN' is not" in refusal("yields", save("table", "s1,s2\n1,NaN\n"))
    assert "line 5 has 2 values, but the first has 5" in refusal("yields", save("table", lines([*LABELS, [1, 2]])))
    assert clusters(save("table", "".join(lines(LABELS))[:-5])) == EXPECTED[:3]


def long_table(further: str, cells: list[str]) -> str:
    rows = [f"{f},{s},{label},{cells[s]}\n" for f, row in enumerate(LABELS) for s, label in enumerate(row)]
    return save("table", [f"frame,subunit,cluster,{further}\n", *rows])


def test_remarks_are_ignored_with_a_note() -> None:
    assert clusters(long_table("remark", ["", "odd", "2", "see log", ""])) == EXPECTED
    assert mmsm("yields", "table").warnings == "mmsm: table: the column 'remark' holds no numbers, and is ignored\n"


def test_a_column_of_types() -> None:
    assert clusters(long_table("type", list("BAABA"))) == EXPECTED
    states = mmsm("info", "table", "--composition", "--table", "states")
    assert sorted(states["size"]) == [1, 1, 2, 2, 3, 5]
    text = Path("table").read_text().replace("2,4,0,A", "2,4,0,B")
    assert "frame 2: the subunits changed: subunit 4 was A and is now B" in refusal(
        "yields", save("table", text), "--composition"
    )


@pytest.mark.parametrize("rows", ["0,1,1\n", "1,1,1\n0,1,1\n"])
def test_a_table_of_repeats_is_refused_before_it_fills_the_memory(rows: str) -> None:
    # Anything that read on would meet the bad last line.
    save("table", "frame,subunit,cluster\n" + rows * 100_000 + "x,x,x\n")
    assert "subunit 1 has two rows" in refusal("yields", "table", "--memory", 1)


def test_a_listed_slurm_array_is_refused_with_advice() -> None:
    names = [f"SLURM_ARRAY_TASK_{name}" for name in ("ID", "COUNT", "MIN", "MAX", "STEP")]
    command = ("track", save("table", WIDE["blanks"]), "-o", "out", "--shard", "auto")
    for task in "3", "7", "12":
        assert "--shard $SLURM_ARRAY_TASK_ID/N" in refusal(
            *command, status=2, env=dict(zip(names, [task, "3", "3", "12", "1"]))
        )
    mmsm(*command, env=dict(zip(names, ["3", "3", "3", "11", "4"])))
    assert Path("out/table.mmh").exists()
