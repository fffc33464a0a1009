"""Matches as a folder of Parquet parts, each written by the worker that found them."""

import shutil
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from gm.atomic import draft_beside, expanded, write_error
from gm.errors import QueryError
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.io.output.writers import MatchWriter
from gm.plan.plan import Plan
from gm.runtime.long.pieces import Piece, PieceRunner, cut_pieces, shares_of
from gm.runtime.long.pools import completed, open_pool
from gm.runtime.options import Options
from gm.runtime.watch import Watch


def write_parts(
    folder: Path, data: GraphData, plan: Plan, names: Sequence[str], options: Options, watch: Watch
) -> int:
    """The folder appears only once it is complete. Returns the number of rows."""
    folder = expanded(folder).resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise QueryError(
            f"{folder} exists; on a cluster, write makes a new folder of Parquet parts"
        )
    draft = draft_beside(folder)
    try:
        draft.mkdir()
    except OSError as error:
        raise write_error(folder, error, QueryError) from error
    try:
        rows = _fill(draft, data, plan, names, options, watch)
        draft.replace(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return rows


def _fill(
    draft: Path, data: GraphData, plan: Plan, names: Sequence[str], options: Options, watch: Watch
) -> int:
    shares, rows, fraction = shares_of(cut_pieces(data, [plan]), [plan]), {}, 0.0
    with watch, open_pool(data, [plan], options) as pool:
        watch.next_stage(1.0)
        work = partial(_write_part, folder=draft, names=names)
        for piece, count in completed(pool, work, list(shares), lambda: watch.report(fraction)):  # noqa: B023
            rows[_name(piece)], fraction = count, fraction + shares[piece]
    # What goes is the empty parts, and the drafts of workers that were lost.
    for file in draft.iterdir():
        if not rows.get(file.name):
            file.unlink(missing_ok=True)
    if not any(rows.values()):
        MatchWriter(draft / "part-0.parquet", None, names, data.ids, raw=True).write([])
    return sum(rows.values())


def _name(piece: Piece) -> str:
    """A piece that runs twice replaces its own part."""
    return f"part-{piece.task[0]:010}-{piece.task[2]:05}.parquet"


def _write_part(runner: PieceRunner, piece: Piece, *, folder: Path, names: Sequence[str]) -> int:
    if not folder.is_dir():
        raise QueryError(f"a worker cannot see {folder.parent}; write to a shared file system")
    writer = MatchWriter(folder / _name(piece), None, names, runner.data.ids, raw=True)
    with closing(runner.batches(piece, views_of(runner.data).written)) as batches:
        return writer.write(batches)
