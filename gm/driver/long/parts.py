"""Matches as a folder of Parquet parts, each written by the worker that found them."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from gm.atomic import draft_beside, expanded, write_error
from gm.driver.long.pieces import Piece, PieceRunner, cut_pieces, shares_of
from gm.driver.long.pools import completed
from gm.driver.options import Options
from gm.errors import QueryError
from gm.graph.data import GraphData
from gm.graph.views import views_of
from gm.io.output.match_columns import MatchColumns
from gm.io.output.writers import MatchWriter
from gm.plan.plan import Plan
from gm.runtime.watch import Watch


def write_parts(
    folder: Path, data: GraphData, plan: Plan, columns: MatchColumns, options: Options, watch: Watch
) -> int:
    """The folder appears only once it is complete. Returns the number of rows."""
    shares, rows, fraction = shares_of(cut_pieces(data, [plan]), [plan]), {}, 0.0

    def report() -> None:
        watch.report(fraction)

    with _new_folder(folder) as draft, watch:
        watch.next_stage(1.0)
        sent = replace(columns, ids=None)  # they travel with the graph or with the layout
        work = partial(_write_part, folder=draft.parent, sent=sent)
        with completed(data, [plan], options, work, list(shares), report) as results:
            for piece, count in results:
                rows[_name(piece)], fraction = count, fraction + shares[piece]
        # What stays behind is the empty parts, and whatever a lost or frozen worker still writes.
        with _writing(folder):
            for name in filter(rows.get, rows):
                (draft.parent / name).replace(draft / name)
        if not any(rows.values()):
            _write_empty_part(draft, columns)
    return sum(rows.values())


def write_no_parts(folder: Path, columns: MatchColumns) -> int:
    """The same folder, for a query that is known to have no match."""
    with _new_folder(folder) as draft:
        return _write_empty_part(draft, columns)


@contextmanager
def _new_folder(folder: Path) -> Iterator[Path]:
    """A draft that becomes the folder if the block ends well. Its parent is for scratch files."""
    folder = expanded(folder).resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise QueryError(
            f"{folder} exists; on a cluster, write makes a new folder of Parquet parts"
        )
    scratch = draft_beside(folder)
    try:
        with _writing(folder):
            scratch.mkdir()
            (draft := scratch / "complete").mkdir()
        yield draft
        with _writing(folder):
            draft.replace(folder)
    finally:
        with suppress(OSError):  # once it is renamed, no straggler can add a file to it
            shutil.rmtree(scratch.replace(draft_beside(folder)), ignore_errors=True)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_error(folder, error, QueryError) from error


def _write_empty_part(folder: Path, columns: MatchColumns) -> int:
    """Readers find the columns in it."""
    return MatchWriter(folder / "part-0.parquet", None, columns, raw=True).write([])


def _name(piece: Piece) -> str:
    """A piece that runs twice replaces its own part."""
    return f"part-{piece.task[0]:010}-{piece.task[2]:05}.parquet"


def _write_part(runner: PieceRunner, piece: Piece, *, folder: Path, sent: MatchColumns) -> int:
    if not folder.is_dir():
        raise QueryError(f"a worker cannot see {folder.parent}; write to a shared file system")
    columns = MatchColumns.of(sent.vertices, runner.data.ids, sent.layout)
    writer = MatchWriter(folder / _name(piece), None, columns, raw=True)
    with closing(runner.batches(piece, views_of(runner.data).written)) as batches:
        return writer.write(batches)
