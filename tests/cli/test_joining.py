"""One run in many files. The answer is always that of the run in one file."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from harness import FAULTS, Table, clusters, mmsm, output, refusal
from scenes import Scene, write_gsd
from scipy.sparse.csgraph import connected_components
from writers import ANY, CUTOFF, Shot, chunks, dcd, save, walk

# The second cutoff makes each frame depend on all before it.
RULE = (*ANY, 1.2 * CUTOFF, "--molecules", 3, "--free-label", "none")
SHOTS = walk(1, 12)


def table_of(shots: list[Shot]) -> list[str]:
    labels = [connected_components(shot.close())[1] for shot in shots]
    rows = [f"{shot.step},{i},{label}\n" for shot, own in zip(shots, labels) for i, label in enumerate(own)]
    return ["frame,subunit,cluster\n", *rows]


FORMATS = {
    "dump": lambda shots: [shot.dump() for shot in shots],
    "gro": lambda shots: [shot.gro() for shot in shots],
    "timed xyz": lambda shots: [shot.xyz().replace(" step=", " x=") for shot in shots],
    "dcd": dcd,
    "table": table_of,
}


def scattered(parts: list, seed: int = 0) -> list[str]:
    """Under names, and in an order, that say nothing."""
    chance = random.Random(seed)
    names = [save("".join(chance.choices("abcdefgh", k=9)), part) for part in parts]
    return chance.sample(names, len(names))


def transitions(*inputs: object) -> list[list[list[str]]]:
    """Run by run, in no particular order."""
    mmsm("build", *inputs, *RULE, "--bins", "0,1", "-o", "model")
    rows = [list(row.values()) for row in mmsm("info", "model", "--table", "transitions").rows]
    return sorted([row[1:] for row in rows if row[0] == run] for run in {row[0] for row in rows})


def frames_of(*inputs: object) -> tuple[list[int], str]:
    about = mmsm("info", *inputs, *RULE)
    return sorted(about["frames"].astype(int)), about.warnings


def test_the_reported_faults() -> None:
    steps = mmsm("yields", FAULTS / "file-per-step", "--bond", 1, 1, 1)
    assert list(steps["n2"]) == [0] * 6 + [0.5] * 6
    assert steps.warnings.startswith("mmsm: joined 12 files into 1 run")
    assert steps.warnings.count("\n") == 1
    assert list(mmsm("yields", FAULTS / "file-per-rank", "--bond", 1, 1, 1)["n2"]) == [0.5] * 3
    continued = (FAULTS / "continued", "--bond", 1, 1, 0.8)
    assert list(mmsm("info", *continued)["frames"]) == [61] * 3
    assert mmsm("yields", *continued)["n1"][0] == 1
    job = mmsm("yields", FAULTS / "job-folder", "--bond", "A", "A", 1)
    assert list(job["n2"]) == [0.5] * 3
    assert "log.gsd" in job.warnings
    assert "init.gsd" in job.warnings


def test_a_step_that_starts_anew_begins_a_segment() -> None:
    about = mmsm("info", FAULTS / "step-reset.dump", "--bond", 1, 1, 1)
    assert (about["frames"], about["segments"]) == (14, 2)
    assert "starts anew at frame 6" in about.warnings
    again = mmsm("info", save("run", FORMATS["dump"](SHOTS[:4] + SHOTS)), *RULE[:4])
    assert (again["frames"], again["segments"]) == (12, 1)


def test_frames_at_even_times_are_one_segment() -> None:
    about = mmsm("info", FAULTS / "every-time.dump", "--bond", 1, 1, 1)
    assert (about["frames"], about["segments"], about["frame_time"]) == (31, 1, 0.1)
    frames = (FAULTS / "every-time.dump").read_text().split("ITEM: TIME\n")
    untimed = save("untimed", [frame.split("\n", 1)[1] for frame in frames[1:]])
    assert mmsm("info", untimed, "--bond", 1, 1, 1)["segments"] == 1
    gap = mmsm("info", save("gap", "ITEM: TIME\n".join(frames[:9] + frames[10:])), "--bond", 1, 1, 1)
    assert (gap["segments"], gap["frame_time"]) == (2, 0.1)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    ("bounds", "repeat"), [((4, 9), 1), ((4, 9), 0), (range(1, 12), 0)], ids=["repeated", "abutting", "per step"]
)
def test_pieces_in_any_order(name: str, bounds: tuple[int, ...], repeat: int) -> None:
    write = FORMATS[name]
    shots = walk(1, 12, pace=0.03)
    files = scattered([write(part) for part in chunks(shots, *bounds, repeat=repeat)])
    assert transitions(*files, "--threads", 3) == transitions(save("whole", write(shots)))
    frames, said = frames_of(*files)
    assert frames == [12]
    assert said.startswith(f"mmsm: joined {len(files)} files into 1 run")
    assert said.count("\n") == 1


def test_gsd_files_too() -> None:
    frames = [Scene(seed).snapshot(10 * seed) for seed in range(7)]
    for name, part in (("whole", frames), ("b", frames[:4]), ("a", frames[3:])):
        write_gsd(name, part)
    rule = ("--bond", "E", "E", 1)
    assert clusters("a", "b", *rule) == clusters("whole", *rule)


def test_a_range_counts_through_the_pieces() -> None:
    files = scattered([dcd(part) for part in chunks(SHOTS, 4, 9, repeat=1)])
    flags = (*RULE, "--first", 2, "--last", 10, "--stride", 4)
    assert clusters(*files, *flags) == clusters(save("whole", dcd(SHOTS)), *flags)


@pytest.mark.parametrize("seed", range(4))
def test_several_runs_cut_at_random_are_put_together_again(seed: int) -> None:
    chance = random.Random(seed)
    runs = [walk(10 * seed + k, 12) for k in range(3)]
    bounds = range(1, 12) if seed == 0 else sorted(chance.sample([3, 5, 7, 9], 2))
    parts = [dcd(part) for run in runs for part in chunks(run, *bounds, repeat=seed % 2)]
    wholes = [save(f"whole{k}", dcd(run)) for k, run in enumerate(runs)]
    assert transitions(*scattered(parts, seed)) == transitions(*wholes)
    assert frames_of(*wholes) == ([12] * 3, "")


@pytest.mark.parametrize("name", ["dcd", "dump", "table"])
def test_a_restart_that_repeats_several_frames(name: str) -> None:
    write = FORMATS[name]
    files = scattered([write(SHOTS[:8]), write(SHOTS[5:])])
    assert transitions(*files) == transitions(save("whole", write(SHOTS)))
    # A restart from between two frames has taken another course by its first.
    for skip in (0,) if name == "table" else (0, 1):
        frames, said = frames_of(
            save("first", write(SHOTS[:8])), save("other", write(walk(9, 7, start=SHOTS[5])[skip:]))
        )
        assert frames == [7 - skip, 8]
        assert "other after first (it may start from a frame inside it)" in said
    assert frames_of("first", save("other", write(walk(8, 12)[5:]))) == ([7, 8], "")


def test_a_run_in_two_formats_is_pointed_out() -> None:
    assert "counted twice" in frames_of(save("a", dcd(SHOTS)), save("b", FORMATS["gro"](SHOTS)))[1]


@pytest.mark.parametrize("skip", [0, 1])
def test_branches_are_never_joined_unless_a_manifest_says_so(skip: int) -> None:
    save("trunk", dcd(SHOTS[:5]))
    for seed in (1, 2):
        save(f"branch{seed}", dcd(walk(seed + 20, 4, start=SHOTS[4])[skip:]))
    frames, said = frames_of("trunk", "branch1", "branch2")
    assert frames == [4 - skip, 4 - skip, 5]
    assert "column run" in said
    frames, said = frames_of(save("list", "path,run\nbranch2,x\nbranch1,y\ntrunk,x\n"))
    assert frames == [4 - skip, 8]
    assert "warning" not in said


def test_other_runs_whose_steps_happen_to_follow_stay_apart() -> None:
    save("first", dcd(SHOTS[:5]))
    assert frames_of("first", save("second", dcd(walk(8, 12)[4:]))) == ([5, 8], "")
    frames, said = frames_of("first", save("second", dcd(walk(8, 12)[5:])))
    assert (frames, "does not follow" in said) == ([5, 7], True)
    save("second", dcd(SHOTS[4:]))
    assert frames_of(save("list", "path,run\nfirst,1\nsecond,2\n")) == ([5, 8], "")


@pytest.mark.parametrize("name", ["dcd", "gro", "table"])
@pytest.mark.parametrize("repeat", [0, 1])
def test_a_manifest_joins_pieces_whose_steps_start_anew(name: str, repeat: int) -> None:
    write = FORMATS[name]
    shots = walk(1, 24)
    for file, part in zip("ba", chunks(shots, 16, repeat=repeat)):
        save(file, write([replace(shot, step=100 * i) for i, shot in enumerate(part)]))
    assert name == "table" or "a after b" in frames_of("a", "b")[1]
    assert transitions(save("list", "path,run,part\nb,r,1\na,r,2\n")) == transitions(save("whole", write(shots)))
    assert "warning" not in frames_of("list")[1]


def test_frames_without_steps_need_a_manifest() -> None:
    files = [save(f"{i}.xyz", shot.xyz(extended=False)) for i, shot in enumerate(SHOTS)]
    assert "no steps to order them by" in frames_of(*files)[1]
    manifest = save("list", ["path,run\n", *(f"{file},r\n" for file in files)])
    assert transitions(manifest) == transitions(save("whole", [shot.xyz(extended=False) for shot in SHOTS]))


def test_runs_from_one_frame_with_a_file_per_step_go_by_their_names() -> None:
    runs = [walk(seed, 5, pace=3, start=SHOTS[0]) for seed in (1, 2)]
    files = [save(f"run{k}/{shot.step}.gro", shot.gro()) for k, run in enumerate(runs) for shot in run]
    assert transitions(*files[::-1]) == transitions(*(save(f"whole{k}", dcd(run)) for k, run in enumerate(runs)))
    frames, said = frames_of(*scattered([shot.gro() for run in runs for shot in run]))
    assert (frames, "column run" in said) == ([1] * 10, True)


def lammps_ranks(seed: int, target: str) -> None:
    script = f"""
        lattice fcc 0.3
        region box block 0 4 0 4 0 4
        create_box 1 box
        create_atoms 1 box
        mass 1 1
        pair_style lj/cut 2.5
        pair_coeff 1 1 1 1
        velocity all create 1 {seed}
        fix 1 all nve
        dump 1 all custom 100 whole{seed} id type x y z
        dump 2 all custom 100 {target} id type x y z
        run 500"""
    output(*"mpirun --allow-run-as-root --oversubscribe -np 2 lmp -log none -in".split(), save("in", script))


@pytest.mark.parametrize("pattern", ["dump.%", "dump.*.%"])
def test_the_ranks_of_lammps(pattern: str) -> None:
    def yields(*inputs: object) -> Table:
        return mmsm("yields", *inputs, "--bond", 1, 1, 1.1, 1.2, "--show", "states")

    for seed in (1, 2):
        Path(f"run{seed}").mkdir()
        lammps_ranks(seed, f"run{seed}/{pattern}")
    assert yields("run1").text == yields("whole1").text
    both = yields("run2", "run1")
    assert both.text == yields("whole2", "whole1").text
    assert both.warnings.count("\n") == 1


def test_ranks_that_cannot_be_sorted_or_end_early() -> None:
    def halves(shots: list[Shot]) -> list[list[str]]:
        return [[shot.dump(np.arange(side, 120, 2)) for shot in shots] for side in (0, 1)]

    files = scattered(halves(SHOTS) + halves(walk(5, 12, start=SHOTS[0])))
    assert "MPI ranks" in frames_of(*files)[1]
    even, odd = halves(SHOTS)
    frames, said = frames_of(save("even", even), save("odd", odd[:9]))
    assert (frames, "odd ends after 9 frames" in said) == ([9], True)
    assert "at step 400 where" in refusal("yields", "even", save("odd", odd[:3] + odd[4:]), *RULE)


def test_track_stores_one_history_for_a_run_and_notices_a_new_piece() -> None:
    parts = chunks(SHOTS, 4, 9, repeat=1)
    for count in (2, 3):
        for k, part in enumerate(parts[:count]):
            save(f"runs/{k}.dcd", dcd(part))
        for shard in ("0/2", "1/2"):
            mmsm("track", "runs", *RULE, "-o", "out", "--shard", shard)
        assert [path.name for path in Path("out").iterdir()] == ["0.mmh"]
    assert transitions("out") == transitions(save("whole", dcd(SHOTS)))


def test_histories_that_were_tracked_apart_are_joined() -> None:
    for k, part in enumerate(chunks(SHOTS, 4, 9, repeat=1)):
        mmsm("track", save(f"{9 - k}", dcd(part)), *ANY, "-o", "out")
    assert clusters("out") == [shot.clusters(molecules=False) for shot in SHOTS]


def test_a_start_frame_comes_from_the_right_piece() -> None:
    files = scattered([dcd(part) for part in chunks(SHOTS, 4, 9, repeat=1)])
    mmsm("frame", *files, *ANY, "--frame", 10, "-o", "start")
    assert clusters("start", *ANY) == [SHOTS[10].clusters(molecules=False)]
    seen = [shot.clusters(molecules=False) for shot in SHOTS]
    late, state = max((i, s) for i in range(12) for s in seen[i] if not any(s in other for other in seen[:i]))
    assert late > 4
    mmsm("frame", *files, *ANY, "--state", state, "-o", "start")
    assert clusters("start", *ANY) == [seen[late]]


def test_a_folder_counts_a_run_once_whatever_else_it_holds() -> None:
    save("job/run.dcd", dcd(SHOTS))
    save("job/run.xyz", FORMATS["timed xyz"](SHOTS))
    save("job/start.data", SHOTS[0].data())
    save("job/start.gro", SHOTS[0].gro())
    frames, said = frames_of("job", "--topology", "job/start.gro")
    assert frames == [12]
    assert "run.xyz, start.data; " in said
