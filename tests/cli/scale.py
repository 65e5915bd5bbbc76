"""Runs with large clusters, as wide cluster tables."""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp


def write_wide(path, frames):
    """A wide cluster table: a row per frame, a column per subunit."""
    with open(path, "w") as out:
        print(",".join(f"s{i}" for i in range(len(frames[0]))), file=out)
        for labels in frames:
            print(",".join(map(str, labels.tolist())), file=out)


def fibres(folder, length=1000, runs=10, frames=200):
    """Some 12 fibres per run nucleate as dimers, and grow by monomers to about `length`."""
    subunits, rate = 13 * length, 6 * length / frames
    for run in range(runs):
        rng = np.random.default_rng(run)
        free, grown, rows = list(rng.permutation(subunits)), [], []
        for _ in range(frames):
            labels = np.arange(subunits)
            for fibre in grown:
                labels[fibre] = fibre[0]
            rows.append(labels)
            for fibre in grown:
                gain = rng.poisson(rate * len(free) / subunits) - rng.poisson(rate * 0.1)
                for _ in range(min(gain, len(free))):
                    fibre.append(free.pop(rng.integers(len(free))))
                for _ in range(min(-gain, len(fibre) - 2)):
                    free.append(fibre.pop())
            grown += [[free.pop(), free.pop()] for _ in range(rng.poisson(50 / frames * (len(free) / subunits) ** 2))]
        write_wide(Path(folder, f"{run}.csv"), rows)


def fibre_monomers(steps, frames=200):
    """n1 of `fibres` in the bulk, for any great length."""

    def change(_, state):
        free, count = state
        return [-count * 6 / 13 / frames * (free - 0.1), 50 / frames * free**2]

    return solve_ivp(change, (0, max(steps)), [1, 0], t_eval=steps, rtol=1e-8).y[0]


def droplets(folder, subunits=1000, runs=10, frames=200):
    """Coalescence with a constant kernel. Exactly, n1 = (1 + t * subunits / (3 * frames))**-2."""
    for run in range(runs):
        rng = np.random.default_rng(run)
        labels, alive, rows = np.arange(subunits), list(range(subunits)), []
        for _ in range(frames):
            rows.append(labels.copy())
            left = 1.0
            while len(alive) > 1 and (left := left - rng.exponential(3 * frames / (len(alive) * (len(alive) - 1)))) > 0:
                gone = alive.pop(rng.integers(len(alive)))
                labels[labels == gone] = alive[rng.integers(len(alive))]
        write_wide(Path(folder, f"{run}.csv"), rows)
