"""An installed tree that has been moved, a git repository of the project, and C's numbers."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "cli"))
from harness import BUILD, PENTAGONS, ROOT, doc_example, mmsm, numbers, output, read


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    output("cmake", "--install", BUILD, "--prefix", folder / "first")
    moved = (folder / "first").rename(folder / "moved")
    os.environ["PKG_CONFIG_PATH"] = str(next(moved.rglob("pkgconfig")))
    return moved


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """Of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("bindings", "docs", "include", "src"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("CMakeLists.txt", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init", "-b", "main"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        subprocess.run(["git", "-C", folder, *words], check=True, capture_output=True)
    return f"file://{folder}"


@pytest.fixture(scope="session")
def from_c():
    found = numbers(output(BUILD / "bin/pipeline_c", PENTAGONS / "runs.csv"))
    assert found["yield"] == pytest.approx(0.465, abs=0.0005)
    return found


@pytest.fixture(scope="session")
def expect_study(tmp_path_factory):
    """Checks that one of examples/study writes what `mmsm run` does."""
    expected = tmp_path_factory.mktemp("study")
    mmsm("run", PENTAGONS / "histories", "--target", "n12", "--steps", 4000, "-o", expected)

    def files(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*") if path.suffix != ".html"}

    def check(*program):
        assert float(output(*program, PENTAGONS / "histories", "study")) == read(expected / "yields.csv")["n12"][-1]
        found, wanted = files(Path("study")), files(expected)
        # A current Julia brings its own BLAS, which rounds eigenvalues otherwise.
        for path in wanted if "MMSM_JULIA" in os.environ else ():
            if path.name in ("timescales.csv", "checks.csv"):
                found[path], wanted[path] = (re.sub(rb"(\.\d{6})\d+", rb"\1", own[path]) for own in (found, wanted))
        assert found == wanted
        assert "n12 holds" in Path("study/report.html").read_text()

    return check


@pytest.fixture
def expect_loop():
    """Checks that one of examples/sampler ends its loop, with the yield of dx/dt = -x^2 / 100."""

    def check(*program):
        assert float(output(*program, "loop")) == pytest.approx(1 - 1 / (1 + 400 / 100), abs=0.03)
        runs = read("loop/runs.csv")
        assert list(runs["run"]) == list(range(len(runs.rows)))
        assert read("loop/rounds.csv")["frames"][-1] == sum(runs["frames"]) == 1200
        assert "The answer against the frames spent" in Path("loop/report.html").read_text()

    return check


@pytest.fixture(scope="session")
def expect_manual(tmp_path_factory):
    """Checks that a binding's code in the manual runs, and first prints the answer of `mmsm run`."""
    expected = tmp_path_factory.mktemp("answer")
    mmsm("run", PENTAGONS / "runs.csv", "--bond", 4, 4, 0.3, "--target", "n12", "--steps", 4000, "-o", expected)

    def check(language, *interpreter, compiled=lambda source: source):
        Path("examples").symlink_to(ROOT / "examples")
        Path("example").write_text(doc_example("embedding", language))
        printed = output(*interpreter, compiled("example"))
        assert float(printed.split()[0]) == pytest.approx(read(expected / "answer.csv")["n12"][-1], abs=1e-6)
        assert Path("results/answer.csv").read_text() == (expected / "answer.csv").read_text()

    return check
