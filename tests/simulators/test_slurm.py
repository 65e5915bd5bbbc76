"""`mmsm adapt` on a real Slurm. Run these under one-node-slurm."""

import signal
import time
from pathlib import Path

import pytest
from harness import output, refusal
from loops import adapt, command, is_alive, lines, results, started, wait_for, words

# Slurm starts a few jobs a second, so these loops have two short rounds.
SMALL = {"budget": 480}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    adapt(folder, **SMALL)
    return results(folder)


def test_job_arrays_take_the_users_options_and_give_the_local_result(expected):
    noted = f'echo "$SLURM_ARRAY_JOB_ID $SLURM_MEM_PER_NODE" >>"$MMSM_HOME/noted"; {command()}'
    folder = "a b'$(touch ran)%j"
    adapt(folder, "--slurm", "--sbatch=--mem=1", run=noted, **SMALL)
    assert results(folder) == expected
    assert [line.split()[1] for line in set(lines("noted"))] == ["1", "1"]
    assert not list(Path().rglob("ran"))


def test_calls_that_do_not_wait_and_a_job_that_is_cancelled_from_outside(expected):
    cancel = 'scancel "$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID"; sleep 300'
    once = f'if mkdir "$MMSM_HOME/once"; then {cancel}; fi; {command()}'
    said = []
    while not said or "has not finished" in said[-1].text:
        said.append(adapt("loop", "--slurm", "--once", run=once, **SMALL))
        time.sleep(0.5)
    assert len(said) > 2 and sum("is tried again" in own.warnings for own in said) == 1
    assert results() == expected


def test_a_killed_driver_leaves_its_jobs_and_an_interrupted_one_cancels_them():
    sleeps = 'sleep 300 & echo $! >>"$MMSM_HOME/noted"; wait'
    with started("loop", "--slurm", "--jobs", 2, run=sleeps) as driver:
        wait_for(lambda: len(lines("noted")) == 2)
        driver.kill()
    with started("loop", "--slurm", "--jobs", 2, run=sleeps) as driver:
        time.sleep(2)
        assert list(map(is_alive, lines("noted"))) == [True, True]
        driver.send_signal(signal.SIGINT)
        assert driver.wait() == -signal.SIGINT
    wait_for(lambda: not any(map(is_alive, lines("noted"))) and output("squeue", "--noheader") == "")


def test_an_option_that_sbatch_refuses():
    assert "invalid partition" in refusal(*words("loop", "--slurm", "--sbatch=--partition=absent")).lower()
