"""The formats that are rows of plain fields."""

from gm.io.format import Format

_TABLE = {"columns", "edge_label", "header", "delimiter", "comments", "text_ids"}

FORMATS = {"edgelist": Format("tables.edgelist.read_edge_list", _TABLE)}
