"""A graph in chunks of bounded size, since one Dask message holds less than 4 GiB.

The arrays are pickled out of band, so neither side keeps a second copy of them.
"""

import pickle
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from distributed.protocol.pickle import dumps

from gm.graph.csr import Csr
from gm.graph.data import GraphData

CHUNK_BYTES = 4 << 20
_ALIGNMENT = 64


class Manifest(NamedTuple):
    spans: list[slice]
    """Where the pickle and each array lie in the stream of bytes."""
    starts: range
    """Where each chunk does."""


class Chunks:
    def __init__(self, data: GraphData) -> None:
        buffers: list[pickle.PickleBuffer] = []
        bare = replace(data, csr=Csr(data.csr.offsets, data.csr.neighbours))  # without its caches
        head = dumps(bare, protocol=5, buffer_callback=buffers.append)
        self._parts = [memoryview(head), *(buffer.raw() for buffer in buffers)]
        spans, size = [], 0
        for part in self._parts:
            start = size + -size % _ALIGNMENT
            spans.append(slice(start, size := start + len(part)))
        self.manifest = Manifest(spans, range(0, size, CHUNK_BYTES))

    def at(self, start: int) -> bytearray:
        spans, starts = self.manifest
        stop = min(start + starts.step, starts.stop)
        chunk = bytearray(stop - start)
        for span, part in zip(spans, self._parts, strict=True):
            if (low := max(start, span.start)) < (high := min(stop, span.stop)):
                chunk[low - start : high - start] = part[low - span.start : high - span.start]
        return chunk


class Assembly:
    """Takes the chunks in any order, and any number of times."""

    def __init__(self, manifest: Manifest) -> None:
        self._spans, self.missing = manifest.spans, set(manifest.starts)
        self._stream = np.empty(manifest.starts.stop, np.uint8).data

    def add(self, start: int, chunk: bytearray) -> None:
        self._stream[start : start + len(chunk)] = chunk
        self.missing.discard(start)

    def graph(self) -> GraphData:
        head, *buffers = (self._stream[span] for span in self._spans)
        data: GraphData = pickle.loads(head, buffers=buffers)
        return data
