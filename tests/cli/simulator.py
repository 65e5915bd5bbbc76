"""A command for `mmsm adapt` that starts in milliseconds: Gillespie runs of a shell of 8 that grows by monomers.

usage: simulator.py BARRIER [LARGEST]      Each of the first three joins costs BARRIER kT, or MMSM_SET_barrier.
"""

import os
import random
import sys
from math import exp

SUBUNITS, ON = 150, 0.05


def off_rates(barrier, largest=8):
    """By size. A whole shell never parts."""
    return {n: ON * (exp(barrier) if n <= 4 else exp(-1.5) * (n < 8)) for n in range(2, largest + 1)}


def simulate(path, frames, seed, start, off):
    draw, by_label = random.Random(seed), {k: [k] for k in range(0 if start else SUBUNITS)}
    if start:
        with open(start) as rows:
            for row in list(rows)[1:]:
                _, subunit, label = row.split(",")[:3]
                by_label.setdefault(int(label), []).append(int(subunit))
    pools = {n: [own for own in by_label.values() if len(own) == n] for n in (1, *off)}

    def take(size):
        return pools[size].pop(draw.randrange(len(pools[size])))

    with open(path, "w") as out:
        out.write("frame,subunit,cluster\n")
        for frame in range(frames):
            out.writelines(f"{frame},{k},{own[0]}\n" for pool in pools.values() for own in pool for k in own)
            left = 1.0
            while True:
                rates = {n: ON * len(pools[1]) * (len(pools[n - 1]) - (n == 2)) / SUBUNITS for n in off}
                rates |= {-n: rate * len(pools[n]) for n, rate in off.items()}
                if (left := left - draw.expovariate(sum(rates.values()) + 1e-30)) < 0:
                    break
                (size,) = draw.choices(list(rates), list(rates.values()))
                if size > 0:
                    pools[size].append(take(size - 1) + take(1))
                    continue
                members = take(-size)
                pools[1].append([members.pop(draw.randrange(-size))])
                pools[-size - 1].append(members)


if __name__ == "__main__":
    given = os.environ
    rates = off_rates(float(given.get("MMSM_SET_barrier", sys.argv[1])), *map(int, sys.argv[2:]))
    simulate(given["MMSM_OUTPUT"], int(given["MMSM_FRAMES"]), int(given["MMSM_SEED"]), given["MMSM_START"], rates)
