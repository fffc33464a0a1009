"""The time limit and the progress of one query."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any, Self

from gm.errors import Timeout

_BAR_DELAY = 1.0


class Watch:
    """Progress is a fraction of the estimated work. The time limit counts from creation."""

    def __init__(self, timeout: float | None, progress: bool | Callable[[float], object]) -> None:
        self._timeout, self._progress = timeout, progress
        self._start = time.monotonic()
        self._bar: Any = None
        self._done, self._share, self._reported = 0.0, 0.0, 0.0
        self._paused_seconds = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if self._bar is not None:
            self._bar.close()
        if error is None:
            self.finish()

    def finish(self) -> None:
        if callable(self._progress):
            self._progress(1.0)

    def next_stage(self, share: float) -> None:
        self._done, self._share = self._done + self._share, share
        self.report(0.0)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time that this block takes is not held against the limit."""
        start = time.monotonic()
        yield
        self._paused_seconds += time.monotonic() - start

    def check(self) -> None:
        spent = time.monotonic() - self._start - self._paused_seconds
        if self._timeout is not None and spent > self._timeout:
            raise Timeout(f"the query did not finish in {self._timeout:g} s; raise the timeout")

    def report(self, fraction: float) -> None:
        self.check()
        done = self._reported = min(max(self._done + self._share * fraction, self._reported), 1.0)
        if callable(self._progress):
            self._progress(done)
        elif self._progress and time.monotonic() - self._start > _BAR_DELAY:
            self._draw(done)

    def _draw(self, done: float) -> None:
        if self._bar is None:
            self._bar = _new_bar(done, time.monotonic() - self._start)
        self._bar.update(done - self._bar.n)


def _new_bar(done: float, elapsed: float) -> Any:
    with warnings.catch_warnings():
        # In a notebook without ipywidgets, the text bar serves well enough.
        warnings.filterwarnings("ignore", "IProgress not found")
        from tqdm.auto import tqdm

    layout = "{percentage:3.0f}% {bar} {elapsed} elapsed, {remaining} left"
    bar = tqdm(
        total=1.0, bar_format=layout, leave=False, miniters=0, smoothing=0, dynamic_ncols=True
    )
    bar.n, bar.start_t = done, bar.start_t - elapsed
    bar.refresh()
    return bar
