"""Molecules in motion, written in each format from its description, and their clusters by brute force."""

import itertools
import struct
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

TILTED = np.array([[6.0, 0, 0], [1.5, 5.0, 0], [-1.25, 0.75, 4.0]])
NAMES = ("H", "T", "T")
CUTOFF = 0.6003
TAILS = ("--bond", "T", "T", CUTOFF)
ANY = ("--bond", "*", "*", CUTOFF)


@dataclass
class Shot:
    """A frame of molecules of three beads. Every format keeps its three decimals."""

    positions: NDArray[np.float64]
    edges: NDArray[np.float64]
    step: int

    @property
    def time(self) -> float:
        return self.step / 50

    def close(self, periodic: bool = True) -> NDArray[np.bool_]:
        apart = self.positions[:, None] - self.positions
        if periodic:
            apart -= np.round(apart @ np.linalg.inv(self.edges)) @ self.edges
        return np.linalg.norm(apart, axis=2) < CUTOFF

    def clusters(self, molecules: bool = True, periodic: bool = True) -> dict[str, int]:
        """Of molecules by their tails, or of all beads."""
        rows = np.arange(len(self.positions))
        member = np.eye(len(rows) // 3)[rows // 3] * (rows % 3 > 0)[:, None] if molecules else np.eye(len(rows))
        return states_of(member.T @ self.close(periodic) @ member > 0)

    def cell(self) -> list[float]:
        lengths = np.linalg.norm(self.edges, axis=1)
        unit = self.edges / lengths[:, None]
        return [*lengths, *(np.degrees(np.arccos(unit[i] @ unit[j])) for i, j in ((1, 2), (0, 2), (0, 1)))]

    def gro(self) -> str:
        atoms = "".join(
            f"{i // 3 + 1:5}SURF {NAMES[i % 3]:>5}{i + 1:5}{x:8.3f}{y:8.3f}{z:8.3f}\n"
            for i, (x, y, z) in enumerate(self.positions)
        )
        box = "".join(
            f"{self.edges[i, j]:10.5f}" for i, j in zip((0, 1, 2, 0, 0, 1, 1, 2, 2), (0, 1, 2, 1, 2, 0, 2, 0, 1))
        )
        return f"beads t= {self.time:.5f} step= {self.step}\n{len(self.positions)}\n{atoms}{box}\n"

    def pdb(self) -> str:
        atoms = "".join(
            f"ATOM  {i + 1:5} {NAMES[i % 3]:^4} SUR A{i // 3 + 1:4}    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00\n"
            for i, (x, y, z) in enumerate(self.positions)
        )
        cell = "CRYST1{:9.5f}{:9.5f}{:9.5f}{:7.3f}{:7.3f}{:7.3f} P 1\n".format(*self.cell())
        return f"TITLE     t= {self.time} step= {self.step}\n{cell}MODEL        1\n{atoms}TER\nENDMDL\n"

    def xyz(self, extended: bool = True) -> str:
        lattice = " ".join(map(str, self.edges.flat))
        keys = f'Lattice="{lattice}" Properties=species:S:1:pos:R:3:mol:I:1 Time={self.time} step={self.step}'
        atoms = "".join(
            f"{NAMES[i % 3]} {x} {y} {z}" + f" {i // 3}" * extended + "\n" for i, (x, y, z) in enumerate(self.positions)
        )
        return f"{len(self.positions)}\n{keys if extended else 'a frame'}\n{atoms}"

    def dump(self, rows: NDArray[np.int64] | None = None, molecules: bool = True) -> str:
        rows = np.arange(len(self.positions))[::-1] if rows is None else rows
        box = "".join(f"{x} {y} {z} 0\n" for x, y, z in self.edges)
        atoms = "".join(
            f"{i + 1} {min(i % 3, 1) + 1} {NAMES[i % 3]} "
            + f"{i // 3 + 1} " * molecules
            + "{} {} {}\n".format(*self.positions[i])
            for i in rows
        )
        return (
            f"ITEM: TIMESTEP\n{self.step}\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS abc origin\n{box}"
            f"ITEM: ATOMS id type element {'mol ' * molecules}x y z\n{atoms}"
        )

    def data(self, molecules: bool = True) -> str:
        count = len(self.positions)
        box = "".join(f"0 {self.edges[k, k]} {axis}lo {axis}hi\n" for k, axis in enumerate("xyz"))
        atoms = [
            f"{i + 1} {(i // 3 + 1) * molecules} {min(i % 3, 1) + 1} {x} {y} {z}\n"
            for i, (x, y, z) in enumerate(self.positions)
        ]
        bonds = "".join(f"{k + 1} 1 {i} {i + 1}\n" for k, i in enumerate(i for i in range(count) if i % 3))
        return (
            f"beads, timestep = {self.step}\n\n{count} atoms\n2 atom types\n"
            f"{count // 3 * 2} bonds\n"
            f"1 bond types\n\n{box}"
            f"{self.edges[1, 0]} {self.edges[2, 0]} {self.edges[2, 1]} xy xz yz\n\n"
            f"Atom Type Labels\n\n1 H\n2 T\n\nAtoms # bond\n\n{''.join(atoms[::-1])}\nBonds\n\n{bonds}"
        )


def states_of(bonded: NDArray[np.bool_]) -> dict[str, int]:
    bonded = np.triu(bonded, 1)
    count, labels = connected_components(bonded, directed=False)
    return dict(Counter(f"n{(labels == c).sum()}_{bonded[labels == c].sum()}" for c in range(count)))


def walk(seed: int, frames: int = 5, molecules: int = 40, pace: float = 0.15, start: Shot | None = None) -> list[Shot]:
    random = np.random.default_rng(seed)
    beads = random.random((molecules, 1, 3)) @ TILTED + np.cumsum(random.normal(0, 0.15, (molecules, 3, 3)), 1)
    shots = [start or Shot(beads.reshape(-1, 3).round(3), TILTED, 0)]
    while len(shots) < frames:
        moved = shots[-1].positions + np.repeat(random.normal(0, pace, (molecules, 3)), 3, axis=0)
        shots.append(replace(shots[-1], positions=moved.round(3), step=shots[-1].step + 100))
    return shots


def dcd(shots: list[Shot], order: str = "<", marker: str = "i", angles: str = "cosines") -> bytes:
    def record(content: bytes) -> bytes:
        return (length := struct.pack(order + marker, len(content))) + content + length

    control = [len(shots), shots[0].step, 100, *[0] * 6, 0.02 / 0.04888821, int(angles != "none"), *[0] * 8, 24]
    parts = [b"CORD" + struct.pack(order + "9if10i", *control), struct.pack(order + "i80s", 1, b"test")]
    parts.append(struct.pack(order + "i", len(shots[0].positions)))
    for shot in shots:
        a, b, c, *degrees = shot.cell()
        alpha, beta, gamma = np.cos(np.radians(degrees)) if angles == "cosines" else degrees
        parts += [struct.pack(order + "6d", a, gamma, b, beta, alpha, c)] * (angles != "none")
        parts += [axis.astype(order + "f4").tobytes() for axis in shot.positions.T]
    return b"".join(map(record, parts))


def save(name: str, content: str | bytes | list[str]) -> str:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else "".join(content).encode())
    return name


def chunks(items: list[Shot], *bounds: int, repeat: int = 0) -> list[list[Shot]]:
    return [items[max(0, a - repeat) : b] for a, b in itertools.pairwise((0, *bounds, len(items)))]
