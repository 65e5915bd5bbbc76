"""Cluster tables, manifests and rules, as people save them."""

import gzip
import random
from pathlib import Path

import pytest
from harness import clusters, mmsm, refusal
from scenes import Scene

HEADER = ["frame", "subunit", "cluster", "bonds"]
ROWS = [[0, 1, 1, 0], [0, 2, 2, 0], [0, 5, 3, 0], [1, 1, 9, 1], [1, 2, 4, 0], [1, 5, 9, 1]]
ROWS += [[2, 1, 0, 3], [2, 2, 0, 3], [2, 5, 0, 3]]
EXPECTED = [{"n1_0": 3}, {"n1_0": 1, "n2_1": 1}, {"n3_3": 1}]


def table(header=HEADER, rows=ROWS, separator=",", cell="{}"):
    return "".join(separator.join(cell.format(value) for value in row) + "\n" for row in [header, *rows])


def saved(content, name="table"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


NUMBERED = [[i + 1, *row] for i, row in enumerate(ROWS)]
DECIMALS = [[f"{value}.0" for value in row] for row in ROWS]
FORMS = {
    "semicolons": table(separator=";"),
    "tabs": table(separator="\t"),
    "aligned": table(separator=" ", cell="{:>9}"),
    "padded": table(separator=" , "),
    "quoted": table(cell='"{}"'),
    "capitals": table().upper(),
    "reordered": table(HEADER[::-1], [row[::-1] for row in ROWS]),
    "shuffled": table(rows=random.Random(1).sample(ROWS, len(ROWS))),
    "by subunit": table(rows=sorted(ROWS, key=lambda row: row[1])),
    "pandas index": table(["", *HEADER], NUMBERED),
    "pandas index, read again": table(["Unnamed: 0", *HEADER], NUMBERED),
    "R row names": table(HEADER, NUMBERED, " "),
    "numpy": "# " + table(rows=[[f"{value:.18e}" for value in row] for row in ROWS], separator=" "),
    "title and empty rows": "Run 7, clusters\n,,,\n\n" + table().replace("\n1,1,", "\n,,,\n1,1,") + "\n\n",
    "decimals": table(rows=DECIMALS),
    "decimal commas": table(rows=DECIMALS, separator=";").replace(".", ","),
    "trailing separators": table().replace("\n", ",,\n"),
    "no final newline": table()[:-1],
    "concatenated": table(rows=ROWS[:3]) + table(rows=ROWS[3:]),
}
ENCODINGS = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
} | {
    name: lambda text, name=name: text.encode(name)
    for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
}


@pytest.mark.parametrize("form", FORMS)
def test_table_forms(form):
    assert clusters(saved(FORMS[form])) == EXPECTED


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_text_format_in_every_encoding(encoding):
    encode = ENCODINGS[encoding]
    saved(encode(table()), "runs/größe 1.csv")
    saved(encode("path,group,volume\ngröße 1.csv,𝛼 é,2.5\n"), "runs/list")
    assert clusters("runs/list") == EXPECTED
    assert mmsm("info", "runs/list").texts("group") == ["𝛼 é"]
    scene = Scene(1)
    saved(encode("# bonds\n\n1\t1  1.0  # the only one\n"), "rules")
    assert clusters(saved(encode(scene.dump())), "--rules", "rules") == [scene.clusters()]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (table(rows=[]), "no rows"),
        (table(["frame", "id", "cluster"], []), "(columns frame, subunit, cluster)"),
        (table(rows=[[0, 1, "NaN", 0]]), "line 2: cluster is 'NaN'"),
        (table(rows=[[0, 1, 1, 0.5]]), "line 2: bonds is '0.5'"),
        (table(rows=[*ROWS, ["#N/A", 1, 1, 0]]), "line 11: frame is '#N/A'"),
        ('path\n"run\n', "line 2 opens a quote"),
        ("path\nre\u0301\n", "as macOS writes them"),
        (table(rows=[[0, 1, 1], *ROWS]), "line 2: bonds is empty"),
        (table(rows=[["1.000", 1, 1, 0]], separator=";"), "thousands separator"),
        (table(rows=ROWS[:4] + ROWS[5:]), "frame 1: the subunits changed: subunit 2 has no row"),
        (table(rows=[*ROWS, [2, 6, 6, 0]]), "frame 2: the subunits changed: subunit 6"),
        (table(rows=[*ROWS, ROWS[0]]), "frame 0: subunit 1 has two rows"),
        (table(rows=[[0, 1, 1, 1], [0, 2, 1, 2]]), "cluster 1 has both 1 and 2 for 'bonds'"),
        ("path,volume\nrun,-1\n", "line 2: volume is -1"),
        ("path\nabsent\n", "absent: cannot open it"),
        ("path\ntable\0.old\n", "holds a zero byte"),
        ("path\ntable\n", "cannot list a manifest"),
        ("path\nr\xe9\n".encode("latin-1"), "save the manifest as UTF-8"),
    ],
)
def test_bad_tables_and_manifests_are_named(content, message):
    assert message in refusal("yields", saved(content))


@pytest.mark.parametrize("missing", [2, 5, 8, 16])
def test_a_half_written_last_frame_is_dropped(missing):
    assert clusters(saved(table()[:-missing])) == EXPECTED[:2]
    assert "last frame (2)" in mmsm("yields", "table").warnings


def test_a_shared_label_of_minus_one_is_pointed_out():
    assert "labelled -1" in mmsm("yields", saved(table(rows=[[0, 1, -1, 0], [0, 2, -1, 0]]))).warnings


def test_descriptor_columns_are_matched_by_name():
    saved(table([*HEADER, "rings"], [[0, 1, 1, 4, 7]]), "a")
    saved(table([*HEADER[:3], "rings", "bonds"], [[0, 1, 1, 7, 4]]), "b")
    assert mmsm("info", "a", "b", "--table", "states").texts("state") == ["n1_4_7"]
    assert "same rules" in refusal("yields", "a", saved(table()))


def test_a_folder_takes_each_run_once_with_its_manifest():
    saved(table(), "runs/a.csv")
    saved("Notes on these runs\n", "runs/README")
    saved("Path;Frame time;Volum\na.csv;0,5;3\n", "runs/list.csv")
    runs = mmsm("info", "runs")
    assert list(runs["frame_time"]) == [0.5]
    assert "README" in runs.warnings
    assert "'volum' is ignored" in runs.warnings


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("1 1 1\nN 3.5\n", "a rule names the type 'N'"),
        ("1 1 1\nE E\n", "rules: line 2: the radius 'E' is not a finite number"),
        ("1 1 1\n1 1\n", "another rule names that type too"),
        ("1 1 nan\n", "'nan' is not a finite number"),
        ("1 1 -1\n", "above 0"),
        ("1 1 1 0.5\n", "cannot break at 0.5"),
        ("# none\n", "no rule"),
    ],
)
def test_bad_rules_are_named(rules, message):
    assert message in refusal("yields", saved(Scene(1).dump()), "--rules", saved(rules, "rules"))


def test_quoted_line_ends_and_nul_padding():
    saved(table())
    manifest = saved('path,group\ntable,"two\nlines"\ntable\0\0,padded\0\n', "list")
    assert mmsm("info", manifest).texts("group") == ["two\nlines", "padded"]


def test_names_stay_text_in_csv():
    assert mmsm("info", saved(table(), "=1+1,x")).texts("name") == ["'=1+1,x"]
