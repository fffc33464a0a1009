"""The manual, the help and the messages all follow the table of formats."""

import re
from pathlib import Path

import pytest

import gm
from gm.cli.parser import parse
from gm.io import unpacking
from gm.io.formats import FORMATS
from gm.io.read_options import ReadOptions

MANUAL = (Path(__file__).parents[2] / "docs" / "inputs.md").read_text()
TABLE = MANUAL[MANUAL.index("| `format=` |") :].partition("\n\n")[0].splitlines()[2:]
ROWS = {cells[0].strip("`"): cells[1:] for cells in (row[2:-2].split(" | ") for row in TABLE)}


def cells_of(known):
    """Files, suffixes, options, labels and notes."""
    suffixes = " ".join(f"`{suffix}`" for suffix in known.suffixes)
    options = ", ".join(f"`{option}`" for option in sorted(known.options))
    return [known.files, suffixes, options, known.labels, known.notes]


def test_the_manual_lists_every_format():
    assert set(ROWS) == set(FORMATS)


@pytest.mark.parametrize("name", FORMATS)
def test_the_manual_describes_it(name):
    assert ROWS[name] == cells_of(FORMATS[name])


@pytest.mark.parametrize("name", FORMATS)
def test_its_reader_and_options_exist(name):
    assert callable(FORMATS[name].load())
    assert FORMATS[name].options <= set(vars(ReadOptions()))


def test_every_format_is_offered(capsys):
    with pytest.raises(SystemExit):
        parse(["info", "--help"])
    with pytest.raises(gm.GraphError) as unknown:
        gm.read("graph.txt", format="papyrus")
    for text in capsys.readouterr().out, str(unknown.value), gm.read.__doc__:
        assert set(FORMATS) <= set(re.findall(r"\w+", text))


@pytest.mark.parametrize(
    "name", ["STREAMED", "HELD", "REPEATED_LINES", "REPEATED_BYTES", "REPACKED", "WORKBOOK"]
)
def test_the_manual_states_the_limit(name):
    floor, per_byte, *_ = getattr(unpacking, name)
    sizes = f"{floor:,}|{floor / 2**20:g} MiB|{floor / 2**30:g} GiB"
    assert re.search(rf"\| ({sizes}) \| {per_byte:,}[ ;]", MANUAL)


@pytest.mark.parametrize("suffix", [".json", ".dot", ".gexf", ".g6", ".gw", ".npy", ".xlsx"])
def test_an_edge_list_is_read_under_the_name_of_another_format(tmp_path, suffix):
    (path := tmp_path / f"edges{suffix}").write_text("10 20\n20 30\n")
    assert gm.read(path).ids.tolist() == [10, 20, 30]
