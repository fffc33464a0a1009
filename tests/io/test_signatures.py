"""A file that gm cannot read is named for what it is, and no edge list is taken for one."""

import gzip
import pickle
import sqlite3
from contextlib import closing

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from pyarrow import orc
from scipy.io import savemat

from gm.errors import GraphError
from gm.io import read
from tests.io.binary_files import as_feather, npy, written, xlsx
from tests.io.packing import zipped


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table edges (a, b)")
        return connection.serialize()


FILES = [
    *((pickle.dumps(nx.path_graph(3), protocol), "pickle") for protocol in range(6)),
    *((pickle.dumps([(0, 1)], protocol), "pickle") for protocol in range(3)),
    (zipped(b"", ["graph/data.pkl", "graph/version"]), "PyTorch"),
    (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
    (written(savemat, {"A": np.eye(2)}), "MATLAB"),
    (b"RDX3\nX\n\0\0\0\3", "R data"),
    (b"X\n\0\0\0\3\0\4", "R data"),
    (database(), "SQLite"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Excel"),
    (zipped(b"", ["mimetype", "content.xml"]), "OpenDocument"),
    (zipped(b"", ["[Content_Types].xml", "word/document.xml"]), "Word"),
    (zipped(b"", ["[Content_Types].xml", "xl/workbook.bin"]), "xlsb"),
    (b"%PDF-1.4\n1 0 obj\n2 0 obj\n", "PDF"),
    (b"\x89PNG\r\n\x1a\n", "PNG image"),
    (b"\xff\xd8\xff\xe0\0\x10", "JPEG image"),
    (b"7z\xbc\xaf\x27\x1c\0", "7z archive; unpack"),
    (b"Rar!\x1a\x07\0", "RAR archive"),
    ("\u26fe gt\1\0".encode(), "graph-tool"),
    (written(lambda file: orc.write_table(pa.table({"a": [1]}), file)), "ORC"),
    (b"Obj\x01\x04\x14avro", "Avro"),
    (np.arange(99, dtype="u4").tobytes(), "binary data"),
    (np.random.default_rng(0).bytes(500), "binary data"),
    ("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "Git LFS"),
    ("\n\n<!DOCTYPE html>\n<html lang='en'>\n<body>a b</body></html>", "HTML"),
    ("<html>\n<head><title>404 Not Found</title></head>\n</html>", "HTML"),
    ("404: Not Found", "server's answer"),
    ('<?xml version="1.0"?>\n<svg xmlns="x"></svg>', "SVG"),
    ('<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="x"></rdf:RDF>', "RDF"),
    ("# people\n@prefix ex: <http://example.org/> .\nex:a ex:knows ex:b .\n", "Turtle"),
    ('<urn:a> <urn:knows> <urn:b> .\n_:c <urn:name> "C" .\n', "N-Triples"),
    ("dl n=3\nformat=edgelist1\ndata:\n1 2\n2 3\n", "UCINET"),
    ("DL\nN = 3\nDATA:\n0 1 0\n1 0 1\n0 1 0\n", "UCINET"),
    ("nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1,node2\na,b\n", "GDF"),
    ("1 First\n2 Second\n#\n1 2\n", "TGF"),
    ("a\nb\nc\n#\na b likes\nb c", "TGF"),
    ("1 1\n2 2\n3 3\n#\n1 2\n", "TGF"),
    ('(tlp "2.3"\n(nodes 0..2)\n(edge 0 0 1)\n)', "Tulip"),
    ("*Nodes 2\nid*int label*string\n1 a\n2 b\n*UndirectedEdges 1\n", "NWB"),
    ("*node data\nid age\na 1\n*tie data\nfrom to\n", "VNA"),
    ("graph TD\nA --> B\nB --> C\n", "Mermaid"),
    ("import os\nimport sys\n", "source code"),
    ('"""A script."""\n\nimport networkx as nx\n', "source code"),
    ("#include <stdio.h>\nint x;\nint y;\n", "source code"),
    ("#!/bin/sh\necho a\necho b\n", "source code"),
    ("library(igraph)\ng <- make_ring(3)\n", "source code"),
    ("CREATE TABLE edges (a int, b int);\n", "SQL"),
    ("nodes:\n  - a\n  - b\n", "YAML"),
]


@pytest.mark.parametrize(("content", "what"), FILES, ids=[what for _, what in FILES])
def test_it_is_named(write, content, what):
    content = content.encode() if isinstance(content, str) else content
    for form in content, gzip.compress(content):
        with pytest.raises(GraphError, match=rf"/graph\b.*{what}"):
            read(write(form, "graph"))


@pytest.mark.filterwarnings("ignore::gm.Note")
@pytest.mark.parametrize(
    "content",
    [
        "import export\nexport tax\n",
        "from to\ndl n\nn x\n",
        "ORC\tORC1\nORC1\tBM\n",
        "GIF89a MZ\nMZ CDF\n",
        "<a> <b>\n<b> <c>\n",
        "<urn:a> <urn:b>\n<urn:b> <urn:c>\n",
        "1 2\n#\n2 3\n",
        "1 2\n2 3\n#\n1 2\n",
        "a b\nb c\n#\na b\n",
        "version one\nclass two\n",
        "404 200\n200 301\n",
        "a\x1fb c\nc d\n",
    ],
)
def test_an_edge_list_that_looks_a_little_like_one(write, content):
    assert read(write(content)).num_edges == 2


def test_an_option_overrules_a_signature_of_text(write):
    assert read(write("import os\nimport sys\n"), format="edgelist").num_edges == 2
    assert read(write("<urn:a> <urn:p> <urn:b> .\n"), columns=(0, 2)).num_edges == 1


def test_where_only_text_will_do(write):
    for content in npy([[0, 1]]), xlsx(a=[[0, 1]]), as_feather({"id": [0], "label": [1]}):
        with pytest.raises(GraphError, match="not text; "):
            read(write(content), format="edgelist")
