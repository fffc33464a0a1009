"""The formats that are not text."""

from gm.io.format import Format

_COLUMNS = {"columns", "edge_label"}

FORMATS = {
    "parquet": Format(
        "binary.parquet.read_parquet", _COLUMNS, (".parquet", ".pq"), magic=rb"PAR1\x15"
    ),
    "gmg": Format("binary.rows.read_saved", set(), (".gmg",), magic=rb"\x89GMG"),
}
