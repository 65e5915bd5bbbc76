"""Particles with orientations, written in each format, and their bonds by brute force."""

from dataclasses import dataclass

import gsd.hoomd
import numpy as np
from harness import clusters
from numpy.typing import NDArray
from scenes import write_gsd
from scipy.spatial.transform import Rotation

SIDE = 5.0
# Of octahedra/patchy.gsd and octahedra/rigid.gsd.
WAYS = ((1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1))
PATCHES = [word for way in WAYS for word in ("--patch", "A", "p", *way, np.degrees(0.42))]
SITES = [word for way in WAYS for word in ("--site", "C", "P", *(0.42 * np.array(way) / 2**0.5))]


def bond_counts(*arguments):
    return [sum(int(label.split("_")[1]) * n for label, n in frame.items()) for frame in clusters(*arguments)]


def logged_bonds(frames):
    """Each bond has the same energy, which the frame with the fewest does not give away: it is found from all."""
    energies = np.array([-next(v for k, v in frame.log.items() if k.endswith("pair_energy"))[0] for frame in frames])
    steps = np.diff(np.unique(energies.round(6)))
    return list((energies / steps.min()).round())


@dataclass
class Bodies:
    step: int
    centres: NDArray[np.float64]
    turns: Rotation

    @property
    def quaternions(self):
        """With w first."""
        return np.roll(self.turns.as_quat(), 1, axis=1)

    def lines(self, shift=0):
        """From each centre to each other, by the nearest image."""
        apart = (self.centres + shift)[None] - (self.centres + shift)[:, None]
        return apart - SIDE * np.round(apart / SIDE)

    def facing(self, way, degrees):
        lines = self.lines()
        along = np.einsum("ijk,ik->ij", lines, self.turns.apply(way / np.linalg.norm(way)))
        return along > np.linalg.norm(lines, axis=2) * np.cos(np.radians(degrees))

    def twists(self, reference):
        """In degrees."""
        unit = self.lines() / (np.linalg.norm(self.lines(), axis=2, keepdims=True) + 1e-30)
        own = self.turns.apply(reference)
        a, b = (v - unit * np.sum(v * unit, axis=2, keepdims=True) for v in (own[:, None], own[None]))
        return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=2), np.sum(a * b, axis=2)))

    def rows(self, *columns, start=""):
        return "".join(start.format(i + 1) + " ".join(map(str, row)) + "\n" for i, row in enumerate(np.hstack(columns)))

    def dump(self, names="quatw quati quatj quatk"):
        bounds = f"{-SIDE / 2} {SIDE / 2}\n" * 3
        head = f"ITEM: TIMESTEP\n{self.step}\nITEM: NUMBER OF ATOMS\n{len(self.centres)}\nITEM: BOX BOUNDS pp pp pp\n"
        atoms = self.rows(self.centres, self.quaternions, start="{} 1 A ")
        return f"{head}{bounds}ITEM: ATOMS id type element x y z {names}\n{atoms}"

    def xyz(self):
        """As OVITO writes it, with w last."""
        keys = f'Lattice="{SIDE} 0 0 0 {SIDE} 0 0 0 {SIDE}" Properties=species:S:1:pos:R:3:orientation:R:4'
        return f"{len(self.centres)}\n{keys}\n" + self.rows(self.centres, self.turns.as_quat(), start="A ")

    def oxdna(self):
        axes = self.turns.apply([1, 0, 0]), self.turns.apply([0, 0, 1]), np.zeros((len(self.centres), 6))
        return f"t = {self.step}\nb = {SIDE} {SIDE} {SIDE}\nE = 0 0 0\n" + self.rows(self.centres, *axes)

    def gsd(self):
        frame = gsd.hoomd.Frame() if hasattr(gsd.hoomd, "Frame") else gsd.hoomd.Snapshot()
        frame.configuration.step, frame.configuration.box = self.step, [SIDE] * 3 + [0] * 3
        frame.particles.N, frame.particles.position = len(self.centres), self.centres
        frame.particles.orientation = self.quaternions
        return frame


def tumbling(seed, frames=6, count=90):
    random = np.random.default_rng(seed)
    centres, turns = SIDE * random.random((count, 3)), Rotation.random(count, random_state=seed)
    for step in range(frames):
        centres = centres + random.normal(0, 0.04, centres.shape)
        turns = Rotation.from_rotvec(random.normal(0, 0.15, centres.shape)) * turns
        yield Bodies(100 * step, centres % SIDE - SIDE / 2, turns)


def saved_gsd(path, frames):
    write_gsd(path, [frame.gsd() for frame in frames])
    return path
