"""From patterns to shapes: cases worked by hand, and every small case against the oracle."""

from itertools import combinations, product
from random import Random

import pytest

from gm.conformance import oracle
from gm.errors import PatternError
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.plan.shape import (
    ADJACENT,
    APART,
    BACKWARD,
    EDGE,
    FORWARD,
    FREE,
    MUTUAL,
    NO_EDGE,
    Domain,
    Link,
)
from gm.scheduler.symmetry import symmetry_of

X, Y = ("x",), ("y",)


def shape(text, induced=False, directed=True):
    return shape_of(as_pattern(text), induced=induced, directed=directed)


def link(text, induced):
    """The link from a to b, in a pattern that is connected whatever the text says."""
    return shape(f"a, b, a-hub-b, {text}", induced).links[0][1]


@pytest.mark.parametrize(
    ("text", "plain", "induced"),
    [
        ("", FREE, NO_EDGE),
        ("a-b", EDGE, EDGE),
        ("a!-b", NO_EDGE, NO_EDGE),
        ("a->b", Link(FORWARD | MUTUAL), Link(FORWARD)),
        ("a<-b", Link(BACKWARD | MUTUAL), Link(BACKWARD)),
        ("a<->b", Link(MUTUAL), Link(MUTUAL)),
        ("a!->b", Link(APART | BACKWARD), NO_EDGE),
        ("a!->b, b!->a", NO_EDGE, NO_EDGE),
        ("a-b, a->b", Link(FORWARD | MUTUAL), Link(FORWARD | MUTUAL)),
        ("a-b, b!->a", Link(FORWARD), Link(FORWARD)),
        ("a-[y|x]-b", Link(ADJACENT, (), (), X + Y), Link(ADJACENT, (), (), X + Y)),
        ("b-[x]->a", Link(BACKWARD | MUTUAL, (), X), Link(BACKWARD, (), X)),
        ("a-[x]-b, b!->a", Link(FORWARD, X), Link(FORWARD, X)),
        ("a-[x]-b, a-[y]->b", Link(MUTUAL, Y, X), Link(MUTUAL, Y, X)),
    ],
)
def test_links(text, plain, induced):
    assert link(text, induced=False) == plain
    assert link(text, induced=True) == induced


def test_vertices_keep_their_order_and_labels():
    wedge = shape("c:y|x-a-[x]-b:3", directed=False)
    labelled = Link(ADJACENT, either_labels=X)
    assert wedge.domains == (Domain(X + Y), Domain(), Domain(("3",)))
    assert wedge.links == ((FREE, EDGE, FREE), (EDGE, FREE, labelled), (FREE, labelled, FREE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a-b, c-d", r"no edge or arc joins \{a, b\} to \{c, d\}"),
        ("a-b, b!-c", "not connected"),
        ("a-b<-c", "has c->b but the graph is undirected.*directed=True.*write c-b"),
        ("a-b-c, a!->c", "write a!-c"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(PatternError, match=message):
        shape(text, induced=True, directed=False)


def passes(link, there, back):
    """Whether arcs with these labels pass the link. None is no arc."""
    state = [APART, FORWARD, BACKWARD, MUTUAL][(there is not None) + 2 * (back is not None)]
    return bool(
        link.states & state
        and (not link.forward_labels or there in link.forward_labels)
        and (not link.backward_labels or back in link.backward_labels)
        and (not link.either_labels or {there, back} & set(link.either_labels))
    )


def everything_one_can_say():
    """Patterns on a and b with each mixture of an edge, two arcs, their labels and their bans."""
    ab, ba = ("a", "b"), ("b", "a")
    options = ["silent", "banned", None, "x", "y", ("x", "y"), ("y", "z")]
    for edge, there, back in product(options, repeat=3):
        edges = {} if edge in options[:2] else {ab: edge}
        arcs = {pair: arc for pair, arc in {ab: there, ba: back}.items() if arc not in options[:2]}
        yield oracle.Pattern(
            "ab",
            edges=edges,
            edge_labels=edges,
            arcs=arcs,
            arc_labels=arcs,
            non_edges=[ab] * (edge == "banned"),
            non_arcs=[ab] * (there == "banned") + [ba] * (back == "banned"),
        )


@pytest.mark.parametrize("induced", [False, True])
def test_links_mean_what_the_oracle_means_and_are_equal_when_the_meaning_is(induced):
    graphs = {}
    for there, back in product([None, *"xyzw"], repeat=2):
        arcs = {pair: arc for pair, arc in {(0, 1): there, (1, 0): back}.items() if arc}
        graphs[there, back] = oracle.Graph([0, 1], arcs, directed=True, edge_labels=arcs)
    by_meaning = {}
    for said in everything_one_can_say():
        text = oracle.to_text(said)
        allowed = [
            k for k, g in graphs.items() if (0, 1) in oracle.mappings(g, said, induced=induced)
        ]
        if not allowed:
            with pytest.raises(PatternError, match="contradicts"):
                as_pattern(text)
            continue
        found = link(text, induced)
        assert [arcs for arcs in graphs if passes(found, *arcs)] == allowed, text
        assert by_meaning.setdefault(tuple(allowed), found) == found, text


@pytest.mark.parametrize("induced", [False, True])
def test_shapes_have_the_symmetries_of_their_patterns(induced):
    random = Random(1)
    for _ in range(100):
        pairs = [tuple(random.sample(pair, 2)) for pair in combinations("bcde", 2)]
        random.shuffle(pairs)
        arcs, non_edges, non_arcs = (pairs[i : i + random.randrange(3)] for i in (0, 2, 4))
        labels = dict.fromkeys(random.sample("bcde", random.randrange(3)), "x")
        spokes = [("a", leaf) for leaf in "bcde"]
        pattern = oracle.Pattern("abcde", spokes, arcs, non_edges, non_arcs, labels)
        group = oracle.automorphisms(pattern, induced=induced, directed=True)
        assert symmetry_of(shape(oracle.to_text(pattern), induced)).order() == len(group)
