"""Named patterns, the families, and the list of all connected patterns."""

import networkx as nx
import pytest

from gm import patterns
from gm.errors import PatternError
from gm.frontend.pattern import Pattern
from gm.frontend.query.resolve import as_pattern, shape_of
from gm.scheduler.symmetry import canonical


def form(source):
    return canonical(shape_of(as_pattern(source), induced=False, directed=False))


NAMED = {
    "triangle": nx.complete_graph(3),
    "wedge": nx.path_graph(3),
    "square": nx.cycle_graph(4),
    "diamond": nx.diamond_graph(),
    "tailed-triangle": nx.lollipop_graph(3, 1),
    "house": nx.house_graph(),
    "bowtie": nx.windmill_graph(2, 3),
    "1-clique": nx.empty_graph(1),
    "5-clique": nx.complete_graph(5),
    "32-cycle": nx.cycle_graph(32),
    "4-path": nx.path_graph(4),
    "4-star": nx.star_graph(3),
    "P1": nx.complete_graph(4),
    "P2": nx.complete_multipartite_graph(1, 1, 3),
    "P3": nx.house_x_graph(),
    "P4": nx.complete_graph(5),
    "P5": nx.full_join(nx.complete_graph(2), nx.Graph({"c": "de", "f": ""})),
    "P6": nx.Graph([*nx.cycle_graph(6).edges, (0, 2), (2, 4), (4, 0)]),
    "P7": nx.compose(nx.complete_graph(4), nx.path_graph([0, 4, 5, 1])),
    "P8": nx.complete_multipartite_graph(1, 1, 1, 1, 1, 2),
}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.filterwarnings("ignore:the pattern is matched without")
def test_names(name):
    assert form(name) == form(NAMED[name])
    assert patterns.named(name) == as_pattern(name) == as_pattern(f" {name.swapcase()} # note\n")


def test_families_count_vertices():
    assert str(patterns.clique(3)) == str(patterns.cycle(3)) == "a-b-c-a"
    assert str(patterns.path(3)) == "a-b-c"
    assert str(patterns.star(3)) == "a-b, a-c"
    assert patterns.star(27).vertices[::26] == ("v0", "v26")


@pytest.mark.parametrize(
    ("make", "k"),
    [
        (patterns.clique, 0),
        (patterns.clique, 10**12),
        (patterns.cycle, 2),
        (patterns.path, 33),
        (patterns.star, 2.5),
        (patterns.connected, 0),
        (patterns.connected, 9),
        (as_pattern, "2-cycle"),
    ],
)
def test_sizes_out_of_range(make, k):
    with pytest.raises(PatternError, match=r"takes \d to \d+ vertices"):
        make(k)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("trinagle", "did you mean triangle"),
        ("triangles # all of them", "did you mean triangle"),
        ("5-cliqe", "did you mean 5-clique"),
        ("5 - clique", "did you mean 5-clique"),
        ("5clique", "did you mean 5-clique"),
        ("clique-5", "did you mean 5-clique"),
        ("k-clique", "did you mean 4-clique"),
        ("K5", "did you mean 5-clique"),
        ("c6", "did you mean 6-cycle"),
        ("bow-tie", "did you mean bowtie"),
        ("tailed triangle", "did you mean tailed-triangle"),
        ("tialed-trinagle", "did you mean tailed-triangle"),
        ("P9", "P1 to P8"),
        ("5-wheel", "the names are"),
        ("pentagon", "end the text with a comma: pentagon,"),
    ],
)
def test_a_misspelt_name_is_not_taken_for_vertices(text, advice):
    with pytest.raises(PatternError, match=advice):
        as_pattern(text)


@pytest.mark.parametrize(
    "text", ["a", "v0", "a-b", "0-1", "1-a", "p1-p2", "hub-leaf", "person-house", "star-a-b"]
)
def test_plain_vertices_are_not_taken_for_a_name(text):
    assert as_pattern(text).vertices == tuple(text.split("-"))


def test_a_comma_makes_a_name_into_vertices():
    assert Pattern.parse("4-star,").vertices == ("4", "star")


def test_named_takes_only_names():
    with pytest.raises(PatternError, match="no pattern is named 'a-b'"):
        patterns.named("a-b")


@pytest.mark.parametrize(("k", "count"), list(enumerate([1, 1, 2, 6, 21, 112, 853], start=1)))
def test_connected_lists_each_graph_once(k, count):
    listed = patterns.connected(k)
    assert {len(pattern.vertices) for pattern in listed} == {k}
    assert len(listed) == len(set(map(form, listed))) == count


def test_connected_keeps_its_order():
    names = ["4-star", "4-path", "tailed-triangle", "square", "diamond", "4-clique"]
    assert list(map(form, patterns.connected(4))) == list(map(form, names))
