"""Graphs already in rows: gm's saved file, and GraphMini's preprocessed folder."""

import mmap
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gm.errors import GraphError
from gm.graph import saved
from gm.graph.containers import from_csr
from gm.graph.data import GraphData
from gm.io.declared import check_count, check_direction
from gm.io.read_options import ReadOptions
from gm.io.source import ByteSource


def read_saved(source: ByteSource, options: ReadOptions) -> GraphData:
    buffer: bytes | mmap.mmap
    if source.path and source.head:
        with source.path.open("rb") as file:
            buffer = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    else:
        buffer = source.read()
    data = saved.load(buffer, source.name)
    if source.path:
        data = replace(data, origin=source.path.absolute())
    if options.directed:
        check_direction(source.name, declared=data.directed, wanted=True)
    return data


def read_graphmini(source: ByteSource, options: ReadOptions) -> GraphData:
    folder = source.path
    if folder is None or not (meta := folder / "meta.txt").is_file():
        raise GraphError(
            f"{source.name} is not a folder that GraphMini preprocessed, as it has no meta.txt; "
            "give the path of the graph's own file"
        )
    check_direction(str(folder), declared=False, wanted=options.directed)
    try:
        declared = re.search(rb"NUM_VERTEX\s+(\d{1,18})", meta.read_bytes())
        offsets, neighbours = _array(folder, "indptr"), _array(folder, "indices")
    except OSError as error:
        raise GraphError(f"cannot read {error.filename}: {error.strerror}") from None
    if declared:
        check_count(int(declared[1]), len(offsets) - 1, "vertices", str(meta))
    try:
        return from_csr(offsets, neighbours, directed=False, edge_labels=None)
    except GraphError as error:
        raise GraphError(f"{folder} is damaged ({error}); preprocess the graph again") from None


def _array(folder: Path, stem: str) -> NDArray[Any]:
    for bits in 32, 64:
        if (file := folder / f"{stem}_u{bits}.bin").is_file():
            return np.fromfile(file, f"<u{bits // 8}")
    raise GraphError(
        f"{folder} has no {stem}_u32.bin or {stem}_u64.bin; preprocess the graph again"
    )
