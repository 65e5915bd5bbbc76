"""A shell of the zoo as a simulation, and a twin of it as the experiment."""

import sys
from pathlib import Path

import numpy as np
from harness import ROOT, mmsm

sys.path.insert(0, str(ROOT / "tests/bench/zoo"))
import zoo

ENERGY = 2.3
MEASURED = (0.5, 1.0, 2.0)

# Carlson and Nolen (J. Mol. Biol., 2025) give the growth, in µM and seconds.
ACTIN = """reaction,rate,sizes
4 n1 -> n4,{},
n1 + n(j) -> n(j+1),12.9,j>=4
n(j) -> n1 + n(j-1),2.2,j>=5
"""


def signal_of(system, times, concentration, name="scattering"):
    species = system.tables()[0]
    sizes = np.array([sum(own) for own in species])
    start = concentration * np.array([system.start.get(own, 0.0) for own in species])
    weights = {"scattering": sizes**2, "bound": sizes * (sizes > 1), "n12": sizes * (sizes == 12)}[name]
    return system.solve(np.asarray(times, float), start) @ weights / concentration


def write_curves(path, curves):
    """`curves` has the concentration, the times and the signals of each."""
    rows = [f"{c},{t},{y}" for c, times, signals in curves for t, y in zip(times, signals)]
    Path(path).write_text("\n".join(["concentration,time,signal", *rows, ""]))


class Twin:
    """It is `slower` by a factor, binds `stronger` by some kT, and its instrument has a `scale`."""

    def __init__(self, seed):
        self.seed, self.random = seed, np.random.default_rng(seed + 500)
        self.slower, self.stronger = 10 ** self.random.uniform(0.3, 2), self.random.uniform(0.1, 0.5)
        self.scale = 10 ** self.random.uniform(-1, 3)
        self.simulated, self.system = zoo.shell(seed, ENERGY), zoo.shell(seed, ENERGY + self.stronger)
        self.frame_time = self.simulated.run_length(0.3) / zoo.FRAMES
        self.span = self.slower * self.system.run_length(0.85)

    def build(self, simulator, folder, *options, runs=10):
        paths = [Path(folder, f"{run}.csv") for run in range(runs)]
        for run, path in enumerate(paths):
            self.simulated.simulate(simulator, path, self.frame_time, 1000 * self.seed + run)
        model = Path(folder, "shell.mmm")
        settings = ["--volume", zoo.SUBUNITS, "--frame-time", self.frame_time, "--estimator", "reactions"]
        mmsm("build", *paths, *settings, *options, "-o", model)
        return model

    def signal(self, times, concentration, name="scattering"):
        return signal_of(self.system, np.asarray(times) / self.slower, concentration, name)

    def curves(self, readings=60, noise=0.02):
        times = np.linspace(0, self.span, readings + 1)[1:]
        clean = [self.scale * self.signal(times, concentration) for concentration in MEASURED]
        spread = noise * np.max(clean)
        return [(c, times, own + self.random.normal(0, spread, readings)) for c, own in zip(MEASURED, clean)]

    @property
    def truth(self):
        return {"time_unit": self.slower, "bond_energy": self.stronger, "scale": self.scale}


def other_curves(family, seed, noise=0.02):
    """Scattering by another mechanism."""
    system, random = family(seed), np.random.default_rng(seed)
    times = np.linspace(0, system.run_length(0.85), 61)[1:]
    clean = [signal_of(system, times, concentration) for concentration in MEASURED]
    return [(c, times, own + random.normal(0, noise * np.max(clean), len(times))) for c, own in zip(MEASURED, clean)]
