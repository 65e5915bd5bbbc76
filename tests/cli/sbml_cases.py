"""Models and conditions with all that an SBML file must state, and our own yields for them."""

from pathlib import Path

import numpy as np
import pytest
from harness import PENTAGONS, ROOT, mmsm
from reactions import RING

STEPS = [0, 3, 30, 99, 101, 200, 500]
CHANGES = ["--add", "0:0.2", "--add", "100:0.5", "--dilute", "100:3", "--dilute", "100:1.5", "--add", "150:1"]
CASES = {
    "counted": ("counted", []),
    "bridged": ("bridged", ["--concentration", 1.5]),
    "seeded": ("counted", ["--start", "n1_0=0.7,n5_7=0.3", "--concentration", 0.8]),
    "held": ("counted", ["--hold-monomers", "--concentration", 1.2, "--dilute", "100:2"]),
    "changed": ("counted", ["--concentration", 0.7, *CHANGES]),
    "set": ("varied", ["--set", "energy=2.6"]),
    "protocol": ("varied", ["--protocol", "protocol.csv", "--dilute", "100:2"]),
    "mixture": ("mixture", ["--mix", "A=0.2,B=0.9", "--add", "100:A=0.5", "--add", "150:0.3"]),
    "fitted": ("fitted", ["--concentration", 1.5, "--dilute", "100:2"]),
    "classes": ("classes", []),
    "aging": ("aging", ["--concentration", 2]),
}
every_case = pytest.mark.parametrize("case", CASES)


def build(kind):
    if kind == "aging":
        Path("model").write_bytes((ROOT / "tests/formats/v2/aging.mmm").read_bytes())
        assert mmsm("info", "model")["aging"][0] > 0.3
    elif kind == "varied":
        Path("protocol.csv").write_text("step,energy,feed\n0,2.9,0.7\n40,2.1,0\n100,2.6,0.3\n")
        Path("model").write_bytes((ROOT / "tests/formats/v2/elementary.mmm").read_bytes())
    elif kind == "fitted":
        mmsm("build", ROOT / "tests/faults/octahedra/short", "--estimator", "reactions", "--largest", 12, "-o", "model")
        assert min(mmsm("info", "model")[name] for name in ("contact", "fresh_states")) > 0
    elif kind == "classes":
        Path("rates.csv").write_text(
            "reaction,rate,sizes\n2 n1 -> n2,1e-5,\nn1 + n(j) -> n(j+1),1,j>=2\nn(j) -> n1 + n(j-1),0.2,j>=3\n"
        )
        mmsm("build", "--reactions", "rates.csv", "-o", "model")
    elif kind == "mixture":
        RING.simulate("ring.csv", [150, 150], 100, 1)
        mmsm("build", "ring.csv", "--composition", "--estimator", "mass-action", "-o", "model")
    else:
        flags = ["--bridge", 3, "--lag", 3] if kind == "bridged" else []
        mmsm("build", PENTAGONS / "histories", "--estimator", "mass-action", "--prune", 3, *flags, "-o", "model")


def exported(case):
    """Writes model.xml. Gives the times, and what each of its variables must be then."""
    kind, conditions = CASES[case]
    build(kind)
    names = {"n1": "yield_n1", "n2": "yield_n2", "n3-11": "yield_n3_to_11", "n12": "yield_n12", "total": "total"}
    flags = ["model", *conditions, "--show", "n1,n2,n3-11,n12"]
    mmsm("sbml", *flags, "-o", "model.xml")
    ours = mmsm("propagate", *flags, "--exact", "--at", ",".join(map(str, STEPS)))
    assert np.ptp(ours["n1"]) > 0.02
    return ours["time"], {variable: ours[name] for name, variable in names.items() if name in ours.names}
