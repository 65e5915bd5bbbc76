"""Small systems with known rates: stochastic runs as cluster tables, and their rate equations."""

import bisect
import itertools
import random
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp


class Network:
    """Species are makeups, such as (2, 1). A join is (a, b, on, off), per frame at total concentration 1."""

    def __init__(self, joins, bonds=None):
        self.joins = [(a, b, tuple(x + y for x, y in zip(a, b)), on, off) for a, b, on, off in joins]
        self.species = sorted({own for join in self.joins for own in join[:3]}, key=lambda own: (sum(own), own))
        self.sizes = np.array([sum(own) for own in self.species])
        self.bonds = bonds or {own: sum(own) - 1 for own in self.species}

    def start(self, *amounts):
        return np.array([np.dot(own, amounts) if sum(own) == 1 else 0.0 for own in self.species])

    def solve(self, start, frames):
        """Number concentrations."""
        a, b, c = (np.array([self.species.index(join[k]) for join in self.joins]) for k in range(3))
        on, off = (np.array([join[k] for join in self.joins]) for k in (3, 4))

        def change(_, x):
            net = on * x[a] * x[b] - off * x[c]
            return sum(sign * np.bincount(own, net, len(x)) for sign, own in ((-1, a), (-1, b), (1, c)))

        return solve_ivp(change, (0, frames), start, "LSODA", rtol=1e-8, atol=1e-12).y[:, -1]

    def mass(self, concentrations, size):
        return concentrations @ (self.sizes * (self.sizes == size)) / (concentrations @ self.sizes)

    def simulate(self, path, numbers, frames, seed):
        """Gillespie's method, in a box whose volume is the number of subunits."""
        draw, volume = random.Random(seed), sum(numbers)
        kinds = [kind for kind, number in enumerate(numbers) for _ in range(number)]
        pools = {own: [] for own in self.species}
        for subunit, kind in enumerate(kinds):
            pools[tuple(int(k == kind) for k in range(len(numbers)))].append([subunit])

        def take(own):
            return pools[own].pop(draw.randrange(len(pools[own])))

        typed = len(numbers) > 1
        rows, time = ["frame,subunit,cluster,bonds" + ",type" * typed], 0.0
        for frame in range(frames):
            while True:
                rates = []
                for a, b, c, on, off in self.joins:
                    rates += [on * len(pools[a]) * (len(pools[b]) - (a == b)) / volume, off * len(pools[c])]
                sums = list(itertools.accumulate(rates))
                time += draw.expovariate(sums[-1] + 1e-30)
                if time > frame:
                    time = frame
                    break
                event = bisect.bisect(sums, draw.random() * sums[-1])
                a, b, c = self.joins[event // 2][:3]
                if event % 2 == 0:
                    pools[c].append(take(a) + take(b))
                    continue
                members = take(c)
                draw.shuffle(members)
                piece = [m for kind, count in enumerate(a) for m in [m for m in members if kinds[m] == kind][:count]]
                pools[a].append(piece)
                pools[b].append([m for m in members if m not in piece])
            for own, clusters in pools.items():
                for members in clusters:
                    rows += [
                        f"{frame},{m},{members[0]},{self.bonds[own]}" + f",{'ABC'[kinds[m]]}" * typed for m in members
                    ]
        Path(path).write_text("\n".join(rows) + "\n")


A, B, AB = (1, 0), (0, 1), (1, 1)
# A ring of two A and two B. Both ways around give the same free energy, as detailed balance needs.
RING = Network(
    [(A, B, 0.05, 0.05), (A, AB, 0.06, 0.03), (B, AB, 0.03, 0.015), (B, (2, 1), 0.05, 0.004), (A, (1, 2), 0.1, 0.008)]
)

GAINS = [1, 1, *[3] * 12, 5]


def shell(energy):
    """A shell of 16 that grows by monomers. Weak bonds nucleate nothing, and strong ones too much."""
    joins = [((1,), (n,), 0.2, 0.2 * np.exp(4.2 - gain * energy)) for n, gain in enumerate(GAINS, 1)]
    return Network(joins, {(n,): sum(GAINS[: n - 1]) for n in range(1, 17)})


def shell_yield(protocol, frames, concentration=1):
    """Under rows of a step, an energy and optionally the share of the subunits that is fed then."""
    state = shell(0).start(0)
    for row, end in zip(protocol, [row[0] for row in protocol[1:]] + [frames]):
        state[0] += concentration * (row[2] if len(row) > 2 else row[0] == 0)
        state = shell(row[1]).solve(state, end - row[0])
    return shell(0).mass(state, 16)
