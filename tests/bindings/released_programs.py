"""Each release's programs on today's bindings. .ci/release runs this, as it needs git."""

import re
import sys
from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, numbers, output


@pytest.fixture(params=["5dfe451", "dd55b7c"])
def release(request):
    return Path(output(ROOT / "tests/release/source", request.param).strip())


def test_python(release, from_c, monkeypatch):
    if not (release / "bindings/python").exists():
        pytest.skip("this release had no Python package")
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "bindings/python/src"))
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(BUILD / "lib/libmultimsm.so"))
    program = release / "examples/pipeline/pipeline.py"
    assert numbers(output(sys.executable, "-B", program, PENTAGONS / "runs.csv")) == from_c


def test_julia(release, from_c, monkeypatch):
    monkeypatch.setenv("PATH", str(ROOT / "build/julia"), prepend=":")
    monkeypatch.setenv("JULIA_DEPOT_PATH", str(Path("depot").resolve()))
    monkeypatch.setenv("JULIA_LOAD_PATH", f"{ROOT}/bindings/julia/src:@stdlib")
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(BUILD / "lib/libmultimsm.so"))
    assert "Pass" in output("julia", release / "bindings/julia/test/runtests.jl")
    assert numbers(output("julia", release / "examples/pipeline/pipeline.jl", PENTAGONS / "runs.csv")) == from_c


def test_fortran(release, from_c):
    module = [f"-I{BUILD}/bindings/fortran/modules", BUILD / "bindings/fortran/libmultimsm_fortran.a"]
    library = [f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lmultimsm", "-fsanitize=leak"]
    sources = [*release.glob("tests/bindings/assertions.f90"), release / "tests/bindings/checks.f90"]
    output("gfortran", *sources, *module, *library, "-o", "checks")
    assert output("./checks") == "passed\n"
    output("gfortran", release / "examples/pipeline/pipeline.f90", *module, *library[:-1], "-o", "pipeline")
    assert numbers(output("./pipeline", PENTAGONS / "runs.csv")) == from_c


def test_r(release, prefix, from_c, monkeypatch):
    Path("library").mkdir()
    monkeypatch.setenv("R_LIBS", str(Path("library").resolve()))
    output("R", "CMD", "build", ROOT / "bindings/r")
    output("R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", *Path().glob("multimsm_*.tar.gz"))
    output("Rscript", release / "bindings/r/tests/binding.R")
    assert numbers(output("Rscript", release / "examples/pipeline/pipeline.R", PENTAGONS / "runs.csv")) == from_c


@pytest.mark.parametrize(
    ("path", "pattern"),
    [
        ("r/R/stages.R", r"(mmsm_\w+) <- function\(([^)]*)\)"),
        ("fortran/src/generated/multimsm_stages.f90", r"subroutine (mmsm_\w+)\(([^)]*)\)"),
        ("julia/src/generated/stages.jl", r"\nfunction (\w+)\(([^;)]*)"),
    ],
)
def test_every_argument_keeps_its_place_and_default(release, path, pattern):
    def arguments(root):
        found = re.findall(pattern, (root / "bindings" / path).read_text())
        return {name: re.findall(r"[^,]+", re.sub(r"[\s&]", "", text)) for name, text in found}

    then, now = arguments(release), arguments(ROOT)
    assert len(then) > 50
    assert {name: now[name][: len(old)] for name, old in then.items()} == then
