"""Size classes against closed forms; fibres of growing length; and `simulate` beside libRoadRunner's Gillespie."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import roadrunner
from timing import best_of, report

# isort: split
import closed_forms
import scale
from harness import MMSM, mmsm, read


def built(table, *options):
    Path("rates.csv").write_text(table)
    return mmsm("build", "--reactions", "rates.csv", *options, "-o", "model")


def closed_form(case):
    known = case(1_000_000)
    built(known.table)

    def solve(show):
        return mmsm("propagate", "model", "--at", known.steps, "--show", show, "--threads", 1)

    mean, mass = closed_forms.errors_of(known, solve)
    work = f"`{case.__name__}` to a million; mean off by {mean:.1e}, mass fractions by {mass:.1e}"
    report(work, best_of(lambda: solve("sizes"), 3), "a second", 1, "s")


def fibres(length):
    Path(folder := f"fibres-{length}").mkdir()
    scale.fibres(folder, length)
    start = time.perf_counter()
    with subprocess.Popen(
        [MMSM, "run", folder, "--volume", "1000", "--steps", "2000", "-o", "out"], stdout=subprocess.DEVNULL
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    assert status == 0
    answer, means, seen = (read(f"out/{name}.csv") for name in ("answer", "aggregation-answer", "aggregation-observed"))
    gap = abs(np.interp(seen["step"], answer["step"], answer["n1"]) - seen["free_fraction"]).max()
    ratio = np.interp(seen["step"][-1], means["step"], means["weight_mean"]) / seen["weight_mean"][-1]
    sizes = [sum(path.stat().st_size for path in Path(own).rglob("*")) / 1e6 for own in (folder, "out")]
    print(
        f"Fibres of {length}: {sizes[0]:.0f} MB in, {sizes[1]:.1f} MB out, {seconds:.1f} s,",
        f"{usage.ru_maxrss / 1000:.0f} MB;",
        f"n1 off by {gap:.3f}, {answer['n1'][-1]:.3f} at the end; weight mean times {ratio:.2f};",
        f"trusted: {answer['trusted'].all()}",
        file=sys.stderr,
    )


def gillespie(subunits=600, steps=2000):
    """All the joins and splits up to size 45, which are 1,012 reactions."""
    rules = f"{closed_forms.JOIN},1,(i*j)^-0.3,\n{closed_forms.SPLIT},0.02,(i*j)^-0.3,\n"
    built(closed_forms.HEADER + rules, "--largest", 45)
    mmsm("sbml", "model", "--show", "n1", "-o", "model.xml")
    # In a box of this size, a concentration over c0 is a number of clusters over the subunits.
    text = Path("model.xml").read_text()
    Path("model.xml").write_text(text.replace('size="1" units', f'size="{subunits}" units'))
    roadrunner.Config.setValue(roadrunner.Config.ROADRUNNER_DISABLE_PYTHON_DYNAMIC_PROPERTIES, True)
    runner = roadrunner.RoadRunner("model.xml")
    runner.setIntegrator("gillespie")
    runner.getIntegrator().setValue("variable_step_size", False)
    runner.getIntegrator().setValue("nonnegative", True)
    ends = []

    def theirs():
        runner.reset()
        ends.append(runner.simulate(0, steps, 201, ["[n1]"])[100:].mean())

    options = "simulate", "model", "--subunits", subunits, "--steps", steps, "--threads", 1
    events = mmsm(*options, "--table", "runs")["events"][0]
    ours = best_of(lambda: mmsm(*options, "--show", "n1"), 3)
    seconds = best_of(theirs, 2)
    assert abs(np.mean(ends) / mmsm(*options, "--show", "n1")["n1"][50:].mean() - 1) < 0.2
    work = f"An event of `simulate`, {text.count('<reaction ')} reactions"
    report(work, 1e6 * ours / events, "libRoadRunner's Gillespie on our SBML", 1e6 * seconds / events, "µs")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for one in closed_forms.CASES:
            closed_form(one)
        gillespie()
        for size in (30, 300, 3000) if "--long" in sys.argv else ():
            fibres(size)
