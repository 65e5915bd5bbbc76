"""`mmsm run` on the T=3 stand-in beside the release. With --long, also on ten times the states."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import report

# isort: split
from harness import BUILD, MMSM, output, read


def timed_run(program, history, folder):
    """Seconds, and the peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(
        [program, "run", history, "--target", "n60", "-o", folder], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"{program} failed"
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main(folder):
    # The release must be able to read the runs, so it writes them.
    output(Path(os.environ["MMSM_RELEASE"]) / "bin/t3_kinetic", 20, 3000, folder / "t3.mmh")
    theirs, _ = timed_run(Path(os.environ["MMSM_RELEASE"]) / "bin/mmsm", folder / "t3.mmh", folder / "old")
    ours, memory = timed_run(MMSM, folder / "t3.mmh", folder / "new")
    assert {path.name for path in (folder / "old").iterdir()} <= {path.name for path in (folder / "new").iterdir()}
    for name in ("predicted.csv", "predicted-mass-action.csv"):
        assert abs(read(folder / "old" / name)["n60"] - read(folder / "new" / name)["n60"]).max() < 1e-3
    print("Its answer:", read(folder / "new/answer.csv").rows[-1], file=sys.stderr)
    states = len(read(folder / "new/states.csv").rows)
    report(f"`mmsm run`, T=3, {states} states", ours, "release 0.1.0", theirs, "s")
    if "--long" not in sys.argv:
        return
    output(BUILD / "bin/t3_kinetic", 20, 3000, folder / "large.mmh", 3)
    seconds, peak = timed_run(MMSM, folder / "large.mmh", folder / "large")
    work = f"`mmsm run`, T=3 of three types, {len(read(folder / 'large/states.csv').rows)} states"
    report(work, seconds, f"{states} states", ours, "s")
    report(f"{work}, peak memory", peak / 1000, f"{states} states", memory / 1000, "GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
