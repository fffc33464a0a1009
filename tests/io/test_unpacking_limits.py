"""Small files that unfold without end, read in a process with little memory and time."""

import gzip
import io
import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from numpy.lib.format import write_array_header_1_0
from pyarrow import parquet

from gm.cli.main import run
from gm.errors import GraphError
from gm.io import read, unpacking
from gm.io.formats import Format
from tests.io.binary_files import as_feather, as_parquet, as_stream, npy, npz, written, xlsx
from tests.io.packing import PACKERS, tarred, zipped

MIB = 1 << 20
CAPPED = """
import json, resource, sys, warnings
import gm, openpyxl, pandas, pyarrow.parquet
warnings.simplefilter("ignore")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(sys.argv[1]),) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[2:]:
    try:
        print(json.dumps(f"{gm.read(path).num_edges} edges"))
    except gm.GraphError as error:
        print(json.dumps(str(error)))
"""


@pytest.fixture
def check(write):
    """Reads each content under the caps, and compares the outcome with its pattern."""
    if sys.platform != "linux":
        pytest.skip("needs a cap on address space")

    def check(*cases, memory=1024 * MIB):
        paths = [write(content, f"case{i}") for i, (content, _) in enumerate(cases)]
        command = [sys.executable, "-c", CAPPED, str(memory), *paths]
        lines = subprocess.check_output(command, text=True).splitlines()
        outcomes = zip(map(json.loads, lines), cases, strict=True)
        assert [said for said, (_, pattern) in outcomes if not re.search(pattern, said)] == []

    return check


