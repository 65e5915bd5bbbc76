"""`mmsm run` on the T=3 stand-in beside the latest release. With --long, also on ten times the states."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import report

# isort: split
from harness import BUILD, MMSM, mmsm, output, read


def timed_run(program, history, folder, *flags):
    """Seconds, and the peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(
        [program, "run", history, "--target", "n60", *flags, "-o", folder],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"{program} failed"
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main(folder):
    # The release must be able to read the runs, so it writes them.
    release = Path(os.environ["MMSM_LATEST"]) / "bin"
    output(release / "t3_kinetic", 20, 3000, folder / "t3.mmh")
    programs = {"old": release / "mmsm", "new": MMSM}
    turns = [
        [timed_run(program, folder / "t3.mmh", folder / name) for name, program in programs.items()] for _ in range(5)
    ]
    (theirs, their_memory), (ours, memory) = ([statistics.median(own) for own in zip(*side)] for side in zip(*turns))
    assert {path.name for path in (folder / "old").iterdir()} <= {path.name for path in (folder / "new").iterdir()}
    print("Its answer:", read(folder / "new/answer.csv").rows[-1], file=sys.stderr)
    report("`mmsm run`, T=3", ours, "release dd55b7c", theirs, "s")
    report("Its peak memory", memory, "release dd55b7c", their_memory, "MB")
    if "--long" not in sys.argv:
        return
    output(BUILD / "bin/t3_kinetic", 20, 3000, folder / "large.mmh", 3)
    states = len(mmsm("info", folder / "large.mmh", "--table", "states").rows)
    for flags in ((), ("--all-types",)):
        seconds, peak = timed_run(MMSM, folder / "large.mmh", folder / "large", *flags)
        work = " ".join(["`mmsm run", *flags]) + f"`, T=3 of three types, {states} states"
        report(work, seconds, "one type", ours, "s")
        report("Its peak memory", peak, "one type", memory, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
