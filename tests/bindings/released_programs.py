"""The Julia, Fortran and R programs of release 0.1.0 on today's bindings. .ci/release runs this, as it needs git."""

import re
from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, numbers, output

RELEASE = Path(output(ROOT / "tests/release/source").strip())
PIPELINES = RELEASE / "examples/pipeline"


def test_julia(from_c, monkeypatch):
    monkeypatch.setenv("PATH", str(ROOT / "build/julia"), prepend=":")
    monkeypatch.setenv("JULIA_DEPOT_PATH", str(Path("depot").resolve()))
    monkeypatch.setenv("JULIA_LOAD_PATH", f"{ROOT}/bindings/julia/src:@stdlib")
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(BUILD / "lib/libmultimsm.so"))
    assert "Pass" in output("julia", RELEASE / "bindings/julia/test/runtests.jl")
    assert numbers(output("julia", PIPELINES / "pipeline.jl", PENTAGONS / "runs.csv")) == from_c


def test_fortran(from_c):
    module = [f"-I{BUILD}/bindings/fortran/modules", BUILD / "bindings/fortran/libmultimsm_fortran.a"]
    library = [f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lmultimsm", "-fsanitize=leak"]
    output("gfortran", RELEASE / "tests/bindings/checks.f90", *module, *library, "-o", "checks")
    assert output("./checks") == "passed\n"
    output("gfortran", PIPELINES / "pipeline.f90", *module, *library[:-1], "-o", "pipeline")
    assert numbers(output("./pipeline", PENTAGONS / "runs.csv")) == from_c


def test_r(prefix, from_c, monkeypatch):
    Path("library").mkdir()
    monkeypatch.setenv("R_LIBS", str(Path("library").resolve()))
    output("R", "CMD", "build", ROOT / "bindings/r")
    output("R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", *Path().glob("multimsm_*.tar.gz"))
    output("Rscript", RELEASE / "bindings/r/tests/binding.R")
    assert numbers(output("Rscript", PIPELINES / "pipeline.R", PENTAGONS / "runs.csv")) == from_c


@pytest.mark.parametrize(
    ("path", "pattern"),
    [
        ("r/R/stages.R", r"(mmsm_\w+) <- function\(([^)]*)\)"),
        ("fortran/src/generated/multimsm_stages.f90", r"subroutine (mmsm_\w+)\(([^)]*)\)"),
        ("julia/src/generated/stages.jl", r"\nfunction (\w+)\(([^;)]*)"),
    ],
)
def test_every_argument_keeps_its_place_and_default(path, pattern):
    def arguments(root):
        found = re.findall(pattern, (root / "bindings" / path).read_text())
        return {name: re.findall(r"[^,]+", re.sub(r"[\s&]", "", text)) for name, text in found}

    then, now = arguments(RELEASE), arguments(ROOT)
    assert len(then) > 50
    assert {name: now[name][: len(old)] for name, old in then.items()} == then
