"""A graph on the vertices 0 to n - 1, as the bytes of each format that is not text."""

import io
import warnings

import numpy as np
import openpyxl
import pyarrow as pa
from pyarrow import feather, parquet
from scipy import sparse


def written(write, *arguments, **options):
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        write(buffer, *arguments, **options)
    return buffer.getvalue()


def npy(array):
    return written(np.save, array)


def npz(**arrays):
    return written(np.savez_compressed, **arrays)


def as_parquet(table, **options):
    return written(lambda file: parquet.write_table(pa.table(table), file, **options))


def as_feather(table, **options):
    return written(lambda file: feather.write_feather(pa.table(table), file, **options))


def as_stream(table, rows=7, **options):
    table, buffer = pa.table(table), io.BytesIO()
    with pa.ipc.new_stream(buffer, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as out:
        out.write_table(table, max_chunksize=rows)
    return buffer.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    return written(book.save)


def dense(n, pairs, dtype=float):
    matrix = np.zeros((n, n), dtype)
    matrix[pairs[:, 0], pairs[:, 1]] = 1
    return matrix


def _table(pairs, kind="int64"):
    ends = {"dst": pairs[:, 1], "src": pairs[:, 0]}
    return {"weight": np.ones(len(pairs))} | {k: pa.array(v).cast(kind) for k, v in ends.items()}


def _sparse(layout):
    return lambda n, pairs: written(sparse.save_npz, layout(dense(n, pairs)))


def _prefixed(n, pairs):
    matrix = sparse.csr_array(dense(n, pairs))
    parts = {f"adj_{key}": getattr(matrix, key) for key in ("data", "indices", "indptr", "shape")}
    return npz(attr_indptr=[0], names=np.array([{}]), **parts)


# These list edges, and so lose the isolated vertices.
EDGE_WRITERS = {
    "parquet": lambda n, p: as_parquet(_table(p), row_group_size=7),
    "parquet decimal": lambda n, p: as_parquet(_table(p, pa.decimal128(38))),
    "feather 1": lambda n, p: as_feather(_table(p), version=1),
    "feather lz4": lambda n, p: as_feather(_table(p, "uint16"), chunksize=7),
    "feather plain": lambda n, p: as_feather(_table(p, "float64"), compression="uncompressed"),
    "stream": lambda n, p: as_stream(_table(p)),
    "stream zstd": lambda n, p: as_stream(_table(p), compression="zstd"),
    "npy pairs": lambda n, p: npy(p.astype(">i2")),
    "npy wide": lambda n, p: npy(p.T),
    "npy text": lambda n, p: npy(p.astype("U3")),
    "npy weighted": lambda n, p: npy(np.column_stack([p, np.full(len(p), 0.5)])),
    "npy records": lambda n, p: npy(np.rec.fromarrays(p.T[::-1], names="target,source")),
    "npz unnamed": lambda n, p: written(np.savez, p),
    "npz ends": lambda n, p: npz(dst=p[:, 1], src=p[:, 0], time=np.arange(len(p))),
    "xlsx": lambda n, p: xlsx(Sheet1=[["from", "to"], *p.astype(float).tolist()]),
}
VERTEX_WRITERS = {
    "npy dense": lambda n, p: npy(dense(n, p, bool)),
    "npy fortran": lambda n, p: npy(np.asfortranarray(dense(n, p))),
    "npz dense": lambda n, p: npz(adj=dense(n, p, "u1"), features=np.ones((n, 3))),
    "npz edge_index": lambda n, p: npz(edge_index=p.T, num_nodes=n),
    "npz row col": lambda n, p: npz(row=p[:, 0], col=p[:, 1], shape=(n, n)),
    "npz adj_": _prefixed,
    "csr": _sparse(sparse.csr_array),
    "csc": _sparse(sparse.csc_matrix),
    "coo": _sparse(sparse.coo_array),
    "dia": _sparse(sparse.dia_array),
    "bsr": _sparse(lambda m: sparse.bsr_array(m, blocksize=(2 - len(m) % 2, len(m)))),
    "parquet matrix": lambda n, p: as_parquet(
        dict(zip(map(str, range(n)), dense(n, p).T, strict=True))
    ),
    "xlsx nodes": lambda n, p: xlsx(
        Nodes=[["Id"], *([v] for v in range(n))], Edges=[["Source", "Target"], *p.tolist()]
    ),
}
WRITERS = EDGE_WRITERS | VERTEX_WRITERS
