"""Input past a limit is refused under a memory cap, and a killed write loses nothing."""

import gzip
import os
import resource
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
from harness import MMSM, PENTAGONS, ROOT, call, mmsm, refusal

CAPPED = {
    "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    "timeout": 300,
}
BOND = ("--bond", "*", "*", 1, "--threads", 2)
TABLE_HEAD = b"frame,subunit,cluster\n0,1,1\n"


def dump_claiming(atoms):
    frame = (
        f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{atoms}\nITEM: BOX BOUNDS pp pp pp\n0 9\n0 9\n0 9\n"
        "ITEM: ATOMS id type x y z\n1 1 1 1 1\n"
    )
    return (frame * 2).encode()


def history_claiming_a_long_list():
    content = b"\xff" * 8 + b"\x0f"
    sealed = (ROOT / "tests/formats/v1/history.mmh").read_bytes()[:12] + struct.pack("<Q", len(content)) + content
    return sealed + struct.pack("<I", zlib.crc32(sealed))


def test_a_gsd_index_that_claims_terabytes_is_read_only_to_its_end():
    data = bytearray((PENTAGONS / "strong.gsd").read_bytes())
    data[16:24] = struct.pack("<Q", 2**40)
    Path("run").write_bytes(data)
    assert mmsm("yields", "run", *BOND, **CAPPED).text == mmsm("yields", PENTAGONS / "strong.gsd", *BOND).text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: dump_claiming(10**12), "the limit is 200000000"),
        (lambda: dump_claiming(10**8), "100000000"),
        (lambda: TABLE_HEAD + b"1" * 2**23, "1048576"),
        (lambda: gzip.compress(TABLE_HEAD) + gzip.compress(b"\n" * 2**24) * 64, "times its own size"),
        (history_claiming_a_long_list, "a list is longer than the file"),
    ],
)
def test_sizes_in_files_are_not_trusted(content, message):
    Path("run").write_bytes(content())
    assert message in refusal("yields", "run", *BOND, **CAPPED)


@pytest.mark.parametrize("words", ["propagate --steps 1e12 --points 1e11", "sample --count 1e11 --steps 1000"])
def test_output_that_cannot_fit_is_refused(model, words):
    command, *options = words.split()
    assert "limit" in refusal(command, model, *options, **CAPPED)


def test_a_gel_gets_a_result_and_advice():
    subunits, frames = 200, 3000
    rows = [f"0,{i},{i},0\n" for i in range(subunits)]
    rows += [f"{frame},{i},0,{subunits + frame}\n" for frame in range(1, frames) for i in range(subunits)]
    Path("gel").write_text("frame,subunit,cluster,bonds\n" + "".join(rows))
    done = call("run", "gel", "--volume", 1000, "--steps", 100, "--threads", 2, "-o", "out", **CAPPED)
    assert done.returncode == 0, done.stderr
    assert "looks like a gel" in done.stderr
    assert np.all(mmsm("propagate", "out/model.mmm", "--at", 5, "--show", "n200")["n200"] == pytest.approx(1))


def test_a_kill_during_a_write_leaves_the_earlier_file(histories):
    Path("kill.c").write_text("#include <signal.h>\nint fsync(int file) { return raise(SIGKILL) + file; }\n")
    subprocess.run(["cc", "-shared", "-fPIC", "kill.c", "-o", "kill.so"], check=True)
    Path("model").write_text("earlier")
    killed = subprocess.run(
        [MMSM, "build", histories, "-o", "model"], env=os.environ | {"LD_PRELOAD": "./kill.so"}, check=False
    )
    assert killed.returncode == -9
    assert Path("model").read_text() == "earlier"


@pytest.mark.parametrize("capped", [False, True])
def test_factors_that_would_pass_the_memory_limit_are_refused_in_one_line(capped):
    """Randomly linked states have no order of elimination that keeps the factors sparse."""
    random, size = np.random.default_rng(1), 9000
    links = [(i, j) for i in range(size) for j in ((i + 1) % size, *random.integers(size, size=3))]
    entries = "".join(f"{i + 1} {j + 1} 0.25\n" for i, j in links)
    Path("matrix").write_text(f"%%MatrixMarket matrix coordinate real general\n{size} {size} {len(links)}\n{entries}")
    Path("states").write_text("state\n" + "".join(f"n{i + 1}\n" for i in range(size)))
    mmsm("build", "--matrix", "matrix", "--states", "states", "--bins", "0,1", "-o", "model")
    flags = ("--table", "stationary", "--target", f"n{size}", "--memory", 20 if capped else 100)
    said = refusal("tpt", "model", *flags, **(CAPPED if capped else {}))
    assert said.count("\n") == 1
    assert "memory" in said
