"""libRoadRunner on our SBML beside `mmsm propagate`: the same yields, and both times."""

import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

import roadrunner
from timing import best_of, report

# isort: split
from harness import BUILD, PENTAGONS, ROOT, mmsm, output

os.environ["MULTIMSM_LIBRARY"] = str(BUILD / "lib/libmultimsm.so")
sys.path.insert(0, str(ROOT / "bindings/python/src"))
import multimsm


def compare(name, model, target, steps):
    solve = ("propagate", model, "--steps", steps, "--points", 201, "--show", target, "--threads", 1)
    exact = mmsm(*solve, "--exact")
    ours, our_error = best_of(lambda: mmsm(*solve), 3), abs(mmsm(*solve)[target] - exact[target]).max()
    loaded = multimsm.Model.load(model)
    solving = best_of(lambda: multimsm.propagate(loaded, steps=steps, points=201).yields(target), 3)
    file = str(model.with_suffix(".xml"))
    mmsm("sbml", model, "--show", target, "-o", file)

    start = time.perf_counter()
    runner = roadrunner.RoadRunner(file)
    loading = time.perf_counter() - start
    errors = []

    def simulate():
        runner.reset()
        yields = runner.simulate(0, exact["time"][-1], 201, [f"yield_{target}"])[:, 0]
        errors.append(abs(yields - exact[target]).max())

    theirs = best_of(simulate, 2)
    assert max(our_error, *errors) < 1e-4, (our_error, errors)
    work = f"A mass-action solve, {name}, {len(mmsm('reactions', model).rows):,} reactions, off by {our_error:.0e}"
    report(work, solving, f"libRoadRunner on our SBML, off by {max(errors):.0e}", theirs, "s")
    report("The same, from the file on", ours, "libRoadRunner, which compiles the model", loading + theirs, "s")


def main(folder):
    # Making an attribute of each stoichiometry takes a time that grows as the square of the reactions.
    roadrunner.Config.setValue(roadrunner.Config.ROADRUNNER_DISABLE_PYTHON_DYNAMIC_PROPERTIES, True)
    multimsm.configure(threads=1, progress=False)
    warnings.simplefilter("ignore", multimsm.MultiMSMWarning)
    mmsm("build", PENTAGONS / "histories", "--estimator", "mass-action", "-o", folder / "pentagons.mmm")
    compare("pentagons", folder / "pentagons.mmm", "n12", 4000)
    if "--long" in sys.argv:
        output(BUILD / "bin/t3_kinetic", 20, 3000, folder / "t3.mmh")
        mmsm("build", folder / "t3.mmh", "--estimator", "mass-action", "--prune", 3, "-o", folder / "t3.mmm")
        compare("T=3", folder / "t3.mmm", "n60", 48_000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
