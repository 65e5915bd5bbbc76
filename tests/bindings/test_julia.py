from pathlib import Path

from harness import PENTAGONS, ROOT, doc_example, numbers, output


def test_pkg_add_from_git_then_the_tests_and_the_pipeline(prefix, repository, from_c, expect_study, monkeypatch):
    # An empty registry keeps Pkg from fetching the public one.
    Path("depot/registries/Empty").mkdir(parents=True)
    Path("depot/registries/Empty/Registry.toml").write_text(
        'name = "Empty"\nuuid = "0d5b7a5e-1c0f-4f39-8f55-0b9d4c1a7e11"\nrepo = ""\n[packages]\n'
    )
    monkeypatch.setenv("JULIA_DEPOT_PATH", str(Path("depot").resolve()))
    monkeypatch.setenv("PATH", str(ROOT / "build/julia"), prepend=":")  # See tests/install-julia.
    monkeypatch.setenv("JULIA_PKG_OFFLINE", "true")
    monkeypatch.setenv("JULIA_PKG_SERVER", "")
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(next(prefix.rglob("libmultimsm.so"))))
    output("julia", "-e", f'using Pkg; Pkg.add(PackageSpec(url="{repository}", rev="main", subdir="bindings/julia"))')
    assert "Pass" in output("julia", "--depwarn=error", ROOT / "bindings/julia/test/runtests.jl")
    assert numbers(output("julia", ROOT / "examples/pipeline/pipeline.jl", PENTAGONS / "runs.csv")) == from_c
    expect_study("julia", ROOT / "examples/study/study.jl")
    assert float(output("julia", "-e", doc_example("julia", "julia"), cwd=ROOT)) == from_c["yield"]
