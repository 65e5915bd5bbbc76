"""What the tests of `mmsm adapt` share."""

import shlex
import subprocess
import sys
import time
from pathlib import Path

import simulator
from harness import MMSM, ROOT, mmsm, read
from reactions import Network

EASY, RARE = 1.2, 3.2


def command(barrier=EASY, *more):
    return shlex.join([sys.executable, "-S", simulator.__file__, *map(str, (barrier, *more))])


def true_yield(barrier, steps):
    system = Network([((1,), (n - 1,), simulator.ON, off) for n, off in simulator.off_rates(barrier).items()])
    return system.mass(system.solve(system.start(1), steps), 8)


def words(folder="loop", *flags, run=None, frames=80, budget=1000, steps=2000):
    """Few replicates keep a round short."""
    return [
        *("adapt", "--command", run or command(), "--frames", frames, "--budget", budget, "--target", "n8"),
        *("--steps", steps, "--volume", simulator.SUBUNITS, "--bootstrap", 20, "-o", folder, *flags),
    ]


def adapt(*flags, **options):
    return mmsm(*words(*flags, **options))


def started(*flags, **options):
    line = [MMSM, *map(str, words(*flags, **options))]
    return subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def results(folder="loop"):
    return [read(Path(folder, f"{name}.csv")).text for name in ("answer", "rounds", "runs")]


def expect_planted_octahedra(script, site):
    """Runs one of examples/adapt. Each planted run must begin with its clusters, and keep most of their mass."""
    rule = ("--bond", site, site, 0.37, 0.54)
    flags = ("--frames", 40, "--budget", 320, "--target", "n6", "--steps", 1000, "--jobs", 2, "-o", "a loop")
    # With contacts, a box of 64 has room for one planted cluster, which is not worth a run.
    mmsm("adapt", "--command", shlex.quote(f"{ROOT}/examples/adapt/{script}"), *rule, *flags, "--contact", 0)
    planted = [row for row in read("a loop/runs.csv").rows if row["start"] == "planted"]
    assert planted and not Path("a loop/failed").exists()
    for row in planted:
        shown = f"n{row['size']}-64"
        held = 64 * mmsm("yields", Path("a loop", row["path"]), *rule[:3], 0.54, "--show", shown)[shown]
        assert len(held) == int(row["frames"])
        assert held[0].round() >= int(row["size"]) * int(row["planted"]) and held[1] > held[0] / 2


def wait_for(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def lines(path):
    return Path(path).read_text().splitlines() if Path(path).exists() else []


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
