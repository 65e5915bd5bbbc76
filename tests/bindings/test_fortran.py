from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, numbers, output


def test_the_pipeline_gives_the_numbers_of_c(from_c):
    assert numbers(output(BUILD / "bin/pipeline_fortran", PENTAGONS / "runs.csv")) == from_c


@pytest.mark.parametrize("program", ["study_c", "study_fortran"])
def test_one_call_writes_what_the_command_does(expect_study, program):
    expect_study(BUILD / "bin" / program)


def test_the_installed_module_from_cmake_without_leaks(prefix):
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(user Fortran)\nfind_package(multimsm 0.1 REQUIRED)\n"
        f"add_executable(checks {ROOT}/tests/bindings/checks.f90)\n"
        "target_link_libraries(checks multimsm::fortran -fsanitize=leak)\n"
    )
    output("cmake", "-GNinja", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", "out")
    assert output("out/checks") == "passed\n"


def test_the_embedded_simulator_finds_its_dimer_free_energy():
    found = numbers(output(BUILD / "bin/sticky_discs"))
    assert found["measured"] == pytest.approx(found["exact"], abs=0.1)
