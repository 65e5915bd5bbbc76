import os
from pathlib import Path

import pytest
from harness import PENTAGONS, ROOT, numbers, output


@pytest.fixture(autouse=True)
def own_julia(monkeypatch):
    # See tests/install-julia, and .ci/current-julia.
    monkeypatch.setenv("PATH", os.environ.get("MMSM_JULIA", str(ROOT / "build/julia")), prepend=":")


def test_pkg_add_from_git_then_the_tests_and_the_pipeline(
    prefix, repository, from_c, expect_study, expect_loop, expect_manual, monkeypatch
):
    # An empty registry keeps Pkg from fetching the public one.
    Path("depot/registries/Empty").mkdir(parents=True)
    Path("depot/registries/Empty/Registry.toml").write_text(
        'name = "Empty"\nuuid = "0d5b7a5e-1c0f-4f39-8f55-0b9d4c1a7e11"\nrepo = ""\n[packages]\n'
    )
    # The colon keeps Julia's own depot, which holds its standard library compiled.
    monkeypatch.setenv("JULIA_DEPOT_PATH", f"{Path('depot').resolve()}:")
    monkeypatch.setenv("JULIA_PKG_OFFLINE", "true")
    monkeypatch.setenv("JULIA_PKG_SERVER", "")
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(next(prefix.rglob("libmultimsm.so"))))
    output("julia", "-e", f'using Pkg; Pkg.add(PackageSpec(url="{repository}", rev="main", subdir="bindings/julia"))')
    assert "Pass" in output("julia", "--depwarn=error", "--threads=2", ROOT / "bindings/julia/test/runtests.jl")
    assert numbers(output("julia", ROOT / "examples/pipeline/pipeline.jl", PENTAGONS / "runs.csv")) == from_c
    expect_study("julia", ROOT / "examples/study/study.jl")
    expect_loop("julia", ROOT / "examples/sampler/sampler.jl")
    expect_manual("julia", "julia")


def test_a_libstdcxx_that_is_too_old_is_named(monkeypatch):
    # The library is linked against a libstdc++ with a version that the one Julia loads lacks.
    Path("new.c").write_text("void new_function(void) {}")
    Path("new.map").write_text("GLIBCXX_3.4.999 { new_function; };")
    Path("user.c").write_text("void new_function(void); void use(void) { new_function(); }")
    output("cc", "-shared", "-fPIC", "new.c", "-Wl,-soname,libstdc++.so.6,--version-script,new.map", "-o", "new.so")
    output("cc", "-shared", "-fPIC", "user.c", "new.so", "-o", "libmultimsm.so")
    monkeypatch.setenv("MULTIMSM_LIBRARY", str(Path("libmultimsm.so").resolve()))
    with pytest.raises(AssertionError, match=r"libstdc\+\+.so.6 that Julia .* lacks GLIBCXX_3.4.999.*LD_PRELOAD"):
        output("julia", "-e", f'include("{ROOT}/bindings/julia/src/MultiMSM.jl")')
