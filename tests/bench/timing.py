"""What the Python benchmarks share."""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))


def best_of(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(*works, repeats=11):
    """The median time of each. Taking turns shares out the drift in a virtual machine's speed."""
    times = [[best_of(work, 1) for work in works] for _ in range(repeats)]
    return [statistics.median(own) for own in zip(*times)]


def report(work, ours, peer, theirs, unit):
    print(f"| {work} | {ours:.3g} {unit} | {peer} | {theirs:.3g} {unit} | {theirs / ours:.3g} |", flush=True)
