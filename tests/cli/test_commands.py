import os
import pty
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from harness import BUILD, EDGES, MMSM, PENTAGONS, ROOT, call, mmsm, read, refusal


def test_short_runs_predict_the_long_ones(model):
    observed = read(PENTAGONS / "long-observed.csv")
    at = ",".join(observed.texts("frame"))
    predicted = mmsm("propagate", model, "--steps", "4e3", "--at", at, "--show", "n12")
    assert predicted.names == ["step", "time", "n12"]
    assert np.all(abs(predicted["n12"] - observed["n12"]) < 2 * observed["n12_se"])
    assert predicted["n12"][-1] == pytest.approx(0.465, abs=0.0005)
    assert predicted["time"][-1] == 40000
    assert predicted.warnings == ""


def test_base_runs_alone_warn_of_extrapolation(histories):
    mmsm("build", *histories.glob("base*"), "-o", "model")
    assert "extrapolation" not in mmsm("propagate", "model", "--steps", 300).warnings
    warnings = mmsm("propagate", "model", "--steps", 4000, "--summary", "s", "--record", "r").warnings
    step = int(read("s")["left_sampled_range_at"][0])
    assert f"at step {step} " in warnings
    fractions = read("r")["monomer_fraction"]
    assert fractions[step] < mmsm("info", "model")["sampled_low"][0] <= fractions[:step].min()


def test_a_sweep_into_piled_up_intermediates_warns():
    mmsm("build", PENTAGONS / "strong.gsd", "--bond", "E", "E", 0.3, "-o", "model")
    # The one frame near this fraction has 30 of its 125 subunits in clusters of 2 to 10.
    assert "held 24%" in mmsm("propagate", "model", "--steps", 5, "--concentration", 0.67).warnings
    assert "intermediates" not in mmsm("propagate", "model", "--steps", 5, "--concentration", 0.99).warnings


def test_a_sweep_equals_its_single_concentrations(model):
    sweep = mmsm("propagate", model, "--at", 900, "--concentration", "1,0.7")
    assert list(sweep["concentration"]) == [1, 0.7]
    assert sweep["n12"][1] == mmsm("propagate", model, "--at", 900, "--concentration", 0.7)["n12"]


def test_the_librarys_options_are_spelt_as_flags_and_names_are_not(model):
    assert "build it with --vary" in refusal("propagate", model, "--steps", 1, "--set", "energy=1")
    assert "a`name`.csv" in refusal("info", "a`name`.csv")


def test_run_says_what_it_picked_and_writes_both_yields(histories):
    mmsm("run", histories, "-o", "new/out")
    said = Path("new/out/report.html").read_text()
    assert mmsm("info", "new/out/model.mmm").texts("edges")[0] in said
    predicted, observed = read("new/out/predicted.csv"), read("new/out/observed.csv")
    assert f"{predicted['step'][-1]:.0f} steps" in said
    assert "n12_30" in said
    assert observed["n12"] == pytest.approx(mmsm("yields", *histories.glob("base*"))["n12"])


def test_with_too_few_runs_to_hold_out_automatic_bins_balance_the_counts():
    rows = [f"{t},{i},{min(i, 99 - t // 40)}\n" for t in range(4000) for i in range(100)]
    Path("run").write_text("frame,subunit,cluster\n" + "".join(rows))
    mmsm("build", "run", "-o", "model")
    mmsm("info", "model", "--export", "out")
    totals = [scipy.io.mmread(path).sum() for path in Path("out").glob("counts-*")]
    assert len(totals) > 2
    assert max(totals) < 1.5 * min(totals)


def test_exported_matrices_serve_scipy_and_come_back(model):
    mmsm("info", model, "--export", "out")
    counts, matrix = (scipy.io.mmread(f"out/{name}-3.mtx").toarray() for name in ("counts", "matrix"))
    seen = counts.sum(1) > 0
    assert matrix[seen] == pytest.approx(counts[seen] / counts[seen].sum(1, keepdims=True))
    scipy.io.mmwrite("out/matrix-3.mtx", matrix)  # As a dense array.
    flags = [word for b in range(4) for word in ("--matrix", f"out/matrix-{b}.mtx")]
    mmsm("build", "--states", "out/states.csv", *flags, "--bins", EDGES, "-o", "own")
    own, original = (mmsm("propagate", path, "--steps", 2000)["n12"] for path in ("own", model))
    assert own == pytest.approx(original, abs=1e-12)
    assert "4 matrices" in refusal("build", "--states", "out/states.csv", *flags, "-o", "own")


