"""Sets the release's programs, running on today's library, against what the release itself gave.

Usage: compare.py COMMIT PROGRAMS [--record]

PROGRAMS holds mmsm and pipeline_c. --record rewrites COMMIT.json, and is for the release's own
build only. Later releases may add columns, and the solver is accurate to its tolerance, not the bit.
"""

import contextlib
import csv
import io
import json
import math
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

PENTAGONS = Path(__file__).resolve().parents[2] / "examples/pentagons"
MOST_ROWS = 6
COMMANDS = [
    "yields {data}/base-01.dump.gz --bond 4 4 0.3 --show n1,n12",
    "yields {data}/histories --errors --show n1,n12_30",
    "build {data}/histories --bins 0,0.55,0.66,0.82,1 -o binned",
    "build {data}/histories -o automatic",
    "build {data}/histories --estimator mass-action -o reactions",
    "reactions reactions",
    "propagate binned --steps 4000 --show n1,n12",
    "propagate binned --at 1e6 --concentration 1,0.8 --show n1,n12",
    "propagate binned --at 100,4000 --show n12 --bootstrap 20 --seed 3",
    "propagate reactions --steps 4000 --concentration 1.5 --show n1,n12",
    "tpt binned --steps 4000 --target n12_30 --at 500",
    "tpt binned --steps 4000 --target n12_30 --at 500 --table paths",
    "direct-committor {data}/histories --target n12_30",
    "entropy binned --at 100,1000",
    "free-energy binned --standard-concentration 0.66",
    "validate {data}/histories --bins 0,0.55,0.66,0.82,1 --steps 4000 --table timescales",
    "run {data}/histories --bins 0,0.55,0.66,0.82,1 --steps 4000 --bootstrap 10 --show n1,n12 -o out",
]
# What the second release added. Its answer came from a model that has since been corrected, so of the
# tables that rest on that, only the columns must stay.
LATER_COMMANDS = [
    "build {data}/energies.csv --bond 4 4 0.3 --estimator mass-action --vary energy -o varied",
    "propagate varied --set energy=6 --at 100,800 --show n1,n12 --add 50:0.2",
    "map varied --steps 800 --over energy=5:6.5:4 --show n12",
    "info {data}/base-01.dump.gz --table types",
    "build {data}/histories --estimator mass-action --bridge 3 --states size -o bridged",
    "propagate bridged --at 100,4000 --show n1,n12",
]
TABLES_OF_RUN = ["predicted", "predicted-mass-action", "observed", "yields", "sweep", "nucleus", "held-out", "bins"]

Columns = dict[str, list[str]]


def printed(*words: str | Path) -> str:
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def columns(text: str) -> Columns:
    """A few rows, from the first to the last, and how many there are."""
    rows = list(csv.DictReader(io.StringIO(text)))
    kept = sorted({round(i * (len(rows) - 1) / (MOST_ROWS - 1)) for i in range(MOST_ROWS)})
    return {name: [rows[i][name] for i in kept] for name in rows[0]} | {"(rows)": [str(len(rows))]}


def results(programs: Path, first: bool) -> dict[str, Columns]:
    lines = printed(programs / "pipeline_c", PENTAGONS / "runs.csv").splitlines()
    found = {"pipeline_c": {name: [value] for name, value in map(str.split, lines)}}
    for command in COMMANDS if first else COMMANDS + LATER_COMMANDS:
        text = printed(programs / "mmsm", *(word.format(data=PENTAGONS) for word in shlex.split(command)))
        if not command.startswith("run "):
            found[command] = columns(text.replace(str(PENTAGONS), "{data}"))
    kept = [name for name in TABLES_OF_RUN if first or name != "nucleus"]
    found |= {f"run: {name}.csv": columns(Path(f"out/{name}.csv").read_text()) for name in kept}
    for path in [] if first else sorted(Path("out").glob("*.csv")):
        found[f"run: columns of {path.name}"] = {name: [] for name in path.read_text().split("\n")[0].split(",")}
    found["run: files"] = {str(path): [] for path in sorted(Path("out").rglob("*.*"))}
    return found


def agree(old: str, new: str) -> bool:
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=2e-4, abs_tol=1e-5)
    except ValueError:
        return False


def main() -> int:
    commit, programs = sys.argv[1], Path(sys.argv[2]).resolve()
    expected = Path(__file__).with_name(f"{commit}.json")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        found = results(programs, commit == "5dfe451")
    if "--record" in sys.argv:
        lines = (f"{json.dumps(name)}: {json.dumps(table)}" for name, table in found.items())
        expected.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    changes = [
        f"{name}: {column} was {old}, and is {new}"
        for name, table in json.loads(expected.read_text()).items()
        for column, old in table.items()
        if (new := found.get(name, {}).get(column)) is None or len(new) != len(old) or not all(map(agree, old, new))
    ]
    print("\n".join(changes) or f"The programs of {commit} give their old results on this library.")
    return 1 if changes else 0


if __name__ == "__main__":
    sys.exit(main())
