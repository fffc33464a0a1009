"""The text syntax: every form, every error, and the round trip."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gm.errors import PatternError
from gm.frontend.pattern import Pattern

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        (" a - b\t-c ", "a-b-c"),
        ("a-b\r\nb-c,\n\n,c-a,", "a-b-c-a"),
        ("# a wedge\na-b  # first\nb-c", "a-b-c"),
        ("a-b, b-a, a-b", "a-b"),
        ("b<-a", "b, a->b"),
        ("a->b<-c", "a->b, c->b"),
        ("a->b, b->a", "a<->b"),
        ("a<-[x]-b", "a, b-[x]->a"),
        ("a<-[x]->b", "a<-[x]->b"),
        ("a-[x]->b-[y]->a", "a-[x]->b-[y]->a"),
        ("a - [ y | x ] - b", "a-[x|y]-b"),
        ("a!-b-c-a", "a, b-c-a, a!-b"),
        ("a:x-b:y", "a:x, b:y, a-b"),
        ("a-b, b : y|x|y, b:x|y", "a, b:x|y, a-b"),
        ('a:"3"', "a:3"),
        ("a:007", "a:007"),
        ('a:"#, -"', 'a:"#, -"'),
        (r'a:"say \"hi\"\\\n"', r'a:"say \"hi\"\\\n"'),
        ("städte:größe-東京", "städte:größe, städte-東京"),
        ("0-1-2-0", "0-1-2-0"),
    ],
)
def test_forms(text, tidy):
    assert str(Pattern.parse(text)) == tidy


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("a-", "column 3", "expected a vertex but found the end"),
        ("-a", "column 1", "expected a vertex but found '-'"),
        ("a--b", "column 3", "expected a vertex"),
        ("(a)-(b)", "column 1", "letters, digits and _"),
        ("a-b c-d", "column 5", "put a comma between chains"),
        ("a-b; b-c", "column 4", "found ';'"),
        ("a>b", "column 2", "join vertices with -, ->"),
        ("a-b\nb-\nc", "line 2, column 3", "found the end of the line"),
        ("a:", "column 3", "expected a label"),
        ("a:x|", "column 5", "expected a label"),
        ("a:1.5", "column 4", "double quotes"),
        ("a:-1", "column 3", "double quotes"),
        ('a:"x', "column 3", "never closed"),
        (r'a:"C:\dir"', "column 6", "unknown escape"),
        ("a-[]-b", "column 4", "expected a label"),
        ("a-[works-at]-b", "column 9", "expected ]"),
        ("a-[x]b", "column 6", "write a-[x]-b"),
        ("a->[x]b", "column 4", "write a-[x]->b"),
        ("a!-[x]-b", "column 4", "takes no label"),
        ("a-b-b", "column 4", "self-loop"),
        ("a-b, a!-b", "column 7", "a!-b contradicts a-b"),
        ("a!->b, b<-a", "column 9", "a->b contradicts a!->b"),
        ("a-b, a!->b, b!->a", "column 14", "b!->a contradicts a-b and a!->b"),
        ("a-[x]-b, a<-[y]->b", "column 11", "contradicts a-[x]-b"),
        ("a:x, a:y", "column 6", "write x|y to allow either"),
        ("a-[x]-b-[y]-a", "column 8", "labelled both x and y"),
        ("-".join(f"v{i:02}" for i in range(33)), "column 129", "at most 32 vertices"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, place, cause):
    with pytest.raises(PatternError) as caught:
        Pattern.parse(text)
    assert str(caught.value).startswith(f"{place} of the pattern: ")
    assert cause in str(caught.value)


def test_an_error_points_into_a_short_printable_excerpt():
    with pytest.raises(PatternError) as caught:
        Pattern.parse("a-b, " * 1000 + "b?c\x1b" + ", a-b" * 1000)
    _, excerpt, caret = str(caught.value).split("\n")
    assert excerpt[caret.index("^")] == "?"
    assert excerpt.isprintable()
    assert len(excerpt) < 80


def test_overlong_text_is_refused():
    with pytest.raises(PatternError, match="at most 100,000 characters"):
        Pattern.parse("a-b," * 25_001)


@pytest.mark.parametrize("names", [["house"], ["hub"], ["0110"], ["5", "clique"], ["bow", "tie"]])
def test_vertices_that_spell_a_name_survive_the_round_trip(names):
    pattern = Pattern().path(*names)
    assert Pattern.parse(str(pattern)) == pattern


names = st.sampled_from(["a", "b", "c", "_", "0", "4", "star", "P1", "é"])
label = st.text(max_size=3) | st.integers(-1, 2)
labels = st.none() | label | st.lists(label, min_size=1, max_size=3)
calls = st.one_of(
    st.tuples(st.just("vertex"), names, labels),
    st.tuples(st.sampled_from(["edge", "arc"]), names, names, labels),
    st.tuples(st.sampled_from(["edge", "arc", "no_edge", "no_arc"]), names, names),
    st.tuples(st.sampled_from(["cycle", "star"]), names, names, names),
)


@seeded
@given(st.lists(calls, max_size=20))
def test_any_built_pattern_survives_the_round_trip(calls):
    pattern = Pattern()
    for builder, *arguments in calls:
        with suppress(PatternError):
            pattern = getattr(pattern, builder)(*arguments)
    assert Pattern.parse(str(pattern)) == pattern
    assert str(pattern).isprintable()


tokens = st.sampled_from([*'ab1-,:|"\\[]<>!# \n', "-c", "->d", "<->e", "!-f", "-[x]-", ":y"])


@seeded
@given(st.lists(tokens, max_size=8).map("".join))
def test_any_text_is_refused_or_survives_the_round_trip(text):
    try:
        pattern = Pattern.parse("a" + text)
    except PatternError:
        return
    assert Pattern.parse(str(pattern)) == pattern
