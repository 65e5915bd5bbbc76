"""Runs mmsm and reads what it prints."""

import csv
import io
import os
import re
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MMSM_BUILD", ROOT / "build"))
MMSM = BUILD / "bin" / "mmsm"
PENTAGONS = ROOT / "examples" / "pentagons"
FAULTS = ROOT / "tests" / "faults"
EDGES = "0,0.55,0.66,0.82,1"


class Table:
    def __init__(self, text, warnings=""):
        self.text = text
        self.warnings = warnings
        self.rows = list(csv.DictReader(io.StringIO(text)))
        self.names = list(self.rows[0]) if self.rows else []

    def __getitem__(self, name):
        return np.array([float(row[name]) for row in self.rows])

    def texts(self, name):
        return [row[name] for row in self.rows]


def read(path):
    return Table(Path(path).read_text())


def call(*arguments, **options):
    return subprocess.run([MMSM, *map(str, arguments)], capture_output=True, text=True, check=False, **options)


def output(*words, **options):
    """Of any program, which must succeed."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def doc_example(page, language):
    """The code blocks of a page of the manual."""
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", (ROOT / f"docs/{page}.md").read_text(), re.M | re.S))


def numbers(text):
    """From lines of a name and a number."""
    return {name: float(value) for name, value in map(str.split, text.splitlines())}


def mmsm(*arguments, **options):
    done = call(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return Table(done.stdout, done.stderr)


def refusal(*arguments, status=1, **options):
    """The message of a call that must fail and print no table."""
    done = call(*arguments, **options)
    assert (done.returncode, done.stdout) == (status, ""), done.stderr
    return done.stderr


def clusters(*arguments):
    """For each frame, how many clusters there are of each state."""
    subunits = mmsm("info", *arguments)["subunits"][0]
    return [
        {
            label: round(float(value) * subunits / int(label[1:].split("_")[0]))
            for label, value in row.items()
            if label != "frame" and float(value) > 0
        }
        for row in mmsm("yields", *arguments, "--show", "states").rows
    ]


def expected_clusters(rows):
    return {row["state"]: int(row["clusters"]) for row in rows}
