"""Routines that fill bit matrices."""

from functools import cache

from gm.kernels import operations as kernels
from gm.lowering.routines.fetching import fetch_ahead
from gm.lowering.routines.marking import SHORT, list_between
from gm.plan.builder import Builder
from gm.plan.ir import INT, VERTICES, VOID, WORDS, Const, Function, select
from gm.plan.layout import SLACK, Worker
from gm.plan.primitives import clear_words

LOWER_HALF, MIRRORED, WHOLE_ROWS = range(3)


@cache
def fill_square() -> Function:
    """A row for each member of the universe, whose places are numbered from 1 in `places`.

    A symmetric relation needs only each member's smaller neighbours, those of higher degree. They
    are few even for a hub. A universe of up to `merged_up_to` is first merged with each list.
    """
    code = Builder(
        "fill_square",
        VOID,
        worker=WORDS,
        rows=WORDS,
        words=INT,
        universe=VERTICES,
        count=INT,
        places=VERTICES,
        offsets=WORDS,
        neighbours=VERTICES,
        lower_degrees=VERTICES,
        form=INT,
        merged_up_to=INT,
    )
    worker, rows, words, universe, count, places, offsets, neighbours, lower = code.parameters[:9]
    form, merged_up_to = code.parameters[9:]
    scanned, common = code.variable("scanned", 0), code.array("common", VERTICES, SHORT + SLACK)
    with code.loop("i", 0, count) as i:
        fetch_ahead(code, universe, i, count, offsets, neighbours)
        u = code.let("u", universe[i])
        size = code.let(
            "size", select(form.equals(WHOLE_ROWS), offsets[u + 1] - offsets[u], lower[u])
        )
        code.assign(scanned, scanned + size)
        row, length = code.variable("row", neighbours + offsets[u]), code.variable("length", size)
        with code.when(count <= merged_up_to):
            reach = select(form.equals(WHOLE_ROWS), count, i)
            code.assign(length, kernels.intersect(universe, reach, row, size, common))
            code.assign(row, common)
        code.do(kernels.bits_place(rows + i * words, words, row, length, places))
    with code.when(form.equals(MIRRORED)):
        code.do(kernels.bits_mirror(rows, count, words))
    code.increase(worker, Worker.ADJACENCY_SCANNED, scanned)
    return code.finish()


@cache
def fill_rectangle() -> Function:
    """A row for each numbered vertex, filled column by column from the reverse relation."""
    code = Builder(
        "fill_rectangle",
        VOID,
        worker=WORDS,
        rows=WORDS,
        height=INT,
        words=INT,
        universe=VERTICES,
        count=INT,
        numbers=VERTICES,
        offsets=WORDS,
        neighbours=VERTICES,
        low=INT,
        high=INT,
    )
    worker, rows, height, words, universe, count, numbers, *relation, low, high = code.parameters
    code.do(clear_words(rows, height * words))
    with code.loop("i", 0, count) as i:
        u = code.let("u", universe[i])
        data, size = list_between(code, relation[0], relation[1], u, low, high)
        code.increase(worker, Worker.ADJACENCY_SCANNED, size)
        column = code.let("column", rows + (i >> 6))
        bit = code.let("bit", Const(INT, 1).binary("<<", i & 63))
        with code.loop("j", 0, size) as j:
            row = code.let("row", numbers[data[j]] * words)
            code.store(column, row, column[row] | bit)
    return code.finish()


@cache
def sum_degrees() -> Function:
    code = Builder("sum_degrees", INT, members=VERTICES, count=INT, offsets=WORDS)
    members, count, offsets = code.parameters
    total = code.variable("total", 0)
    with code.loop("i", 0, count) as i:
        code.assign(total, total + offsets[members[i] + 1] - offsets[members[i]])
    code.returns(total)
    return code.finish()
