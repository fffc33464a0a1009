"""The lazy query."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from gm.driver.collect import collect
from gm.driver.options import is_whole
from gm.driver.per_graph import count_each
from gm.driver.result import Result
from gm.errors import QueryError
from gm.extras import require
from gm.frontend.query.counts import anchored, count_listed
from gm.frontend.query.match_tuples import row_maker
from gm.frontend.query.question import Question
from gm.frontend.query.resolve import as_meant, as_pattern
from gm.frontend.query.surprises import note_absent_labels, note_dropped_edges
from gm.frontend.query.writing import write
from gm.io.collections.collection import as_data
from gm.io.output.match_columns import GRAPH
from gm.notes import note
from gm.plan.plan import Formula


def match(graph: object, pattern: object) -> "Query":
    """A query for the pattern's matches in the graph. Nothing runs until a result is asked for.

    Args:
        graph: A `Graph`, a path, any container that a `Graph.from_*` method takes, or a
            `Collection`.
        pattern: A `Pattern`, its text, a name, an adjacency string, or a graph of NetworkX,
            igraph or rustworkx.
    """
    resolved, (data, union) = as_pattern(pattern), as_data(graph)
    question = Question(data, as_meant(resolved, data), union=union)
    note_absent_labels(question)
    return Query(question)


class Query:
    """An immutable question about a graph. Make one with `gm.match`.

    By default the data may have extra edges among the matched vertices, and mappings that differ
    by an automorphism of the pattern are one match.
    """

    __slots__ = ("_question",)

    def __init__(self, question: Question) -> None:
        if not isinstance(question, Question):
            raise QueryError("make a Query with gm.match(graph, pattern)")
        self._question = question

    def induced(self) -> "Query":
        """Allow no extra edge or arc among the matched vertices."""
        if not self._question.induced:
            note_dropped_edges(self._question)
        return Query(replace(self._question, induced=True))

    def mappings(self) -> "Query":
        """Report every mapping, not one for each subgraph."""
        return Query(replace(self._question, mappings=True))

    def where(self, /, **pins: object) -> "Query":
        """Pin pattern vertices to a data vertex or to one of several: `where(a=17, b=[3, 4])`."""
        question = self._question
        for name, wanted in pins.items():
            question = question.pinned(name, wanted)
        return Query(question)

    def limit(self, n: int) -> "Query":
        """Stop after `n` matches."""
        if not is_whole(n) or n < 0:
            raise QueryError(f"the limit must be a whole number, 0 or more, not {n!r:.60}")
        return Query(self._question.limited(int(n)))

    def using(self, /, **options: Any) -> "Query":
        """Choose how to run. No option changes the answer."""
        question = self._question
        if "order" in options:
            question = question.ordered(options.pop("order"))
        return Query(replace(question, options=question.options.updated(options)))

    def count(self) -> int:
        """The exact number of matches."""
        return self.run().count

    def run(self) -> Result:
        """The number of matches, with the times and statistics of the run."""
        question = self._question
        return question.driver().count(question.target, question.limit)

    def count_by(self, vertex: str) -> NDArray[Any]:
        """For each of `graph.ids`, the matches in which it plays `vertex` or one symmetric to it.

        After `mappings()` no two vertices are symmetric. The array is int64 if all counts fit, and
        holds Python integers if not.
        """
        question, number = self._question, self._question.vertex(vertex)
        if question.limit is not None:
            return count_listed(question, number)
        return question.driver().count_by((anchored(question.target, number),)).ravel()

    def count_each(self) -> NDArray[Any]:
        """For each graph of a collection, its number of matches. A limit holds for each graph.

        The array is int64 if all counts fit, and holds Python integers if not.
        """
        question = self._question
        if question.union is None:
            raise QueryError(
                "count_each() and exists_each() answer for each graph of a gm.Collection; for one "
                "graph use count() or exists(), or count_by(vertex) for each of its vertices"
            )
        return count_each(question.union, question.target, question.limit, question.options)

    def exists_each(self) -> NDArray[np.bool_]:
        """For each graph of a collection, whether it has a match."""
        return self.limit(1).count_each() > 0

    def exists(self) -> bool:
        """Whether there is a match. The search stops at the first."""
        question = self._question.limited(1)
        return bool(list(question.driver().batches(question.target, question.limit)))

    def first(self) -> tuple[Any, ...] | None:
        """One match, or None. The search stops at the first."""
        found = list(self.limit(1))
        return found[0] if found else None

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """The matches as named tuples, in no promised order. Leaving the loop stops the work.

        A vertex whose name is no Python identifier gets the field `_0`, `_1` and so on. A
        collection's matches start with `graph`, the graph's index, here and in every other form.
        """
        row = row_maker(self._question.columns.names)
        with closing(self.batches()) as batches:
            for batch in batches:
                yield from map(row, batch.tolist())

    def batches(self) -> Generator[NDArray[Any], None, None]:
        """The matches as NumPy arrays, a row each, in bounded memory."""
        question = self._question
        listed = question.driver().batches(question.target, question.limit, for_user=True)
        with closing(listed) as batches:
            yield from map(question.columns.values, batches)

    def to_numpy(self) -> NDArray[Any]:
        """All matches in one array, with a column for each pattern vertex."""
        columns = self._question.columns
        return columns.values(self._collected(1 + (columns.ids is not None)))

    def to_arrow(self) -> Any:
        """All matches as a `pyarrow.Table`. Ids of mixed types become text."""
        from gm.io.output.arrow import arrow_ids, arrow_table

        columns = self._question.columns
        ids = None if columns.ids is None else arrow_ids(columns.ids)
        copies = 2 if ids is None else 3 + ids.nbytes // (8 * len(ids) + 1)
        return arrow_table(columns.batch(self._collected(copies)), columns, ids)

    def to_pandas(self) -> Any:
        """All matches as a `pandas.DataFrame`."""
        pandas = require("pandas", "to_pandas")
        columns = self._question.columns
        matches = columns.values(self._collected(1 + 3 * (columns.ids is not None)))
        frame = pandas.DataFrame(matches, columns=list(columns.names), copy=False)
        return frame.astype({GRAPH: np.int64}) if columns.layout else frame

    def write(
        self,
        path: str | os.PathLike[str] | BinaryIO,
        *,
        format: str | None = None,
        raw: bool = False,
    ) -> int:
        """Stream the matches to a file, which ends up complete or absent. Returns their number.

        Args:
            path: Where to write; an open binary file is written to directly. With a cluster, it
                becomes a folder of Parquet parts.
            format: csv, tsv, jsonl or parquet; by default the path's ending, or csv for a file.
            raw: In CSV, leave out the apostrophe that keeps an id such as `=1+2` from being run as
                a formula by a spreadsheet.
        """
        if not isinstance(raw, bool):
            raise QueryError(f"raw must be True or False, not {raw!r:.60}")
        return write(self._question, path, format, raw)

    def plan(self) -> Formula:
        """The annotated plans that `count` runs. For inspection: their fields may change."""
        question = self._question
        return question.driver().formula(question.target, question.limit)

    def explain(self) -> str:
        """The plan as readable loops, with the reasons."""
        from gm.plan.explain import explain

        question, driver = self._question, self._question.driver()
        formula = driver.formula(question.target, question.limit)
        return "\n".join(
            [
                f"pattern: {question.pattern} ({'vertex' if question.induced else 'edge'}-induced)",
                *driver.describe(question.target, question.limit, formula),
                explain(formula, question.shape, self._names),
            ]
        )

    def source(self, *, language: str | None = None) -> str:
        """The C++ or LLVM IR that `count` compiles, or for `language="ir"` its loop IR."""
        if language not in (None, "ir"):
            raise QueryError(
                f'language must be "ir" or None, not {language!r:.60}; the backend decides between '
                "C++ and LLVM IR"
            )
        question, driver = self._question, self._question.driver()
        formula = driver.formula(question.target, question.limit)
        return driver.programs([term.plan for term in formula.terms]).source(language == "ir")

    def __bool__(self) -> bool:
        note("a query is always true, whether or not it has a match; ask exists() to find that out")
        return True

    def __repr__(self) -> str:
        question = self._question
        parts = [repr(str(question.pattern))]
        parts += [word for word in ("induced", "mappings") if getattr(question, word)]
        parts += [f"{self._names[v]} pinned" for v in question.pins]
        parts += [f"limit {question.limit}"] * (question.limit is not None)
        return f"<Query: {', '.join(parts)}>"

    @property
    def _names(self) -> tuple[str, ...]:
        return self._question.pattern.vertices

    def _collected(self, copies: int) -> NDArray[np.int64]:
        question = self._question
        copies += 3 * (question.union is not None)  # for the graphs' numbers and their own ids
        return collect(question.data, question.target, question.limit, question.options, copies)


def question_of(query: Query) -> Question:
    return query._question


def tuned(query: Query, **settings: Any) -> Query:
    """The query with some of the planner's inner `Settings` changed."""
    question = query._question
    options = replace(question.options, settings=replace(question.options.settings, **settings))
    return Query(replace(question, options=options))
