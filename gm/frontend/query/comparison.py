"""One count on each backend and in each variant, side by side."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from gm.backends.registry import backend_names
from gm.driver.result import Result
from gm.errors import BackendError, Error, QueryError, Timeout
from gm.extras import require
from gm.frontend.pattern import Pattern
from gm.frontend.query.query import Query, question_of, tuned
from gm.frontend.query.question import Question
from gm.frontend.query.variants import Variants, names_in, variants_of
from gm.kernels.registry import kernel_set
from gm.kernels.techniques import TurnedOff, turned_off
from gm.settings import Tier
from gm.tables import aligned

# A shorter run is repeated, and timed the second time.
_WARM_FROM_SECONDS = 0.5

_RESULT_COLUMNS = ("count", "plan_seconds", "compile_seconds", "run_seconds", "tier")

Key = tuple[str, str]


class ComparedRun(NamedTuple):
    backend: str
    variant: str
    kernels: str
    like: str
    """The set whose conditions it ran under."""
    off: list[TurnedOff]
    """What that set turns off, if it is a user's."""
    outcome: Result | str
    """Text says why it failed."""

    @property
    def techniques_off(self) -> list[str]:
        return [each.technique for each in self.off]


class Comparison(Mapping[Key, Result]):
    """The `Result` of each pair of backend and variant. It shows as a table."""

    failures: dict[Key, str]
    """Why a pair has no result: it ran past the time limit, or its backend cannot run it."""

    def __init__(self, runs: list[ComparedRun]) -> None:
        outcomes = {(run.backend, run.variant): run.outcome for run in runs}
        self._runs = runs
        self._results = {key: each for key, each in outcomes.items() if isinstance(each, Result)}
        self.failures = {key: each for key, each in outcomes.items() if isinstance(each, str)}

    def __getitem__(self, key: Key) -> Result:
        return self._results[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_pandas(self) -> Any:
        """A row for each backend and variant. One that failed has an `error`, and no count."""
        pandas, runs = require("pandas", "to_pandas"), self._runs
        columns: dict[str, Any] = {
            "backend": [run.backend for run in runs],
            "variant": [run.variant for run in runs],
            **{
                name: [getattr(self.get((run.backend, run.variant)), name, None) for run in runs]
                for name in _RESULT_COLUMNS
            },
            "kernels": [run.kernels for run in runs],
            "off": [", ".join(run.techniques_off) for run in runs],
            "error": [self.failures.get((run.backend, run.variant)) for run in runs],
        }
        # Beside a missing count, pandas would make floats of the others.
        fits = all(result.count < 1 << 63 for result in self.values())
        columns["count"] = pandas.Series(columns["count"], dtype="Int64" if fits else object)
        return pandas.DataFrame(columns)

    def __repr__(self) -> str:
        reasons = dict.fromkeys(
            f"{run.like} turns off {off.technique}, because {off.reason}"
            for run in self._runs
            for off in run.off
        )
        failed = (f"{name}, {variant}: {why}" for (name, variant), why in self.failures.items())
        return "\n".join([self._table(), *reasons, *failed])

    def _table(self) -> str:
        off = "off" * any(run.off for run in self._runs)
        rows = [
            ("backend", "variant", "count", "plan s", "compile s", "run s", "tier", "kernels", off)
        ]
        rows += [
            (
                run.backend,
                run.variant,
                f"{result.count:,}",
                f"{result.plan_seconds:.3f}",
                f"{result.compile_seconds:.3f}",
                f"{result.run_seconds:.4f}",
                result.tier,
                run.kernels,
                ", ".join(run.techniques_off),
            )
            for run in self._runs
            if isinstance(result := run.outcome, Result)
        ]
        return aligned(rows, "<<>>>><<<")


def runs_of(comparison: Comparison) -> list[ComparedRun]:
    return comparison._runs


def compare(
    query: Query,
    *,
    backends: Iterable[str] | None = None,
    variants: Variants | None = None,
    kernels: Iterable[str] | None = None,
) -> Comparison:
    """Count on each backend in each variant. Raises `BackendError` if the counts differ.

    Args:
        query: What to count. Its `timeout` holds for each run.
        backends: By default, all that are installed.
        variants: Names of built-in variants, a mapping from names to options, or a list of both.
            By default, gm's techniques are taken away one by one, down to the paper's Base; with
            `kernels`, only `"default"` runs.
        kernels: Kernel sets, each of which also runs every variant. A user's set `mine` comes
            with `"like mine"`: the built-in kernels, with the same techniques turned off.
    """
    if not isinstance(query, Query):
        raise QueryError("compare takes a query: gm.compare(gm.match(graph, pattern))")
    names = backend_names() if backends is None else names_in(backends, "backends")
    varied = variants_of(query, variants, kernels)
    queries = [(name, each, each.query.using(backend=name)) for name in names for each in varied]
    if not queries:
        raise QueryError("there is nothing to compare; give at least one backend and one variant")
    runs, errors = [], list[Error]()
    for backend, variant, each in queries:
        try:
            outcome: Result | str = _measured(each)
        except (BackendError, Timeout) as error:
            errors.append(error)
            outcome = str(error)
        name, like = variant.kernels.name, variant.like
        off = turned_off(like) if like.custom else []
        runs.append(ComparedRun(backend, variant.name, name, like.name, off, outcome))
    if not (comparison := Comparison(runs)):
        raise errors[0]
    if len({result.count for result in comparison.values()}) > 1:
        raise BackendError(f"the counts differ, so at least one of them is wrong:\n{comparison}")
    return comparison


def _measured(query: Query) -> Result:
    """A run that neither pays for starting its backend nor gains from an earlier run's plans."""
    question = question_of(tuned(query, tier=Tier.OPTIMISED))
    data, options = replace(question.data), question.options
    quiet = replace(
        options,
        kernels=kernel_set(options.kernels).base,  # a user's would not be called, and say so
        timeout=None,
        progress=False,
        settings=replace(options.settings, order=None),
    )
    Query(Question(data, Pattern.parse("a-b"), options=quiet)).count()
    query = Query(replace(question, data=data))
    first = query.run()
    if first.run_seconds > _WARM_FROM_SECONDS:
        return first
    second = query.run()
    return replace(first, run_seconds=second.run_seconds, stats=second.stats, tier=second.tier)
