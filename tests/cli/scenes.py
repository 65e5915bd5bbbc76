"""Random frames, their clusters by brute force, and writers that share nothing with our readers."""

import itertools
from collections import Counter

import gsd.hoomd
import numpy as np
from scipy.sparse.csgraph import connected_components

CUTOFF = 1.0


class Scene:
    """Two-site molecules in a tilted box whose corner is not at the origin."""

    def __init__(self, seed, molecules=25, tilts=(1.7, -1.1, 0.9), periodic=(True,) * 3, flat=False):
        random = np.random.default_rng(seed)
        xy, xz, yz = (tilts[0], 0, 0) if flat else tilts
        self.edges = np.array([[6.0, 0, 0], [xy, 9.0 if flat else 5.0, 0], [xz, yz, 4.0]])
        self.origin = np.array([-2.0, 3.0, 0 if flat else 11.0])
        self.periodic = periodic
        self.fractions = random.random((2 * molecules, 3)) * (1, 1, not flat)
        self.molecules = np.tile(np.arange(molecules), 2)
        self.images = random.integers(-2, 3, (2 * molecules, 3)) * periodic * (1, 1, not flat)
        self.row_order = random.permutation(2 * molecules)

    def positions(self):
        return self.origin + self.fractions @ self.edges

    def clusters(self):
        shifts = itertools.product(*[range(-2, 3) if wraps else [0] for wraps in self.periodic])
        apart = self.positions()[:, None] - self.positions()
        close = np.any([np.linalg.norm(apart + np.dot(s, self.edges), axis=2) < CUTOFF for s in shifts], axis=0)
        member = np.eye(self.molecules.max() + 1)[self.molecules]
        bonded = np.triu(member.T @ close @ member > 0, 1)
        count, labels = connected_components(bonded, directed=False)
        return dict(Counter(f"n{(labels == c).sum()}_{bonded[labels == c].sum()}" for c in range(count)))

    def box_text(self, general):
        flags = " ".join("pp" if wraps else "fs" for wraps in self.periodic)
        if general:
            rows = [[*edge, corner] for edge, corner in zip(self.edges, self.origin)]
            head = f"abc origin {flags}"
        else:
            corners = self.origin + np.array(list(itertools.product((0, 1), repeat=3))) @ self.edges
            rows = zip(corners.min(0), corners.max(0), (self.edges[1, 0], *self.edges[2, :2]))
            head = f"xy xz yz {flags}"
        return f"ITEM: BOX BOUNDS {head}\n" + "".join(" ".join(f"{v:.17g}" for v in row) + "\n" for row in rows)

    def dump(self, step=0, style="", general=False, axes="xyz", name=("type", "1"), extra=()):
        values = self.fractions + (self.images if "u" in style else 0)
        if "s" not in style:
            values = self.origin + values @ self.edges
        lines = [
            f"{3 * i + 5} {name[1]} {self.molecules[i] + 1} " + " ".join(f"{v:.14g}" for v in values[i][: len(axes)])
            for i in self.row_order
        ] + list(extra)
        return (
            f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(lines)}\n{self.box_text(general)}"
            f"ITEM: ATOMS id {name[0]} mol {' '.join(axis + style for axis in axes)}\n" + "\n".join(lines) + "\n"
        )

    def snapshot(self, step=0, floppy=False, flat=False):
        frame = getattr(gsd.hoomd, "Frame", None) or gsd.hoomd.Snapshot
        frame = frame()
        (lx, _, _), (xy, ly, _), (xz, yz, lz) = self.edges
        frame.configuration.step = step
        frame.configuration.dimensions = 2 if flat else 3
        frame.configuration.box = [lx, ly, 0 if flat else lz, xy / ly, xz / lz, yz / lz]
        frame.particles.N = len(self.molecules)
        frame.particles.types = ["E"]
        frame.particles.body = -2 - self.molecules if floppy else self.molecules
        frame.particles.position = (self.fractions - (0.5, 0.5, 0 if flat else 0.5)) @ self.edges
        return frame


def write_gsd(path, frames):
    with gsd.hoomd.open(str(path), "w" if hasattr(gsd.hoomd, "Frame") else "wb") as file:
        file.extend(frames)
