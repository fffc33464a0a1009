"""One count on each backend and in each variant, side by side."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from gm.backends.registry import backend_names
from gm.driver.result import Result
from gm.errors import BackendError, Error, QueryError, Timeout
from gm.frontend.pattern import Pattern
from gm.frontend.query.query import Query, question_of, tuned
from gm.frontend.query.question import Question
from gm.settings import Tier
from gm.tables import aligned

_PAPER = {"bitsets": False, "algebra": False, "kernels": "scalar"}
VARIANTS: dict[str, dict[str, Any]] = {
    "default": {},
    "no algebra": {"algebra": False},
    "no bitsets": {"algebra": False, "bitsets": False},
    "Online+N": _PAPER,
    "Base": _PAPER | {"aux": "none", "nested": False},
}

# A shorter run is repeated, and timed the second time.
_WARM_FROM_SECONDS = 0.5

Key = tuple[str, str]
Variants = Mapping[str, Mapping[str, Any]]


class Comparison(Mapping[Key, Result]):
    """The `Result` of each pair of backend and variant. It shows as a table."""

    failures: dict[Key, str]
    """Why a pair has no result: it ran past the time limit, or its backend cannot run it."""

    def __init__(self, results: dict[Key, Result], failures: dict[Key, str]) -> None:
        self._results, self.failures = results, failures

    def __getitem__(self, key: Key) -> Result:
        return self._results[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        rows = [("backend", "variant", "count", "plan s", "compile s", "run s")]
        rows += [
            (
                *key,
                f"{r.count:,}",
                f"{r.plan_seconds:.3f}",
                f"{r.compile_seconds:.3f}",
                f"{r.run_seconds:.4f}",
            )
            for key, r in self.items()
        ]
        failed = (f"{name}, {variant}: {why}" for (name, variant), why in self.failures.items())
        return "\n".join([aligned(rows, "<<>>>>"), *failed])


def compare(
    query: Query,
    *,
    backends: Iterable[str] | None = None,
    variants: Variants | None = None,
) -> Comparison:
    """Count on each backend in each variant. Raises `BackendError` if the counts differ.

    Args:
        query: What to count. Its `timeout` holds for each run.
        backends: By default, all that are installed.
        variants: A name for each set of options. By default, gm's techniques are taken away one
            by one, down to the paper's Base.
    """
    if not isinstance(query, Query):
        raise QueryError("compare takes a query: gm.compare(gm.match(graph, pattern))")
    names = backend_names() if backends is None else backends
    queries = {
        (name, variant): query.using(**{**options, "backend": name, "checkpoint": None})
        for name in ([names] if isinstance(names, str) else names)
        for variant, options in _checked(VARIANTS if variants is None else variants).items()
    }
    if not queries:
        raise QueryError("there is nothing to compare; give at least one backend and one variant")
    results, failures = {}, dict[Key, Error]()
    for key, each in queries.items():
        try:
            results[key] = _measured(each)
        except (BackendError, Timeout) as error:
            failures[key] = error
    if failures and not results:
        raise next(iter(failures.values()))
    comparison = Comparison(results, {key: str(error) for key, error in failures.items()})
    if len({result.count for result in results.values()}) > 1:
        raise BackendError(f"the counts differ, so at least one of them is wrong:\n{comparison}")
    return comparison


def _checked(variants: Variants) -> Variants:
    if isinstance(variants, Mapping) and all(isinstance(v, Mapping) for v in variants.values()):
        return variants
    raise QueryError('variants maps names to options, as in {"plain": {"aux": "none"}}')


def _measured(query: Query) -> Result:
    """A run that neither pays for starting its backend nor gains from an earlier run's plans."""
    question = question_of(tuned(query, tier=Tier.OPTIMISED))
    data, options = replace(question.data), question.options
    quiet = replace(
        options, timeout=None, progress=False, settings=replace(options.settings, order=None)
    )
    Query(Question(data, Pattern.parse("a-b"), options=quiet)).count()
    query = Query(replace(question, data=data))
    first = query.run()
    if first.run_seconds > _WARM_FROM_SECONDS:
        return first
    second = query.run()
    return replace(first, run_seconds=second.run_seconds, stats=second.stats)