def test_stored_models_merge_their_counts(histories, model):
    mmsm("build", *sorted(histories.glob("base*")), "-o", "base")
    mmsm("build", "base", *sorted(histories.glob("n*")), "--bins", EDGES, "-o", "both")
    assert Path("both").read_bytes() == model.read_bytes()
    parts = [*sorted(histories.glob("base*")), *sorted(histories.glob("n*"))]
    for i in range(5):
        mmsm("build", *parts[i * len(parts) // 5 : (i + 1) * len(parts) // 5], "--bins", "0,1", "-o", f"part-{i}")
    mmsm("build", *(f"part-{i}" for i in range(5)), "--bins", EDGES, "-o", "all")
    assert Path("all").read_bytes() == model.read_bytes()
    assert "lag 1" in refusal("build", "base", "--lag", 2, "-o", "other")


def test_points_starts_and_selectors(model):
    assert list(mmsm("propagate", model, "--steps", 100, "--points", 5)["step"]) == [0, 25, 50, 75, 100]
    assert list(mmsm("propagate", model, "--steps", 1000, "--points", 5, "--log")["step"]) == [0, 1, 10, 100, 1000]
    table = mmsm("propagate", model, "--at", 0, "--start", "n1=0.25,n12_30=0.75", "--show", "n2-12,n12_29,n99")
    assert [table[name][0] for name in table.names[2:]] == [0.75, 0, 0]
    assert "no state matches n99" in table.warnings
    assert "'capsid' is not a selector" in refusal("propagate", model, "--at", 0, "--show", "capsid")


def test_every_kernel_prints_the_same(model):
    texts = {
        mmsm("propagate", model, "--steps", 3000, env=os.environ | {"MMSM_KERNEL": kernel}).text
        for kernel in ("portable", "avx2", "avx512")
    }
    assert len(texts) == 1


def test_one_bad_input_is_named_and_the_rest_are_kept():
    Path("bad").write_text("nonsense\n")
    table = PENTAGONS / "base-01.csv.gz"
    assert "bad: it is not" in refusal("track", table, "bad", table, "-o", "out")
    assert sorted(os.listdir("out")) == ["base-01-2.mmh", "base-01.mmh"]


def test_a_failed_write_leaves_the_earlier_file(histories):
    Path("model").write_text("earlier")
    message = refusal(
        "build", histories, "-o", "model", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))
    )
    assert "model: cannot write it" in message
    assert os.listdir() == ["model"]
    assert Path("model").read_text() == "earlier"


@pytest.mark.parametrize(
    "words",
    ["", "dance", "build", "build x", "yields x --bond A A", "yields x --stride 1.5", "build x -o m --bins a,b"],
)
def test_bad_usage_has_status_two(words):
    assert "--help" in refusal(*words.split(), status=2)


def test_every_command_has_help_with_an_example():
    commands = re.findall(r"^  ([a-z][a-z-]+) ", call("--help").stdout, re.MULTILINE)
    assert {"run", "track", "yields", "build", "propagate", "info"} <= set(commands)
    for command in commands:
        text = mmsm(command, "--help").text
        assert "--threads" in text
        assert f"Example: mmsm {command} " in text


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_stops(model):
    ours, theirs = pty.openpty()
    with subprocess.Popen([MMSM, "propagate", model, "--steps", "1e12", "--exact"], stderr=theirs) as process:
        os.close(theirs)
        drawn = os.read(ours, 200)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
    assert b"propagating" in drawn


def test_the_library_exports_the_headers_functions_and_nothing_else():
    listing = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / "lib/libmultimsm.so"], text=True)
    exported = {line.split()[2].split("@")[0] for line in listing.splitlines() if " A " not in line}
    headers = "".join(path.read_text() for path in (ROOT / "include/multimsm").glob("*.h"))
    assert exported == set(re.findall(r"^MMSM_API [^(]*?(\w+)\(", headers, re.MULTILINE))
