"""Designed protocols, put into the true rate equations."""

import re
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from harness import mmsm, output, read, refusal
from reactions import shell_yield

STEPS = 400
FLAGS = ("--target", "n16", "--steps", STEPS, "--segments", 5)


def rows_of(protocol):
    return list(zip(*(protocol[name] for name in protocol.names)))


def test_the_protocol_beats_every_constant_energy(varied):
    protocol = mmsm("optimise", varied, *FLAGS, "-o", "out", "--lammps", "energy.lmp", "--timesteps", 10)
    assert (protocol.names, list(protocol["step"])) == (["step", "energy"], [0, 80, 160, 240, 320])
    assert 2 <= protocol["energy"].min() < protocol["energy"].max() <= 3.6
    truth, summary = shell_yield(rows_of(protocol), STEPS), read("out/summary.csv")
    best = max(shell_yield([(0, energy)], STEPS) for energy in np.arange(2, 3.6, 0.02))
    assert truth > best + 0.02
    assert summary["yield_low"] < truth < summary["yield_high"]
    assert summary["constant_low"] < best < summary["constant_high"]
    assert shell_yield([(0, summary["constant_energy"][0])], STEPS) > best - 0.01
    assert f"holds {summary['yield'][0]:.3f} (95% interval" in protocol.warnings
    again = mmsm("propagate", varied, "--protocol", "out/protocol.csv", "--at", STEPS, "--show", "n16")
    assert again["n16"] == pytest.approx(summary["yield"], abs=1e-3)
    assert ET.parse("out/protocol.svg").getroot().tag.endswith("svg")

    box = "region box block 0 1 0 1 0 1\ncreate_box 1 box\nmass 1 1\ninclude energy.lmp\n"
    Path("in").write_text(box + 'fix 1 all print 400 "at $(step) ${energy}"\nrun 3600\n')
    printed = dict(re.findall(r"^at (\d+) (\S+)", output("lmp", "-in", "in", "-log", "none"), re.M))
    for timestep in range(400, 4000, 400):
        assert float(printed[str(timestep)]) == pytest.approx(protocol["energy"][timestep // 800])


def test_bounds_and_limits_on_change_hold_and_threads_change_nothing(varied):
    flags = ("optimise", varied, *FLAGS, "--range", "energy=2.2:9", "--most-change", "energy=0.1", "--draws", 6)
    protocol = mmsm(*flags, "--threads", 1)
    assert "2.2 to 9, goes past that of the runs, 2 to 3.6, and is cut" in protocol.warnings
    assert protocol["energy"].min() >= 2.2
    assert abs(np.diff(protocol["energy"])).max() == pytest.approx(0.1, abs=1e-9)
    assert mmsm(*flags, "--threads", 3).text == protocol.text
    assert (
        mmsm("optimise", varied, *FLAGS, "--range", "energy=3.7:4", "--extrapolate", "--draws", 2)["energy"].min()
        >= 3.7
    )


def test_feeding_spares_strong_bonds_the_trap(varied):
    flags = ("--target", "n16", "--steps", 1500, "--segments", 6, "--set", "energy=3.5", "--draws", 6)
    protocol = mmsm("optimise", varied, *flags, "--range", "feed=0:0.3")
    assert protocol.names == ["step", "feed"]
    assert (protocol["feed"].sum(), protocol["feed"][1:].max() <= 0.3) == (pytest.approx(1), True)
    fed = [(step, 3.5, feed) for step, feed in rows_of(protocol)]
    assert shell_yield(fed, 1500) > shell_yield([(0, 3.5)], 1500) + 0.1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--range", "salt=0:1"], "no parameter 'salt'"),
        (["--range", "energy=3:2"], "the range of energy is 3 to 2"),
        (["--range", "energy=4:5"], "give --extrapolate"),
        (["--range", "feed=0.3:1"], "leaves nothing to start with"),
        (["--most-change", "feed=0.1"], "the change of feed is limited, but it has no range"),
    ],
)
def test_bad_controls_are_refused_by_name(varied, flags, words):
    assert words in refusal("optimise", varied, *FLAGS, *flags)


def test_a_binned_model_has_nothing_to_optimise(model):
    assert "needs a mass-action model" in refusal("optimise", model, "--steps", 100)
