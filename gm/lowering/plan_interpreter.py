"""One program that runs any chain of loops, reading the plan as data.

It visits every match and has no auxiliary graphs, but it is compiled only once, so it wins where a
plan's own code would take longer to compile than to run.
"""

from enum import IntEnum
from functools import cache

from gm.cost.statistics import Statistics
from gm.kernels import operations as kernels
from gm.lowering.context import JOB, WORKER, Context
from gm.lowering.entry import root_loop
from gm.lowering.sinks import add_to_total, emitted_row
from gm.plan import ir
from gm.plan.builder import Builder
from gm.plan.ir import BYTES, INT, VERTICES, WORDS, Expr, Var, select
from gm.plan.layout import SLACK, WHOLE_BITS, Extent, Input, Job, Lowered, Scratch, Source
from gm.plan.plan import Plan, Sink
from gm.plan.schedule import PrefixSet, Step
from gm.plan.shape import ANYWHERE, MAX_VERTICES, members
from gm.settings import Settings

_MOST_SETS = MAX_VERTICES * (MAX_VERTICES + 1) // 2  # one for each link and each domain
_NEXT = ir.Jump("continue")
_STEPS = (Step.NEIGHBOURS, Step.FILTER, Step.INTERSECT, Step.SUBTRACT)


class _Head(IntEnum):
    """The inputs begin with this, then a `_Loop` for each vertex, then a `_Set` for each set."""

    SIZE, ANCHOR, STRIDE, ROOTS, WORDS = range(5)


class _Loop(IntEnum):
    CANDIDATES, BELOW, ABOVE, FIRST_SET, END_OF_SETS, COLUMN, WORDS = range(7)


class _Set(IntEnum):
    STEP, SOURCE, OPERAND, NEEDS, OFFSETS, MEMBERS, WORDS = range(7)


def lower_for_interpreter(plan: Plan, statistics: Statistics) -> Lowered:
    schedule = plan.schedule
    order = sorted(range(len(schedule.sets)), key=lambda index: schedule.sets[index].loop)
    place = {index: i for i, index in enumerate(order)}
    inputs = _numbers(
        len(schedule.loops), schedule.shape.anchor or 0, statistics.max_degree + SLACK
    )
    anywhere = schedule.shape.domains[0] == ANYWHERE
    inputs += _numbers(0) if anywhere else [Input(Source.DOMAIN, plan.candidates(0))]
    for v, loop in enumerate(schedule.loops):
        first = sum(prefix.loop < v for prefix in schedule.sets)
        bounds = (mask.bit_length() for mask in loop.bounds)  # the tightest vertex, plus 1
        candidates = 0 if loop.candidates is None else place[loop.candidates]
        inputs += _numbers(
            candidates, *bounds, first, first + len(schedule.sets_at(v)), plan.columns.index(v)
        )
    for prefix in (schedule.sets[index] for index in order):
        source = 0 if prefix.source is None else place[prefix.source]
        inputs += _numbers(_STEPS.index(prefix.step), source, prefix.operand, prefix.needs)
        inputs += _arrays(plan, prefix)
    scratch = Scratch(Extent.NEIGHBOURS, 4 * max(len(order), 1))
    return Lowered(_program(plan.sink), tuple(inputs), (scratch,), limbs=1)


def _numbers(*numbers: int) -> list[Input]:
    return [Input(Source.NUMBER, number) for number in numbers]


def _arrays(plan: Plan, prefix: PrefixSet) -> list[Input]:
    if prefix.step == Step.FILTER:
        return [*_numbers(0), Input(Source.DOMAIN, plan.candidates(next(members(prefix.users))))]
    return [Input(Source.OFFSETS, prefix.relation), Input(Source.NEIGHBOURS, prefix.relation)]


def _head(word: _Head) -> Expr:
    return JOB[Job.INPUTS + word]


def _loop(vertex: Expr) -> Expr:
    return JOB + (Job.INPUTS + _Head.WORDS) + vertex * _Loop.WORDS


@cache
def _program(sink: Sink) -> ir.Program:
    context = Context(Settings(), profile=False)
    prepare = _define_prepare(context)
    with root_loop(context) as (root, part):
        code = context.code
        with code.when(_head(_Head.ROOTS).differs(0)):
            code.leave_if(_head(_Head.ROOTS).to(BYTES)[root].equals(0), _NEXT)
        _search(context, sink, prepare, root, part)
    # It calls no routine, and so a cold start need not compile them.
    return ir.Program((), tuple(context.functions))


def _define_prepare(context: Context) -> ir.Signature:
    """Computes the prefix sets of a loop, and tells whether all have members enough."""
    with context.function(
        "prepare", INT, depth=INT, matched=WORDS, lists=WORDS, sizes=WORDS
    ) as code:
        depth, matched, lists, sizes = code.parameters[2:]
        room = context.buffer("room", VERTICES, Extent.NEIGHBOURS)
        loop = code.let("loop", _loop(depth))
        with code.loop("index", loop[_Loop.FIRST_SET], loop[_Loop.END_OF_SETS]) as index:
            prefix = code.let("prefix", _loop(_head(_Head.SIZE)) + index * _Set.WORDS)
            out = code.variable("out", room + index * _head(_Head.STRIDE))
            size = _step(code, prefix, matched, (lists, sizes), out)
            code.leave_if(size < prefix[_Set.NEEDS], ir.Return(ir.Const(INT, 0)))
            code.store(lists, index, out.to(INT))
            code.store(sizes, index, size)
        code.returns(ir.Const(INT, 1))
    return code.signature


