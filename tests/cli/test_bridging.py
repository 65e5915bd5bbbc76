"""Bridging and pooling by size, against their definitions."""

import itertools
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from harness import PENTAGONS, mmsm, refusal
from scipy.sparse.csgraph import connected_components
from test_statistics import write_runs


def hopping_labels(seed, subunits=9, frames=60):
    random = np.random.default_rng(seed)
    labels = [np.arange(subunits)]
    for _ in range(frames - 1):
        labels.append(labels[-1].copy())
        for subunit in random.choice(subunits, random.integers(4)):
            labels[-1][subunit] = random.integers(subunits)
    return np.array(labels)


def bridged_sizes(labels, bridge):
    together = labels[:, :, None] == labels[:, None, :]
    joined = together.copy()
    for first, last in itertools.combinations(range(len(labels)), 2):
        if last - first <= bridge:
            joined[first:last] |= together[first] & together[last]
    clusters = [connected_components(frame)[1] for frame in joined[: len(labels) - bridge + 1]]
    return np.array([np.bincount(frame)[frame] for frame in clusters])


def counted(model):
    found = Counter()
    for row in mmsm("info", model, "--table", "transitions").rows:
        found[row["from"], row["to"]] += int(row["subunits"])
    return found


@pytest.mark.parametrize(("seed", "bridge", "lag"), [(1, 2, 1), (2, 3, 1), (3, 5, 2), (4, 9, 4)])
def test_bridged_counts_are_those_of_the_definition(seed, bridge, lag):
    labels = hopping_labels(seed)
    mmsm("build", write_runs("runs", [labels]), "--bridge", bridge, "--lag", lag, "--bins", "0,1", "-o", "model")
    sizes = bridged_sizes(labels, bridge)
    assert counted("model") == Counter((f"n{a}", f"n{b}") for a, b in zip(sizes[:-lag].flat, sizes[lag:].flat))
    assert mmsm("info", "model")["bridge"] == bridge


