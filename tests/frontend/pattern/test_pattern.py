"""The builders, and a pattern as a value."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

from gm.errors import PatternError
from gm.frontend.pattern import Pattern

EMPTY = Pattern()


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (EMPTY, ""),
        (EMPTY.vertex("a"), "a"),
        (EMPTY.edge("b", "a"), "b-a"),
        (EMPTY.edge(0, np.int64(1)), "0-1"),
        (EMPTY.path("a"), "a"),
        (EMPTY.path(*"abc"), "a-b-c"),
        (EMPTY.cycle(*"abcd").edge("a", "roof").edge("b", "roof"), "a-b-c-d-a, a-roof-b"),
        (EMPTY.clique(*"abcd"), "a-b-c-a, a-d-b, c-d"),
        (EMPTY.star("hub", "x", "y"), "hub-x, hub-y"),
        (EMPTY.arc("a", "b"), "a->b"),
        (EMPTY.arc("a", "b").arc("b", "a"), "a<->b"),
        (EMPTY.path(*"abc").no_edge("c", "a"), "a-b-c, a!-c"),
        (EMPTY.arc("a", "b").no_arc("b", "a"), "a->b, b!->a"),
        (EMPTY.vertex("a", label="two words"), 'a:"two words"'),
        (EMPTY.vertex("a", label="x|y"), 'a:"x|y"'),
        (EMPTY.vertex("a", label=""), 'a:""'),
        (EMPTY.vertex("a", label=0), "a:0"),
        (EMPTY.vertex("a", label=["y", 3, "3"]), "a:3|y"),
        (EMPTY.edge("a", "b", label="x"), "a-[x]-b"),
        (EMPTY.arc("a", "b", label={"x", "y"}), "a-[x|y]->b"),
        (EMPTY.edge("a", "b").edge("b", "a", label="x").edge("a", "b"), "a-[x]-b"),
    ],
)
def test_builders_and_text_say_the_same(built, text):
    assert str(built) == text
    assert Pattern.parse(text) == built


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: EMPTY.edge("a", "a"), "a-a is a self-loop"),
        (lambda: EMPTY.no_arc("a", "a"), "self-loop"),
        (lambda: EMPTY.clique(*"aba"), "self-loop"),
        (lambda: EMPTY.cycle("a", "b"), "at least 3 vertices"),
        (lambda: EMPTY.vertex("a b"), "letters, digits and _"),
        (lambda: EMPTY.vertex("a\n"), "letters, digits and _"),
        (lambda: EMPTY.vertex(""), "letters, digits and _"),
        (lambda: EMPTY.path(["a", "b"]), "pass each name on its own"),
        (lambda: EMPTY.vertex("a", label=[]), "list of labels is empty"),
        (lambda: EMPTY.vertex("a", "x").vertex("a", "y"), "labelled both x and y"),
        (lambda: EMPTY.arc("a", "b").no_edge("b", "a"), "a!-b contradicts a->b"),
        (lambda: EMPTY.clique(*range(100_000)), "at most 32 vertices"),
        (lambda: Pattern.parse(None), "expected a string"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(PatternError, match=message):
        build()


def test_builders_leave_the_original_alone():
    edge = EMPTY.edge("a", "b")
    edge.arc("a", "b").vertex("a", label="x").edge("b", "c")
    assert edge == Pattern.parse("a-b")
    with pytest.raises(AttributeError):
        edge.vertices = ("x", "y")


def test_vertices_are_in_order_of_first_mention():
    assert EMPTY.edge("z", "m").no_edge("a", "z").edge("m", "a").vertices == ("z", "m", "a")
    assert Pattern.parse("b<-a").vertices == ("b", "a")


def test_equality_ignores_the_order_of_edges_but_not_of_vertices():
    texts = ["a-b-c-a", "a, b, c, c-a, c-b, b-a", "b-a-c-b"]
    first, same, reordered = map(Pattern.parse, texts)
    assert first == same != reordered
    assert len({first, same, reordered}) == 2
    assert first != "a-b-c-a"


def test_repr():
    assert repr(EMPTY) == "Pattern()"
    assert repr(EMPTY.vertex("a", "x y").arc("a", "b")) == """Pattern.parse('a:"x y", a->b')"""


def test_copies_and_pickles_are_equal():
    pattern = Pattern.parse("a:x-[y]->b-c, a!-c")
    assert pickle.loads(pickle.dumps(pattern)) == copy.deepcopy(pattern) == pattern


def test_importing_patterns_does_not_import_networkx():
    check = "import sys, gm.frontend.query.resolve, gm.patterns; print('networkx' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "False\n"
