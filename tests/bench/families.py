"""Two families of systems with known answers that played no part in any tuning, scored as the zoo's are.

usage: families.py ZOO MMSM, where ZOO is the folder of the zoo.
"""

import sys
from importlib.machinery import SourceFileLoader

import numpy as np

sys.path.insert(0, sys.argv[1])
score = SourceFileLoader("score", f"{sys.argv[1]}/score").load_module()
System = score.zoo.System


def rings(seed: int) -> System:
    """Chains of any length join end to end, and close for good at eight. Long ones trap mass, and bonds flicker."""
    random = np.random.default_rng(seed)
    system, opening = System((7, 8), flicker=random.uniform(0, 0.1)), random.uniform(0.1, 0.5)
    system.bonds = {(8,): 8}
    for i in range(1, 5):
        for j in range(i, 9 - i):
            on = np.exp(random.normal(0, 0.2)) / np.sqrt(i * j) / (1 + (i == j))
            system.join((i,), (j,), on, on * opening * (1e-3 if i + j == 8 else 3))
    return system


def dimer_shell(seed: int) -> System:
    """Monomers pair up, and only the pairs build a shell of 20, after a nucleus of three."""
    random = np.random.default_rng(seed)
    system, energy = System((20, 20)), random.uniform(2.3, 2.8)
    system.join((1,), (1,), 0.3, 0.3 * random.uniform(0.5, 2))
    for pairs, contacts in enumerate([1, 1, 2, 2, 2, 2, 3, 3, 4], 1):
        on = np.exp(random.normal(0, 0.25))
        system.join((2,), (2 * pairs,), on, on * np.exp(3.2 - contacts * energy))
    return system


if __name__ == "__main__":
    rows = score.rows(sys.argv[2], {"rings": rings, "dimer_shell": dimer_shell}, range(1, 11), 10, ["answer.csv"])
    print(score.pd.DataFrame({name: score.summary(own) for name, own in rows.groupby("family")}).T.round(3).to_string())
