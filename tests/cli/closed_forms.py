"""Tables of rate constants whose solutions are known, at a weight mean size of about `mean`."""

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.special import gammaln

HEADER = "reaction,rate,factor,sizes\n"
JOIN, SPLIT = "n(i) + n(j) -> n(i+j)", "n(i+j) -> n(i) + n(j)"


@dataclass
class Known:
    table: str
    steps: int
    weight_mean: float
    # The mass fraction in sizes up to each of these.
    up_to: Callable[[np.ndarray], np.ndarray]


def geometric(table, steps, mean):
    chance = (mean - 1) / (mean + 1)
    return Known(HEADER + table, steps, mean, lambda n: 1 - chance**n * (1 + n * (1 - chance)))


def constant_kernel(mean):
    """Smoluchowski, 1916."""
    return geometric(f"{JOIN},{(mean - 1) / 1000},,\n", 1000, mean)


def sum_kernel(mean):
    """Golovin, 1963: the Borel distribution."""
    time = np.log(mean) / 2

    def up_to(sizes):
        n, gone = np.arange(1.0, sizes.max() + 1), -np.expm1(-time)
        return np.cumsum(n * np.exp(-time + (n - 1) * np.log(n * gone) - n * gone - gammaln(n + 1)))[sizes - 1]

    return Known(HEADER + f"{JOIN},{time / 1000},i+j,\n", 1000, mean, up_to)


def dissociation_constant(mean):
    return 4 / (mean**2 - 1)


def isodesmic_by_joins(mean):
    """Chains join end to end and break at any bond, until they are in equilibrium."""
    return geometric(f"{JOIN},2,,\n{SPLIT},{2 * dissociation_constant(mean)},,\n", 30 * mean, mean)


def isodesmic_by_monomers(mean):
    """The same equilibrium, by monomers alone. The sizes then diffuse, which takes their square."""
    on = 1 / dissociation_constant(mean)
    return geometric(f"n1 + n(j) -> n(j+1),{on},,\nn(j+1) -> n1 + n(j),1,,\n", 30 * mean**2, mean)


def oosawa(mean):
    """Dimers nucleate and grow into long fibres, until no monomer is left (Oosawa and Kasai, 1962)."""
    scale = mean / (np.pi - 2)

    def up_to(sizes):
        angle = np.minimum(sizes / scale, np.pi / 2)
        return np.sin(angle) - angle * np.cos(angle)

    return Known(HEADER + f"2 n1 -> n2,{scale**-2},,\nn1 + n(j) -> n(j+1),1,,j>=2\n", 30 * mean, mean, up_to)


CASES = (constant_kernel, sum_kernel, isodesmic_by_joins, isodesmic_by_monomers, oosawa)


def errors_of(known, solve):
    """The relative error of the weight mean, and the largest of a mass fraction. `solve` takes the selectors."""
    ends = np.unique(np.ceil(known.weight_mean * np.array([0.01, 0.1, 0.3, 0.6, 1, 1.25, 2, 4])).astype(int))
    ranges = [f"n1-{end}" for end in ends]
    found = solve(",".join(["scattering", *ranges]))
    return (
        abs(found["scattering"][-1] / known.weight_mean - 1),
        max(abs(found[name][-1] - true) for name, true in zip(ranges, known.up_to(ends))),
    )