def flickering_trimers(frames=201):
    """Four trimers that never part. In every fourth frame, each shows one member as free."""
    labels = np.tile(np.arange(12) // 3, (frames, 1))
    for frame in range(2, frames, 4):
        labels[frame, frame % 3 :: 3] = 10 + np.arange(4)
    return labels


@pytest.mark.parametrize("estimator", ["binned", "mass-action"])
def test_a_bridged_model_gives_yields_as_the_frames_show_them(estimator):
    runs = write_runs("runs", [np.roll(flickering_trimers(), run, axis=1) for run in range(5)])
    mmsm("build", runs, "--bridge", 2, "--estimator", estimator, "-o", "model")
    assert set(counted("model")) == {("n3", "n3")}
    for errors in ((), ("--bootstrap", 4)):
        shown = mmsm("propagate", "model", "--start", "n3", "--at", 1000, *errors)
        assert [shown[name][0] for name in ("n1", "n2", "n3")] == pytest.approx([1 / 12, 1 / 6, 3 / 4])


def test_returns_beyond_chance_call_for_bridging():
    runs = write_runs("runs", [flickering_trimers()])
    returns = mmsm("info", runs, "--table", "returns")
    # Each piece joins one of four trimers, and always its own.
    assert returns["returns"][0] == 4 * returns["chance"][0] > 100
    assert not returns["returns"][1:].any()
    assert mmsm("build", runs, "--bridge", "auto", "-o", "model")["bridge"] == returns["bridge"][0] == 3

    mixed = write_runs("mixed", [hopping_labels(seed, 40, 400) for seed in range(5)])
    assert mmsm("build", mixed, "--bridge", "auto", "-o", "model")["bridge"] == 0


def test_bridging_keeps_to_one_segment():
    frames = {0: [0, 0], 1: [0, 0], 2: [0, 0], 3: [0, 1], 10: [0, 0], 11: [0, 0], 12: [0, 0]}
    rows = (f"{frame},{subunit},{label}\n" for frame, labels in frames.items() for subunit, label in enumerate(labels))
    Path("run.csv").write_text("frame,subunit,cluster\n" + "".join(rows))
    mmsm("build", "run.csv", "--bridge", 2, "--bins", "0,1", "-o", "model")
    assert counted("model") == {("n2", "n2"): 2 * (2 + 1)}


@pytest.mark.parametrize("estimator", ["binned", "mass-action"])
def test_states_by_size_are_those_of_a_table_without_bonds(estimator):
    rows = np.loadtxt(PENTAGONS / "base-01.csv.gz", delimiter=",", skiprows=1, dtype=int)
    np.savetxt("sizes.csv", rows[:, :3], "%d", ",", header="frame,subunit,cluster", comments="")
    flags = ("--estimator", estimator, "--bins", "0,0.8,1")
    mmsm("build", PENTAGONS / "base-01.csv.gz", "--states", "size", *flags, "-o", "pooled")
    mmsm("build", "sizes.csv", *flags, "-o", "plain")
    assert mmsm("info", "pooled", "--table", "transitions").text == mmsm("info", "plain", "--table", "transitions").text
    assert mmsm("propagate", "pooled", "--at", 2000).text == mmsm("propagate", "plain", "--at", 2000).text


def test_what_cannot_be_bridged_is_refused():
    runs = write_runs("runs", [hopping_labels(1)])
    assert "bridging 60 frames leaves no window" in refusal("build", runs, "--bridge", 60, "-o", "model")
    assert "--bridge" in refusal("build", runs, "--bridge", "wide", "-o", "model", status=2)
    assert "--states" in refusal("build", runs, "--states", "colour", "-o", "model", status=2)
    mmsm("build", runs, "--bridge", 3, "-o", "bridged")
    mmsm("build", runs, "-o", "plain")
    assert "bridged over 3 frames" in refusal("build", "bridged", "--bridge", 4, "-o", "model")
    assert "cannot be merged" in refusal("build", "bridged", "plain", "-o", "model")
    # Further runs are bridged as the stored ones were.
    more = write_runs("more", [hopping_labels(2)])
    mmsm("build", more, "--bridge", 3, "-o", "other")
    mmsm("build", "bridged", more, "-o", "model")
    assert counted("model") == counted("bridged") + counted("other")


def table_with_bonds(path, labels, bonds):
    rows = (f"{f},{s},{label},{bonds[f, label]}\n" for f, frame in enumerate(labels) for s, label in enumerate(frame))
    Path(path).write_text("frame,subunit,cluster,bonds\n" + "".join(rows))
    return path


@pytest.mark.parametrize(("seed", "bridge"), [(1, 2), (2, 3), (3, 6)])
def test_a_cluster_holds_its_most_bonds_until_its_subunits_change(seed, bridge):
    # Subunit 0 moves on every tenth frame, and never back, so there is nothing to join.
    labels = np.tile(np.arange(-1, 18) // 3, (60, 1))
    labels[:, 0] = np.arange(60) // 10
    bonds = np.random.default_rng(seed).integers(2, 9, (60, 6))
    mmsm("build", table_with_bonds("run.csv", labels, bonds), "--bridge", bridge, "--bins", "0,1", "-o", "model")

    def state(frame, label):
        members, held = labels[frame] == label, []
        for past in range(frame, max(-1, frame - bridge - 1), -1):
            if not np.array_equal(labels[past] == label, members):
                break
            held.append(bonds[past, label])
        return f"n{members.sum()}_{max(held)}"

    states = np.array([[state(frame, label) for label in labels[frame]] for frame in range(61 - bridge)])
    assert counted("model") == Counter(zip(states[:-1].flat, states[1:].flat))


def test_held_bonds_are_given_as_the_frames_show_them():
    bonds = np.full((201, 4), 3)
    bonds[2::4] = 2
    run = table_with_bonds("run.csv", np.tile(np.arange(12) // 3, (201, 1)), bonds)
    mmsm("build", run, "--bridge", 2, "--estimator", "mass-action", "-o", "model")
    assert set(counted("model")) == {("n3_3", "n3_3")}
    shown = mmsm("propagate", "model", "--start", "n3_3", "--at", 1000, "--show", "n3_2,n3_3,n3")
    assert [shown[name][0] for name in ("n3_2", "n3_3", "n3")] == pytest.approx([1 / 4, 3 / 4, 1])


def test_a_malformed_cluster_in_pieces_does_not_become_the_usual_one():
    # The first tetramer is a chain. It gains its last subunit in the frame in which it shows as two dimers.
    labels = np.tile(np.arange(12) // 4, (12, 1))
    labels[:5, 3] = 3
    labels[5, 2:4] = 3
    bonds = np.tile([3, 6, 6, 0], (12, 1))
    bonds[:5, 0] = 2
    bonds[5, [0, 3]] = 1
    mmsm("build", table_with_bonds("run.csv", labels, bonds), "--bridge", 2, "--bins", "0,1", "-o", "model")
    assert {pair for pair in counted("model") if pair[0] != pair[1]} == {("n3_2", "n4_3"), ("n1_0", "n4_3")}
