"""--states shape."""

import itertools
import random
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from harness import PENTAGONS, clusters, mmsm, refusal
from scipy.sparse.csgraph import connected_components
from writers import save

SHAPE = ("--states", "shape")
GSD = (PENTAGONS / "strong.gsd", "--bond", "E", "E", 0.3)
Graph = tuple[tuple[int, ...], list[tuple[int, int, int]]]


def shapes_of(graphs: list[Graph], *flags: object) -> dict[str, int]:
    """A graph is the types of its vertices, and its edges with their types. All go into one frame."""
    atoms, bonds = [], []
    for types, edges in graphs:
        bonds += [
            f"{len(bonds) + k + 1} {kind} {len(atoms) + a + 1} {len(atoms) + b + 1}\n"
            for k, (a, b, kind) in enumerate(edges)
        ]
        atoms += [f"{len(atoms) + k + 1} 0 {kind} 0 0 0\n" for k, kind in enumerate(types)]
    head = f"graphs\n{len(atoms)} atoms\n2 atom types\n{len(bonds)} bonds\n2 bond types\n"
    save("graphs", [head, "Atoms # bond\n", *atoms, "Bonds\n", *bonds])
    return clusters("graphs", "--file-bonds", "1,2", *SHAPE, *flags)[0]


def connected_graphs(size: int, vertex_types: int = 1, edge_types: int = 1) -> list[Graph]:
    pairs = list(itertools.combinations(range(size), 2))
    graphs = []
    for kinds in itertools.product(range(edge_types + 1), repeat=len(pairs)):
        edges = [(a, b, kind) for (a, b), kind in zip(pairs, kinds) if kind]
        reached = {0}
        for _ in range(size):
            reached |= {end for a, b, _ in edges if a in reached or b in reached for end in (a, b)}
        if len(reached) == size:
            graphs += [(types, edges) for types in itertools.product(range(1, vertex_types + 1), repeat=size)]
    return graphs


def least_form(graph: Graph) -> tuple:
    types, edges = graph
    return min(
        (tuple(sorted(zip(order, types))), tuple(sorted((*sorted((order[a], order[b])), kind) for a, b, kind in edges)))
        for order in itertools.permutations(range(len(types)))
    )


@pytest.mark.parametrize(("size", "known"), [(2, 1), (3, 2), (4, 6), (5, 21), (6, 112)])
def test_the_known_numbers_of_connected_graphs(size: int, known: int) -> None:
    """OEIS A001349, from every labelled graph."""
    assert len(shapes_of(connected_graphs(size))) == known


@pytest.mark.parametrize(("size", "vertex_types", "edge_types"), [(4, 2, 1), (4, 1, 2), (3, 2, 2)])
def test_types_against_trying_every_order(size: int, vertex_types: int, edge_types: int) -> None:
    graphs = connected_graphs(size, vertex_types, edge_types)
    assert sorted(shapes_of(graphs, "--composition").values()) == sorted(Counter(map(least_form, graphs)).values())


def test_a_label_depends_on_the_cluster_alone() -> None:
    chance = random.Random(1)
    types = tuple(chance.choices((1, 2), k=30))
    edges = [(i, chance.randrange(i), chance.choice((1, 2))) for i in range(1, 30)]
    (label,) = shapes_of([(types, edges)])
    copies = []
    for _ in range(20):
        order = chance.sample(range(30), 30)
        copies.append((tuple(types[order.index(i)] for i in range(30)), [(order[a], order[b], k) for a, b, k in edges]))
    assert shapes_of([((2, 2), [(0, 1, 1)]), *copies])[label] == 20


def test_labels_stay_what_users_have_published() -> None:
    """A nauty with another canonical order would fail here."""
    ring = [(i, (i + 1) % 6, 1) for i in range(6)]
    graphs = [((1,) * 4, [(0, 1, 1), (1, 2, 1), (2, 3, 1)]), ((1, 2, 1, 1, 2, 2), [*ring, (0, 2, 2)])]
    assert sorted(shapes_of(graphs)) == ["n4_3_0_shs6cd1s8", "n6_6_1_scs0yse0v"]


def test_each_frame_is_labelled_as_if_it_were_alone() -> None:
    every = clusters(*GSD, *SHAPE, "--threads", 3)
    for frame in (3, 11, 20):
        assert clusters(*GSD, *SHAPE, "--first", frame, "--last", frame) == [every[frame]]


def test_a_bond_that_moves_changes_the_shape() -> None:
    places = [[(0, 0), (1, 0), (2, 0), (3, 0)], [(0, 0), (1, 0), (2, 0), (1, 1)], [(0, 0), (1, 0), (2, 0), (2, 1)]]
    save("run", ["4\n\n" + "".join(f"A {x} {y} 0\n" for x, y in frame) for frame in places])
    chain, star, bent = clusters("run", "--bond", "A", "A", 1.1, *SHAPE)
    assert chain == bent != star


def test_selectors_sum_their_shapes_and_histories_keep_them() -> None:
    show = ("--show", "n5,n5_7,n6_9,n12_30,n3-8")
    plain = mmsm("yields", *GSD, *show).text
    mmsm("track", *GSD, *SHAPE, "-o", "out")
    assert mmsm("yields", "out", *show).text == plain
    assert clusters("out", "--states", "bonds") == clusters(*GSD)
    states = mmsm("info", "out", "--table", "states")
    ((label, graph),) = ((row["state"], row["graph"]) for row in states.rows if row["state"].startswith("n12_30"))
    assert list(mmsm("yields", "out", "--show", label)[label]) == list(mmsm("yields", "out", *show)["n12_30"])
    assert set(Counter(re.findall(r"\d+", graph)).values()) == {5}
    for row in states.rows[1:]:
        bonded = np.zeros((int(row["size"]),) * 2)
        bonded[tuple(np.array(re.findall(r"(\d+)-(\d+)", row["graph"]), int).T)] = 1
        assert (connected_components(bonded)[0], bonded.sum()) == (1, int(row["state"].split("_")[1]))
    mmsm("build", "out", "--bridge", 2, "-o", "model")
    assert label in mmsm("propagate", "model", "--steps", 10, "--show", label).names
    assert graph in mmsm("info", "model", "--table", "states").texts("graph")


def test_shapes_that_cannot_be_had_are_refused() -> None:
    mmsm("track", *GSD, "-o", "plain")
    mmsm("track", *GSD, *SHAPE, "-o", "shaped")
    assert "stored without shapes" in refusal("yields", "plain", *SHAPE)
    assert "size, E-E, shape" in refusal("yields", "plain", "shaped")
    assert "cluster table has none" in refusal("yields", PENTAGONS / "base-01.csv.gz", *SHAPE)
    assert "names a shape" in refusal("yields", "plain", "--show", "n3_2_s01234567")
    chain = save("chain", ["1001\n\n", *(f"A {i} 0 0\n" for i in range(1001))])
    assert "up to 1000" in refusal("yields", chain, "--bond", "A", "A", 1.1, *SHAPE)


def test_the_report_draws_the_leading_shapes() -> None:
    mmsm("run", *GSD, *SHAPE, "--bootstrap", 10, "--steps", 100, "-o", "results")
    drawing = Path("results/figures/shapes.svg").read_text()
    assert re.search(r"n12_30_s\w{8}", drawing)
    assert drawing.count("<circle") >= 12 + 2 + 3
