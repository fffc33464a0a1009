"""A piece is one task of one plan, run on one thread."""

import json
import os
import platform
import threading
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import xxhash
from numpy.typing import NDArray

from gm.cost.thresholds import THRESHOLDS
from gm.driver.backend_choice import Selection
from gm.driver.options import Options
from gm.driver.programs import Programs
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.plan.plan import Plan, Sink
from gm.runtime.stats import Stats
from gm.runtime.stream import Batch
from gm.runtime.tasks import cut_tasks
from gm.runtime.watch import Watch


class Piece(NamedTuple):
    plan: int
    task: tuple[int, int, int, int]


class Done(NamedTuple):
    """The totals that are not zero, by their place."""

    places: list[int]
    totals: list[int]
    stats: Stats | None = None
    selection: Selection | None = None
    thread: str = ""


def graph_digest(data: GraphData) -> str:
    """Differs between graphs that any query can tell apart."""
    digest = xxhash.xxh3_128()
    arrays = [data.csr.offsets, data.csr.neighbours, data.positions, data.arcs]
    if data.ids.dtype == object:
        digest.update(repr(data.ids.tolist()).encode(errors="backslashreplace"))
    else:
        arrays.append(data.ids)
    for labels in (data.vertex_labels, data.edge_labels):
        digest.update(json.dumps(labels and labels.names).encode())
        arrays.append(labels.codes if labels else None)
    for array in arrays:
        digest.update(b"-" if array is None else np.ascontiguousarray(array).view(np.uint8).data)
    return digest.hexdigest()


def cut_pieces(data: GraphData, plans: Sequence[Plan]) -> list[Piece]:
    pieces = []
    for index, plan in enumerate(plans):
        most = (
            THRESHOLDS.most_pieces_with_arrays
            if plan.sink in (Sink.PER_VERTEX, Sink.EMIT)
            else THRESHOLDS.most_pieces
        )
        fewest = max(1, THRESHOLDS.fewest_pieces // len(plans))
        count = int(min(max(plan.cost / THRESHOLDS.piece_work, fewest), most))
        tasks = cut_tasks(views_of(data), plan.schedule, count, parts=True).tolist()
        pieces += [Piece(index, tuple(task)) for task in tasks]
    return pieces


def shares_of(pieces: Sequence[Piece], plans: Sequence[Plan]) -> dict[Piece, float]:
    """Each piece's share of the estimated work."""
    cost, counts = sum(plan.cost + 1 for plan in plans), Counter(piece.plan for piece in pieces)
    return {piece: (plans[piece.plan].cost + 1) / cost / counts[piece.plan] for piece in pieces}


class PieceRunner:
    """Runs the pieces of one query in one process, on as many threads as call it."""

    def __init__(
        self, data: GraphData, plans: Sequence[Plan], options: Options, threads: int
    ) -> None:
        """`threads` is how many will, and share the memory limit."""
        limit = options.memory_limit
        self.data, self._plans = data, plans
        self._options = replace(options, memory_limit=limit and limit // threads)
        self._lock, self._stopped = threading.Lock(), threading.Event()

    def stop(self) -> None:
        """Pieces that are running end with an error, never with a part of their count."""
        self._stopped.set()

    def count(self, piece: Piece, goal: int) -> Done:
        programs = self._compiled(piece)
        totals, stats = programs.count(
            piece.plan, self._watch(), goal, np.array([piece.task], np.uint64)
        )
        self._check()  # a piece that was cancelled may have left half a sum in a shared table
        places = np.flatnonzero(totals)
        thread = f"{platform.node()} {os.getpid()} {threading.get_ident()}"
        return Done(places.tolist(), totals[places].tolist(), stats, programs.selection, thread)

    def batches(self, piece: Piece, written: NDArray[Any]) -> Generator[Batch, None, None]:
        tasks = np.array([piece.task], np.uint64)
        return self._compiled(piece).batches(written, None, self._watch(), tasks)

    def _compiled(self, piece: Piece) -> Programs:
        with self._lock:
            self._programs.compile(piece.plan)
            return self._programs

    @cached_property
    def _programs(self) -> Programs:
        return Programs(self.data, self._plans, self._options, threads=1)

    def _watch(self) -> Watch:
        self._check()
        return Watch(None, lambda _: self._check())

    def _check(self) -> None:
        if self._stopped.is_set():
            raise CancelledError


T = TypeVar("T")

Work = Callable[[PieceRunner, Piece], T]
