"""One set of readings, as plate readers and spreadsheets save it."""

from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, refusal

TIMES = [30, 60, 120, 240, 480, 960]
TOTALS = [2, 5]


def signal(total, time):
    """Of dimers that never part, with the constant 0.001 per µM and second."""
    return f"{100 * (1 - 1 / (1 + 0.002 * total * time)):.4f}"


def long(header, row, rows_before=""):
    return "\n".join([rows_before + header, *(row.format(c=c, t=t, y=signal(c, t)) for c in TOTALS for t in TIMES), ""])


def wide(header, time=str, separator=","):
    return "\n".join([header, *(separator.join([time(t), *(signal(c, t) for c in TOTALS)]) for t in TIMES), ""])


LAYOUTS = {
    "units in the header": long("Concentration (µM),Time [s],Signal", "{c},{t},{y}"),
    "units after underscores": long("concentration_uM,seconds,fluorescence", "{c},{t},{y}"),
    "units in the cells": long("signal,time,concentration", "{y},{t} s,{c}000nM"),
    "units on a line": long("concentration,time,signal\nuM,s,a.u.", "{c},{t},{y}"),
    "a title": long("conc (uM),t (s),signal", "{c},{t},{y}", "Run 7, 25 C\nOperator: none\n\n"),
    "a column of remarks": long("well,concentration (uM),time (s),signal", "A{c},{c},{t},{y}"),
    "wide": wide("Time (min),2 µM,5 µM", lambda t: str(t / 60)),
    "wide, with a clock": wide("Time\t2uM\t5uM", lambda t: f"0:{t // 60:02}:{t % 60:02}", "\t"),
    "wide, with decimal commas": wide("Time (s);2 uM;5 uM", separator=";").replace(".", ","),
    "wide, with the time last": "\n".join(
        ["2 uM,5 uM,time (s)", *(f"{signal(2, t)},{signal(5, t)},{t}" for t in TIMES), ""]
    ),
    "turned": "\n".join(
        ["concentration (uM)," + ",".join(f"{t} s" for t in TIMES)]
        + [",".join([str(c), *(signal(c, t) for t in TIMES)]) for c in TOTALS]
        + [""]
    ),
}


@pytest.fixture(autouse=True)
def dimers(in_scratch_folder):
    Path("rates.csv").write_text("reaction,rate\n2 n1 -> n2,0.003\n")
    mmsm("build", "--reactions", "rates.csv", "--concentration-unit", "1uM", "--time-unit", "1s", "-o", "model")


def fit(text, *options, run=mmsm):
    Path("data.csv").write_text(text)
    return run("fit", "model", "data.csv", "--signal", "bound", *options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_readings(layout):
    points = fit(LAYOUTS[layout], "--table", "points")
    assert points["molar"] == pytest.approx(np.repeat(TOTALS, len(TIMES)) * 1e-6)
    assert points["seconds"] == pytest.approx(TIMES * 2)
    assert list(points["signal"]) == [float(signal(c, t)) for c in TOTALS for t in TIMES]
    assert points["residual"] == pytest.approx(0, abs=0.05)
    assert "warning" not in points.warnings
    assert fit(LAYOUTS[layout])["value"][:2] == pytest.approx([3, 100], rel=2e-3)


def test_replicates_gaps_overflows_and_blanks():
    rows = [[str(t), "0.01", signal(2, t), signal(2, t), signal(5, t), ""] for t in TIMES]
    rows[1][2], rows[2][3], rows[5][4] = "", "NA", "OVRFLW"
    found = fit("\n".join(["time (s),0 uM,2 uM,2 uM,5 uM,9 uM", *map(",".join, rows), ""]), "--table", "summary")
    assert [found[name][0] for name in ("samples", "curves", "readings")] == [2, 3, 15]
    assert "1 reading past the instrument's range" in found.warnings
    assert "the column '9 uM' has no readings" in found.warnings
    assert "6 readings of blanks" in found.warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n4,5,6\n", "no header"),
        ("concentration,time,signal\n", "no readings"),
        (long("concentration,time,red,green", "{c},{t},{y},{y}"), "any of 'red', 'green'"),
        (long("concentration,time,seconds,signal", "{c},{t},{t},{y}"), "may each be the time"),
        (long("concentration,time,signal", "{c} s,{t},{y}"), "line 2"),
        (long("concentration (mg/mL),time,signal", "{c},{t},{y}"), "mg/mL"),
        (long("concentration,time,signal", "{c},{t},{y}") + "2 uM,5,1\n", "unit"),
        (long("concentration,time,signal", "-{c},{t},{y}"), "line 2"),
        (long("concentration,time,signal", "{c},{t},7"), "all the signals are the same"),
        (long("concentration,time,signal,sd", "{c},{t},{y},0"), "must be above 0"),
        ("concentration;time;signal\n1;1;10,714\n", "a decimal mark or a thousands separator"),
        ("concentration,time,signal\n1,1,1\n1,2,2\n", "2 readings cannot fix 2 parameters"),
    ],
)
def test_a_doubt_is_named(text, cause):
    assert cause in fit(text, run=refusal)