def endless(piece, packer="gz", start=b"", gigabytes=4):
    """Packers allow one stream after another, which makes this quick."""
    pack = PACKERS[packer]
    return pack(start) + pack(piece * (4 * MIB // len(piece))) * 256 * gigabytes


def test_text_that_repeats_itself(check):
    edges = b"".join(b"%d %d\n" % (i, i + 1) for i in range(300))
    repeats = "more blank or repeated lines than the limit, which is 4,000,000 plus 2 for each"
    check(
        *((endless(b"#\n", packer), repeats) for packer in ("gz", "bz2", "xz", "zst", "lz4")),
        *((PACKERS[packer](b"\n" * 9 * MIB), repeats) for packer in PACKERS if "." in packer),
        (zipped(b"\n" * 9 * MIB, ["graph"]), repeats),
        (endless(b"\r\n", start=edges), repeats),
        (endless(b"0 1\n"), repeats),
        (endless(b'"a","b"\n'), repeats),
        (endless(b"# " + b"long " * 999 + b"\n"), "limit"),
        (endless(b"7"), "line 1 is longer than the limit"),
        (endless(b" ", start=b"<graphml>"), "limit"),
        (gzip.compress(gzip.compress(b"") * 300_000), "another archive than the limit"),
    )


def test_what_is_skipped_has_a_limit(write, monkeypatch):
    content = PACKERS["bz2"](tarred({"README": bytes(8 * MIB), "graph": b"0 1\n"}))
    assert read(write(content)).num_edges == 1
    monkeypatch.setattr(unpacking, "STREAMED", unpacking.STREAMED._replace(floor=MIB))
    with pytest.raises(GraphError, match="more bytes than the limit"):
        read(write(content))


@pytest.mark.parametrize("packer", ["gz", "xz", "zst"])
def test_regular_graphs_need_no_floor(write, monkeypatch, packer):
    """So at any size, a graph that packs as well as these do is within the limits."""
    for name in "STREAMED", "HELD", "REPEATED_LINES", "REPEATED_BYTES":
        monkeypatch.setattr(unpacking, name, getattr(unpacking, name)._replace(floor=0))
    clique = "".join(f"{u} {v}\n{u} {v}\n" for u in range(200) for v in range(u))
    assert read(write(PACKERS[packer](clique.encode()))).num_edges == 19_900
    matrix = np.zeros((1000, 1000))
    matrix[np.arange(1000), np.random.default_rng(0).permutation(1000)] = 1
    packed = PACKERS[packer](npy(matrix))
    assert matrix.nbytes > 500 * len(packed)
    assert read(write(packed), directed=True).num_edges == 1000 - matrix.trace()


def npy_header(shape, kind="<i8"):
    return written(write_array_header_1_0, {"descr": kind, "fortran_order": False, "shape": shape})


def test_arrays(check):
    shape = [2 * 10**9] * 2
    check(
        (npy_header((10**12, 2)), "ends before the shape"),
        (npy_header((10**9, 10**9)), "ends before the shape"),
        (npy_header((10**12, 2), "<U0"), "cells of 0 bytes"),
        (npy_header((2, 2), "<U500000000"), "cells of 2,000,000,000 bytes"),
        (npy_header((10**12, 0)), "0 edges"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff" + b"(" * 5000, "header makes no sense"),
        (endless(b"\0", start=npy_header((2**28, 2))), "in memory than the limit"),
        (endless(b"\1", start=npy_header((2**16, 2**16), "|u1")), "in memory than the limit"),
        (npz(format="coo", shape=shape, row=[0], col=[1], data=[1]), "declares 2,000,000,000"),
        (npz(edge_index=[[0], [1]], num_nodes=10**15), "declares 1,000,000,000,000,000"),
    )


def constant_parquet(groups):
    table, buffer = pa.table({"a": np.zeros(MIB, "i1"), "b": np.ones(MIB, "i1")}), io.BytesIO()
    with parquet.ParquetWriter(buffer, table.schema) as writer:
        for _ in range(groups):
            writer.write_table(table)
    return buffer.getvalue()


def test_columns(check):
    held, long = "in memory than the limit", "x" * 100_000
    run = pa.RunEndEncodedArray.from_arrays(pa.array([2 * 10**9]), pa.array([1]))
    text_run = pa.RunEndEncodedArray.from_arrays(pa.array([MIB]), pa.array([long]))
    names = pa.DictionaryArray.from_arrays(np.zeros(100_000, "i1"), [long])
    wide = pa.chunked_array([pa.array([bytes(MIB)] * 8)] * 40)
    check(
        (constant_parquet(30), held),
        (as_stream({"a": run, "b": run}, rows=None), held),
        (as_feather({"a": pa.nulls(10**8), "b": pa.nulls(10**8)}, compression="zstd"), held),
        (as_stream({"a": wide, "b": range(320)}, rows=None, compression="zstd"), held),
        (as_parquet({"a": names, "b": np.arange(100_000)}, store_schema=False), "100000 edges"),
        (as_feather({"a": names, "b": np.arange(100_000)}), "100000 edges"),
        (as_feather({"a": text_run, "b": np.ones(MIB)}, chunksize=MIB), "1 edges"),
        (endless(b"\0", start=b"PAR1\x15"), held),
        (endless(b"\0", start=b"\x89GMG"), held),
        memory=2048 * MIB,  # pyarrow reserves one gigabyte of addresses
    )


def workbook(rows, strings="<si><t>a</t></si>", start="", dimension="A1:B2"):
    """A workbook whose sheet is written by hand."""
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    sheet = f'<dimension ref="{dimension}"/><sheetData>{rows}</sheetData>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(io.BytesIO(xlsx(edges=[["a"]]))) as old:
        members = {name: old.read(name).decode() for name in old.namelist()}
    members["xl/worksheets/sheet1.xml"] = f"{start}<worksheet {space}>{sheet}</worksheet>"
    members["xl/sharedStrings.xml"] = f"<sst {space}>{strings}</sst>"
    members["[Content_Types].xml"] = members["[Content_Types].xml"].replace(
        "</Types>", f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in members.items():
            new.writestr(name, content)
    return buffer.getvalue()


def test_workbooks(check):
    cells, pair = "bytes of cells than the limit", "<c><v>1</v></c><c><v>2</v></c>"
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
    laughs = f'<!DOCTYPE w [<!ENTITY e0 "ha">{entities}]>'
    check(
        (workbook(f"<row>{pair}</row>", dimension="A1:XFD1048576"), "1 edges"),
        (workbook(f'<row r="999999999999">{pair}</row>'), "more rows than a sheet can"),
        (workbook(f"<row>{pair}</row>" * 10**6), cells),
        (workbook("", "<si><t>a</t></si>" * 2 * 10**6), cells),
        (
            workbook('<row><c t="s"><v>0</v></c></row>' * 9999, f"<si><t>{'x' * MIB}</t></si>"),
            cells,
        ),
        (workbook('<row><c r="XFD1"><v>1</v></c></row>' * 10**5), cells),
        (workbook(f"<row>{pair}</row>" * 2000 + '<row><c r="XFD1"><v>1</v></c></row>'), cells),
        (workbook('<row><c t="str"><v>&e10;</v></c></row>', start=laughs), "cannot read"),
    )


def test_running_out_of_memory_is_explained(check):
    content = b"%%MatrixMarket matrix coordinate pattern general\n9000000 9000000 0\n"
    check((content, "ran out of memory while reading .*case0"), memory=64 * MIB)


def test_running_out_of_memory_is_no_bad_input(write, monkeypatch, capsys):
    path = str(write("0 1\n"))
    monkeypatch.setattr(Format, "load", lambda _: lambda *_: np.empty(2**60, "u1"))
    with pytest.raises(MemoryError, match="gm convert"):
        read(path)
    assert run(["info", path]) == 1
    assert f"ran out of memory while reading {path}" in capsys.readouterr().err
