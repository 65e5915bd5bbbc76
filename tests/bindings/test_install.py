import re
from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, mmsm, numbers, output

PIPELINE = ROOT / "examples/pipeline/pipeline.c"
RUNS = PENTAGONS / "runs.csv"


def cmake_user(how, *flags):
    Path("CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject(user C)\n{how}\n"
        f"add_executable(user {PIPELINE})\ntarget_link_libraries(user multimsm::multimsm)\n"
    )
    output("cmake", "-GNinja", "-B", "out", *flags)
    output("cmake", "--build", "out", "--parallel", 2)
    return numbers(output("out/user", RUNS))


def test_the_moved_tree_serves_cmake_pkg_config_and_mmsm(prefix, from_c):
    assert cmake_user("find_package(multimsm 0.1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}") == from_c
    flags = output("pkg-config", "--cflags", "--libs", "multimsm").split()
    library = output("pkg-config", "--variable=libdir", "multimsm").strip()
    output("cc", "-std=c99", "-pedantic-errors", PIPELINE, *flags, f"-Wl,-rpath,{library}", "-o", "plain")
    assert numbers(output("./plain", RUNS)) == from_c
    assert str(prefix) in output("ldd", prefix / "bin/mmsm")
    manual = (prefix / "share/man/man1/mmsm.1").read_text()
    assert all(
        command in manual for command in re.findall(r"^  ([a-z][a-z-]+) ", output(prefix / "bin/mmsm", "--help"), re.M)
    )


def test_fetch_content(repository, from_c):
    how = f"include(FetchContent)\nFetchContent_Declare(multimsm GIT_REPOSITORY {repository} GIT_TAG main)\n"
    assert cmake_user(how + "FetchContent_MakeAvailable(multimsm)") == pytest.approx(from_c)


def test_the_debian_package():
    output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("*.deb")
    assert all(name in output("dpkg-deb", "-f", package, "Depends") for name in ("libsuperlu5", "libfmt9", "zlib1g"))
    output("dpkg-deb", "-x", package, "root")
    assert output("root/usr/bin/mmsm", "--version").startswith("mmsm 0.")


@pytest.mark.parametrize("folder", sorted((ROOT / "tests/formats").iterdir()), ids=lambda path: path.name)
def test_files_of_every_format_version_open_whole(folder):
    assert mmsm("yields", folder / "history.mmh", "--show", "states").text == (folder / "history.csv").read_text()
    for model in folder.glob("*.mmm"):
        expected = numbers(model.with_suffix(".txt").read_text())
        found = mmsm("propagate", model, "--at", 50, "--show", "states")
        assert {state: found[state][0] for state in expected} == pytest.approx(expected, abs=1e-6)
    for name in ("binned", "mass-action"):
        mmsm("build", folder / f"{name}.mmm", "-o", "again")
        mmsm("build", folder / "history.mmh", "-o", "fresh")
        assert len({mmsm("info", path, "--table", "transitions").text for path in ("again", "fresh")}) == 1
