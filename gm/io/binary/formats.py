"""The formats that are not text."""

from gm.io.format import Format

_COLUMNS = {"columns", "edge_label"}
# Hive's parts have no suffix, and its partitions are folders named KEY=VALUE.
_PART = r"(?i)[^._].*\.(parquet|parq|pq)|[^.=]+=.*|part[-_]?\d[^.]*|\d{6}_\d+"

FORMATS = {
    "graphmini": Format(
        "binary.rows.read_graphmini",
        set(),
        in_folder=r"meta\.txt",
        files="the folder that GraphMini preprocesses",
        labels="none",
        notes="ids from 0, as numbered there",
    ),
    "parquet": Format(
        "binary.parquet.read_parquet",
        _COLUMNS,
        (".parquet", ".pq"),
        magic=rb"PAR1\x15",
        in_folder=_PART,
        files="a Parquet table with an edge in each row, or a folder of its parts",
        labels="edge: a column",
        notes="see [Parquet and Arrow](#parquet-and-arrow)",
    ),
    "arrow": Format(
        "binary.ipc.read_arrow",
        _COLUMNS,
        (".arrow", ".arrows", ".feather", ".ipc"),
        magic=rb"(?s)ARROW1\0|FEA1\0|\xff{4}...\0",
        files="an Arrow IPC file or stream, or Feather",
        labels="edge: a column",
        notes="as Parquet",
    ),
    "numpy": Format(
        "binary.arrays.read_numpy",
        _COLUMNS | {"label"},
        (".npy", ".npz"),
        magic=rb"\x93NUMPY",
        member=r".*\.npy",
        files="NumPy's arrays, and SciPy's sparse matrices",
        labels="vertex: an array; edge: a column or an array",
        notes="never unpickled; see [NumPy](#numpy)",
    ),
    "xlsx": Format(
        "binary.workbook.read_workbook",
        _COLUMNS | {"label", "header", "comments", "text_ids"},
        (".xlsx", ".xlsm"),
        member=r"xl/workbook\d*\.xml",
        files="an Excel workbook: `pip install 'gm-patterns[xlsx]'`",
        labels="vertex: a sheet; edge: a column",
        notes="see [Workbooks](#workbooks)",
    ),
    "gmg": Format(
        "binary.rows.read_saved",
        set(),
        (".gmg",),
        magic=rb"\x89GMG",
        files="[gm's saved file](saved-format.md)",
        labels="as saved",
        notes="memory-mapped",
    ),
}
