#!/usr/bin/python3
"""Prints the T=3 triangle as a LAMMPS molecule file, or with "capsid" a dump of 60 in their shell."""

import itertools
import sys

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

GOLDEN = (1 + 5**0.5) / 2
LONG_SIDE = 3.35
# Facing sites sit at the minimum of their Lennard-Jones potential.
HALF_GAP = 2 ** (1 / 6) / 2
LAYERS = (-0.6, 0.0, 0.6)
# By side, and then along it. Sides 1 and 2 meet at the pentamer's centre; 4 binds 7, 5 binds 6, 2 binds 3.
MIDDLE_TYPES = ((1, 4, 1, 1, 5), (1, 2, 1, 1, 3), (1, 6, 1, 1, 7))


def signed_cycles(*point: float) -> Points:
    signed = np.array(list(itertools.product(*({value, -value} for value in point))), dtype=float)
    cycles: Points = np.unique(np.vstack([np.roll(signed, turn, axis=1) for turn in range(3)]), axis=0)
    return cycles


def faces() -> list[Points]:
    """Of the pentakis dodecahedron: the apex, then the two other corners anticlockwise."""
    corners = np.vstack([signed_cycles(1, 1, 1), signed_cycles(0, 1 / GOLDEN, GOLDEN)])
    found = []
    for apex in signed_cycles(0, GOLDEN, 1) * (3 * GOLDEN + 12) / 19:
        for first, second in itertools.permutations(corners[corners @ apex > 2], 2):
            face = np.array([apex, first, second])
            if np.linalg.norm(first - second) < 1.3 and np.linalg.det(face) > 0:
                found.append(face)
    return found


def sites(face: Points) -> list[tuple[int, Points]]:
    """Three rings of sites, whose sides lean in toward the capsid's centre."""
    sides = np.linalg.norm(np.roll(face, -1, axis=0) - np.roll(face, 1, axis=0), axis=1)
    centre = sides @ face / sides.sum()
    inradius = np.linalg.norm(np.cross(face[1] - face[0], face[2] - face[0])) / sides.sum()
    depth = np.linalg.norm(centre)
    inset = HALF_GAP * np.hypot(depth, inradius) / depth
    scale = LONG_SIDE / sides[0] + inset / inradius
    found = []
    for height in LAYERS:
        outward = scale + height / depth
        ring = centre * outward + (face - centre) * (outward - inset / inradius)
        for side, place in itertools.product(range(3), range(5)):
            kind = MIDDLE_TYPES[side][place] if height == 0 else 1
            found.append((kind, ring[side] + (ring[(side + 1) % 3] - ring[side]) * place / 5))
    return found


def print_molecule() -> None:
    own = sites(faces()[0])
    middle = np.mean([position for _, position in own], axis=0)
    print(f"# T=3 triangle\n\n{len(own)} atoms\n\nCoords\n")
    for number, (_, position) in enumerate(own, 1):
        print(number, *np.round(position - middle, 5))
    print("\nTypes\n")
    for number, (kind, _) in enumerate(own, 1):
        print(number, kind)


def print_capsid() -> None:
    rows = [(body, kind, *position) for body, face in enumerate(faces(), 1) for kind, position in sites(face)]
    print(f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS pp pp pp")
    print("0 40\n" * 3 + "ITEM: ATOMS id mol type xu yu zu")
    for number, row in enumerate(rows, 1):
        print(number, *row)


if __name__ == "__main__":
    print_capsid() if sys.argv[1:] == ["capsid"] else print_molecule()
