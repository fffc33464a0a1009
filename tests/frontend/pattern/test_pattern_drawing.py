"""The layout, and the SVG that a notebook shows."""

from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

from gm.frontend.pattern import Pattern
from gm.frontend.pattern.placement import extent, layout

SMALL = [g for g in nx.graph_atlas_g()[2:53] if nx.is_connected(g)]


def drawn(pattern):
    """The elements of the drawing by tag. Parsing proves that it is well formed."""
    elements = {}
    for element in ElementTree.fromstring(pattern._repr_svg_()).iter():
        elements.setdefault(element.tag.partition("}")[2], []).append(element)
    return elements


def test_no_line_runs_through_a_vertex():
    for network in [*SMALL, nx.complete_graph(7), nx.star_graph(12)]:
        points = layout(len(network), list(network.edges))
        assert min(abs(p - q) for p, q in combinations(points, 2)) == pytest.approx(1)
        for u, v in network.edges:
            line = [points[u] + (points[v] - points[u]) * step / 40 for step in range(41)]
            others = [points[w] for w in network if w not in (u, v)]
            assert all(abs(p - q) > 0.22 for p in line for q in others), network.edges


def test_a_wedge_is_straight_unless_a_non_edge_needs_room():
    wedge = [(0, 1), (1, 2)]
    assert extent(layout(3, wedge)).imag < 0.1
    assert extent(layout(3, wedge, non_edges=[(0, 2)])).imag > 0.4


def test_a_house_stands_upright():
    *walls, roof = layout(5, [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4)])
    assert all(roof.imag < wall.imag for wall in walls)
    assert walls[2].imag == pytest.approx(walls[3].imag, abs=0.02)


def test_arcs_non_edges_and_labels_are_shown():
    elements = drawn(Pattern.parse("a:x|y<->b-[pays]-c, a!-c"))
    assert sorted(text.text for text in elements["text"]) == ["a", "b", "c", "pays", "x|y"]
    assert len(elements["polygon"]) == 2
    assert sum("stroke-dasharray" in path.attrib for path in elements["path"]) == 1


def test_an_arrowhead_is_at_the_target():
    elements = drawn(Pattern.parse("a<-b"))
    a, b = (complex(float(e.get("cx")), float(e.get("cy"))) for e in elements["ellipse"])
    tip = complex(*map(float, elements["polygon"][0].get("points").split()[:2]))
    assert abs(tip - a) < abs(tip - b)


@pytest.mark.parametrize("label", ["<b>&", "</text><script>alert(1)</script>", "\x00\ud800\uffff"])
def test_labels_stay_text(label):
    elements = drawn(Pattern().vertex("a", label).edge("a", "b", label))
    assert set(elements) <= {"svg", "rect", "path", "ellipse", "text", "title"}
    assert len(elements["text"]) == 4


def test_a_long_name_is_cut_short_and_kept_in_a_tooltip():
    elements = drawn(Pattern().vertex("n" * 100))
    assert elements["text"][0].text == "n" * 15 + "…"
    assert elements["title"][0].text == "n" * 100


@pytest.mark.parametrize("text", ["", "a", "a, b", "a-b, c-d, e", "P7", "32-cycle"])
def test_any_pattern_is_drawn_the_same_way_each_time(text):
    pattern = Pattern.parse(text)
    assert len(drawn(pattern).get("ellipse", [])) == len(pattern.vertices)
    assert pattern._repr_svg_() == Pattern.parse(text)._repr_svg_()
