from harness import BUILD, PENTAGONS, mmsm, numbers, output


def test_a_host_loads_runs_and_unloads_twice(from_c):
    host = BUILD / "bin/plugin_host"
    assert "multimsm" not in output("readelf", "-d", host)
    lines = output(host, BUILD / "lib/libmultimsm.so", PENTAGONS / "runs.csv").splitlines()
    assert [numbers(line) for line in lines] == [{"yield": from_c["yield"]}] * 2


def test_lammps_in_memory_equals_lammps_through_a_dump(tmp_path):
    output(BUILD / "bin/lammps_driver", 2, 2000, tmp_path / "live", cwd=PENTAGONS)
    variables = [word for pair in ("seed 101", "eps 6", "steps 4000") for word in ("-var", *pair.split())]
    output("lmp", "-in", "pentagon.in", "-log", "none", *variables, "-var", "out", tmp_path / "dump", cwd=PENTAGONS)
    mmsm("build", "dump", "--bond", 4, 4, 0.3, 0.55, "-o", "dumped")
    live, dumped = (mmsm("info", name, "--table", "transitions") for name in ("live", "dumped"))
    assert "n2_1" in live.texts("to")
    assert live.text == dumped.text
