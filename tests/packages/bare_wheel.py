"""Run in a new environment that has the wheel alone: the main job works, and takes nothing from the build packages."""

import importlib.metadata
import re
import subprocess
import sys
import warnings
from pathlib import Path

import multimsm

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
from harness import PENTAGONS, mmsm, output

# What every manylinux system has.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+))\.so.*")
scratch, package = Path(sys.argv[1]), Path(multimsm.__file__).parent
installed = {one.name for one in importlib.metadata.distributions()}
assert installed - {"pip", "setuptools"} == {"multimsm", "numpy"}, installed
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()

for program in ("bin/mmsm", "lib/libmultimsm.so.0"):
    for path in map(Path, re.findall(r"(/\S+) \(0x", output("ldd", package / program))):
        assert path.resolve().is_relative_to(Path(sys.prefix).resolve()) or SYSTEM.fullmatch(path.name), path
licenses = {path.name for path in importlib.metadata.files("multimsm") if "licenses" in path.parts}
assert "LICENSE" in licenses and all(any(part in name for name in licenses) for part in ("superlu", "fmt", "blas"))

runs = sorted((PENTAGONS / "histories").glob("base-0[2-5].mmh"))
flags = ["run", *runs, "--target", "n12", "--steps", 400, "--bootstrap", 4, "-o"]
mmsm(*flags, scratch / "expected")
command = Path(sys.prefix) / "bin/mmsm"
output(command, *flags, scratch / "command")
assert subprocess.run([command, "run"], capture_output=True).returncode == 2
warnings.simplefilter("ignore", multimsm.MultiMSMWarning)
answer = multimsm.run(runs, target="n12", steps=400, replicates=4).answer
assert answer.csv() == (scratch / "command/answer.csv").read_text() == (scratch / "expected/answer.csv").read_text()
assert output(command, "--version").split()[1] == multimsm.__version__ == importlib.metadata.version("multimsm")
print("The wheel runs the main job by itself.")
