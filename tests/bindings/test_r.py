from pathlib import Path

from harness import PENTAGONS, ROOT, numbers, output


def test_r_cmd_check(prefix, monkeypatch):
    # An empty local repository keeps the check from looking up the public one.
    Path("cran/src/contrib").mkdir(parents=True)
    Path("cran/src/contrib/PACKAGES").touch()
    Path("profile").write_text(f'options(repos = c(CRAN = "file://{Path("cran").resolve()}"))\n')
    monkeypatch.setenv("R_PROFILE_USER", str(Path("profile").resolve()))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    output("R", "CMD", "build", ROOT / "bindings/r")
    assert "Status: OK" in output("R", "CMD", "check", "--no-manual", *Path().glob("multimsm_*.tar.gz"))


def test_installing_from_git_then_the_pipeline(
    prefix, repository, from_c, expect_study, expect_loop, expect_manual, monkeypatch
):
    Path("library").mkdir()
    monkeypatch.setenv("R_LIBS", str(Path("library").resolve()))
    options = 'subdir = "bindings/r", git = "external", dependencies = FALSE, repos = NULL'
    output("Rscript", "-e", f'remotes::install_git("{repository}", {options})')
    assert numbers(output("Rscript", ROOT / "examples/pipeline/pipeline.R", PENTAGONS / "runs.csv")) == from_c
    expect_study("Rscript", ROOT / "examples/study/study.R")
    expect_loop("Rscript", ROOT / "examples/sampler/sampler.R")
    expect_manual("r", "Rscript")
