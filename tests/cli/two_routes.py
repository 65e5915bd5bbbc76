"""A reversible chain with two routes to its target and a trap, and its reactive flux by dense algebra."""

import numpy as np
from harness import mmsm
from scipy.io import mmwrite
from scipy.sparse import coo_matrix


class TwoRoutes:
    """A label ends in 10 for the first route, 20 for the second and 30 for the trap, plus the isomer."""

    def __init__(self, seed, length=8, isomers=3):
        random = np.random.default_rng(seed)
        inner = [(n, route + k) for n in range(2, length + 2) for route in (10, 20) for k in range(isomers)]
        self.states = [(1, 0), (length + 2, 99), (length // 2 + 2, 30), *inner]
        self.labels = [f"n{n}_{kind}" for n, kind in self.states]
        barrier = [4 * np.sin(np.pi * (n - 1) / (length + 1)) for n, _ in inner]
        energies = np.r_[0, -2, -3, barrier + random.normal(0, 0.4, len(inner))]
        speed = np.zeros((len(energies),) * 2)
        for i, (n, kind) in enumerate(self.states):
            for j, (m, other) in enumerate(self.states):
                ends = n == 1 or m == length + 2
                if m == n + 1 and 30 not in (kind, other) and (ends or kind // 10 == other // 10):
                    speed[i, j] = random.uniform(0.5, 1.5)
                elif m == n and kind < other and (kind // 10 == other // 10 or (kind, other) == (10, 30)):
                    speed[i, j] = 3 if other < 30 else 0.02
        rates = (speed + speed.T) * np.minimum(1, np.exp(energies[:, None] - energies)) / 20
        self.matrix = rates + np.diag(1 - rates.sum(1))
        self.stationary = np.exp(-energies) / np.exp(-energies).sum()

    def net_flux(self):
        """As shares of the total. The chain is reversible, so the backward committor is 1 less the forward one."""
        forward = np.r_[0, 1, np.linalg.solve(np.eye(len(self.states) - 2) - self.matrix[2:, 2:], self.matrix[2:, 1])]
        flux = (self.stationary * (1 - forward))[:, None] * self.matrix * forward
        return (flux - flux.T) / flux[0].sum()

    def network(self):
        """Ours, long after the chain has settled: each state's group, and the share between each two groups."""
        with open("states.csv", "w") as out:
            print("state", *self.labels, sep="\n", file=out)
        mmwrite("chain.mtx", coo_matrix(self.matrix), precision=17, symmetry="general")
        mmsm("build", "--states", "states.csv", "--matrix", "chain.mtx", "-o", "chain")
        asked = ("tpt", "chain", "--steps", 1e10, "--target", self.labels[1], "--clusterise", "none", "--table")
        groups, edges = mmsm(*asked, "groups"), mmsm(*asked, "network")
        names = groups.texts("group")
        places = {label: k for k, states in enumerate(groups.texts("states")) for label in states.split()}
        shares = np.zeros((len(names),) * 2)
        for row in edges.rows:
            shares[names.index(row["from"]), names.index(row["to"])] = row["share"]
        return np.array([places[label] for label in self.labels]), shares, groups