def _step(code: Builder, prefix: Expr, matched: Expr, sets: tuple[Expr, Expr], out: Var) -> Expr:
    size = code.variable("size", 0)
    source = sets[0][prefix[_Set.SOURCE]].to(VERTICES), sets[1][prefix[_Set.SOURCE]]
    step = {step: prefix[_Set.STEP].equals(number) for number, step in enumerate(_STEPS)}
    with code.when(step[Step.FILTER]):
        code.assign(size, kernels.keep_marked(*source, prefix[_Set.MEMBERS].to(BYTES), 1, out))
    with code.otherwise():
        ends = code.let("ends", prefix[_Set.OFFSETS].to(WORDS) + matched[prefix[_Set.OPERAND]])
        row = (
            code.let("row", prefix[_Set.MEMBERS].to(VERTICES) + ends[0]),
            code.let("degree", ends[1] - ends[0]),
        )
        with code.when(step[Step.NEIGHBOURS]):
            code.assign(out, row[0])
            code.assign(size, row[1])
        for kind, kernel in (
            (Step.INTERSECT, kernels.intersect),
            (Step.SUBTRACT, kernels.subtract),
        ):
            with code.when(step[kind]):
                code.assign(size, kernel(*source, *row, out))
    return size


def _search(
    context: Context, sink: Sink, prepare: ir.Signature, root: Expr, part: tuple[Expr, Expr]
) -> None:
    """Backtracking. The loop at each depth is the range from `at[depth]` to `end[depth]`."""
    code = context.code
    matched, at, end = (code.array(name, WORDS, MAX_VERTICES) for name in ("matched", "at", "end"))
    lists, sizes = (code.array(name, WORDS, _MOST_SETS) for name in ("lists", "sizes"))
    last = code.let("last", _head(_Head.SIZE) - 1)
    depth = code.variable("depth", 0)
    code.store(matched, 0, root)
    fresh = code.variable("fresh", 1)
    with code.repeat_while(fresh.differs(0) | depth.differs(0)):
        with code.when(fresh.differs(0)):  # matched[depth] has just been chosen
            code.assign(fresh, 0)
            with code.when(depth.equals(last)):
                _deposit(context, sink, matched, part[0].equals(0) | last.differs(0))
            with (
                code.otherwise(),
                code.when(prepare(JOB, WORKER, depth, matched, lists, sizes).differs(0)),
            ):
                code.assign(depth, depth + 1)
                _open_loop(code, depth, matched, (lists, sizes), (at, end), part)
            code.add(_NEXT)
        context.stop_if_cancelled()
        with code.when(at[depth].equals(end[depth])):
            code.assign(depth, depth - 1)
            code.add(_NEXT)
        candidates = lists[_loop(depth)[_Loop.CANDIDATES]].to(VERTICES)
        code.store(matched, depth, candidates[at[depth]])
        code.increase(at, depth, 1)
        code.assign(fresh, 1)
        with code.loop("earlier", 0, depth) as earlier:
            code.assign(
                fresh, select(matched[earlier].equals(matched[depth]), ir.Const(INT, 0), fresh)
            )


def _open_loop(
    code: Builder,
    depth: Expr,
    matched: Expr,
    sets: tuple[Expr, Expr],
    ranges: tuple[Expr, Expr],
    part: tuple[Expr, Expr],
) -> None:
    loop = code.let("loop", _loop(depth))
    data = code.let("data", sets[0][loop[_Loop.CANDIDATES]].to(VERTICES))
    begin, end = code.variable("begin", 0), code.variable("end", sets[1][loop[_Loop.CANDIDATES]])
    with code.when(loop[_Loop.ABOVE].differs(0)):
        code.assign(begin, kernels.rank(data, end, matched[loop[_Loop.ABOVE] - 1] + 1))
    with code.when(loop[_Loop.BELOW].differs(0)):
        code.assign(end, kernels.rank(data, end, matched[loop[_Loop.BELOW] - 1]))
    with code.when(depth.equals(1)):
        size = code.let("size", end - begin)
        code.assign(end, begin + ((size * part[1]) >> WHOLE_BITS))
        code.assign(begin, begin + ((size * part[0]) >> WHOLE_BITS))
    code.store(ranges[0], depth, begin)
    code.store(ranges[1], depth, end)


def _deposit(context: Context, sink: Sink, matched: Expr, ours: Expr) -> None:
    """`ours` is false for a lone root in all its parts but the first."""
    code, size = context.code, _head(_Head.SIZE)
    with code.when(ours):
        if sink == Sink.EMIT:
            with emitted_row(context, size) as write, code.loop("v", 0, size) as v:
                write(_loop(v)[_Loop.COLUMN], matched[v])
        else:
            place = matched[_head(_Head.ANCHOR)] if sink == Sink.PER_VERTEX else 0
            add_to_total(context, sink, place, ir.Const(INT, 1))
