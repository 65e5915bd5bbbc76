"""Whatever happens to `mmsm adapt` or to its jobs, one seed gives one result."""

import random
import signal
import subprocess
from pathlib import Path

import pytest
from harness import refusal
from loops import adapt, command, is_alive, lines, results, started, wait_for, words

NOTED = 'echo "$MMSM_SEED" >>"$MMSM_HOME/noted"; '
SLEEPS = 'sleep 300 & echo $! >>"$MMSM_HOME/noted"; wait'


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    adapt(folder, "--threads", 1)
    return results(folder)


def test_jobs_and_threads_change_nothing_but_the_seed_does(expected):
    adapt("loop", "--jobs", 3, "--threads", 3)
    assert results() == expected
    adapt("other", "--seed", 1)
    assert results("other")[0] != expected[0]


def test_a_round_at_a_time(expected):
    calls = 1
    while "has not finished" in adapt("loop", "--once").text:
        calls += 1
    assert (calls, results()) == (expected[1].count("\n") - 1, expected)


def test_after_kills_at_any_moment_it_ends_the_same_and_has_made_each_run_once(expected):
    draw, kills = random.Random(1), 0
    while True:
        with started("loop", "--jobs", 2, run=NOTED + command()) as driver:
            try:
                assert driver.wait(draw.uniform(0.01, 0.05 + 0.02 * kills)) == 0, driver.stderr.read()
                break
            except subprocess.TimeoutExpired:
                driver.kill()
                kills += 1
    assert (kills > 2, results()) == (True, expected)
    assert len(lines("noted")) == expected[2].count("\n") - 1


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_second_driver_is_refused_and_an_interrupt_ends_the_jobs(expected, ending):
    with started("loop", "--jobs", 2, run=SLEEPS) as driver:
        wait_for(lambda: len(lines("noted")) == 2)
        assert "in use by another sampling loop" in refusal(*words())
        driver.send_signal(ending)
        assert driver.wait() == -ending
    assert not any(map(is_alive, lines("noted")))
    adapt()
    assert (results(), Path("loop/failed").exists()) == (expected, False)


@pytest.mark.parametrize(
    ("fault", "note"),
    [
        ("exit 3", "ended with status 3"),
        ("kill -KILL 0", "it was killed"),
        ("sleep 300", "by a time limit"),
        ("exit 0", "nothing was written"),
        ('echo "frame,subunit,cluster\n0,0,x" >"$MMSM_OUTPUT"; exit', "of no use"),
        ("export MMSM_FRAMES=5", "has 5 frames"),
        ('cp "$MMSM_HOME/loop/runs/0000/trajectory" "$MMSM_OUTPUT"; exit', "a copy of another run"),
    ],
)
def test_a_run_that_goes_wrong_once_is_tried_again(expected, fault, note):
    once = f'case $PWD in */0002) if mkdir "$MMSM_HOME/once"; then {fault}; fi;; esac; {command()}'
    said = adapt("loop", *(("--timeout", 5) if "sleep" in fault else ()), run=once)
    assert "run 2 is tried again" in said.warnings and note in said.warnings
    assert results() == expected


def test_a_run_that_always_fails_is_left_out():
    said = adapt(run=f"case $PWD in */0002) exit 1;; esac; {command()}")
    assert "run 2 is left out after 3 tries" in said.warnings
    assert "runs/0002" not in results()[2]


def test_if_all_fail_it_stops_with_the_end_of_the_log_and_goes_on_once_mended():
    failing = NOTED + "seq 1000; echo 'ERROR: no such potential' >&2; exit 1"
    message = refusal(*words(run=failing, budget=100_000))
    assert message.endswith("  1000\n  ERROR: no such potential\n") and "  900\n" not in message
    assert len(lines("noted")) <= 12
    assert "from $MMSM_HOME" in refusal(*words(run="./simulate"))
    assert "It stopped at the budget" in adapt().text


def test_names_reach_the_shell_as_text(expected):
    folder = "a b'c\"$(touch ran)`touch ran`;{}%s\\*"
    adapt(folder)
    assert results(folder) == expected
    assert not list(Path().rglob("ran"))
