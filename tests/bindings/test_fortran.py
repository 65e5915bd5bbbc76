from pathlib import Path

import pytest
from harness import BUILD, PENTAGONS, ROOT, numbers, output


def test_the_pipeline_gives_the_numbers_of_c(from_c):
    assert numbers(output(BUILD / "bin/pipeline_fortran", PENTAGONS / "runs.csv")) == from_c


@pytest.mark.parametrize("program", ["study_c", "study_fortran"])
def test_one_call_writes_what_the_command_does(expect_study, program):
    expect_study(BUILD / "bin" / program)


@pytest.mark.parametrize("program", ["sampler_c", "sampler_fortran"])
def test_a_host_runs_the_sampling_loop(expect_loop, program):
    expect_loop(BUILD / "bin" / program)


def test_the_installed_module_from_cmake_without_leaks(prefix):
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(user Fortran)\nfind_package(multimsm 0.1 REQUIRED)\n"
        "link_libraries(multimsm::fortran -fsanitize=address -fopenmp)\n"
        "add_compile_options(-fsanitize=address -fopenmp)\n"
        f"add_library(assertions {ROOT}/tests/bindings/assertions.f90)\nlink_libraries(assertions)\n"
        + "".join(f"add_executable({name} {ROOT}/tests/bindings/{name}.f90)\n" for name in ("checks", "copies"))
    )
    output("cmake", "-GNinja", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", "out")
    assert output("out/checks") == output("out/copies") == "passed\n"


def test_the_manuals_example(expect_manual):
    def compiled(source):
        module = [f"-I{BUILD}/bindings/fortran/modules", BUILD / "bindings/fortran/libmultimsm_fortran.a"]
        library = [f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lmultimsm"]
        output("gfortran", Path(source).rename("example.f90"), *module, *library)
        return "./a.out"

    expect_manual("fortran", compiled=compiled)


def test_the_embedded_simulator_finds_its_dimer_free_energy():
    found = numbers(output(BUILD / "bin/sticky_discs"))
    assert found["measured"] == pytest.approx(found["exact"], abs=0.1)
