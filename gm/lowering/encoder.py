"""Plans as bytecode: their loops and prefix sets on plain lists, without auxiliary graphs.

Each root gets the total that compiled code gives it, so the two can share the roots of one count.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gm.lowering.assembler import Assembler, Label
from gm.lowering.routines.marking import NO_BOUND
from gm.plan.bytecode import BUFFER, SIZE, Bytecode, Op
from gm.plan.layout import Input, Source
from gm.plan.plan import Candidates, Plan, Sink
from gm.plan.schedule import Bounds, Lookup, PrefixSet, Step, Wedges
from gm.plan.shape import EDGE, Domain, Link, members


def encode(plans: Sequence[Plan], limbs: int) -> Bytecode:
    """The plans have one sink, and run one after another."""
    code = Assembler(limbs)
    for number, plan in enumerate(plans):
        code.next_plan()
        _Encoder(code, plan).roots(number)
    sink = plans[0].sink
    columns = len(plans[0].columns) if sink == Sink.EMIT else 0
    return code.finish(len(plans), columns, per_vertex=sink == Sink.PER_VERTEX)


class _Encoder:
    def __init__(self, code: Assembler, plan: Plan, keys: Sequence[int] = ()) -> None:
        """`keys` are the registers of the vertices that a table is given."""
        self._code, self._plan, self._schedule = code, plan, plan.schedule
        size = len(plan.schedule.shape)
        self._row = code.words(size)
        places = map(plan.columns.index, range(size)) if plan.sink == Sink.EMIT else range(size)
        self._vertices = [*keys, *(self._row + place for place in list(places)[len(keys) :])]
        self._sets: dict[int, int] = {}
        self._zero, self._one = code.constant(0), code.constant(1)
        self._wedge_table = 0

    def roots(self, number: int) -> None:
        code, root, domain = self._code, self._vertices[0], self._schedule.shape.domains[0]
        with code.loop(Op.NEXT_ROOT, root, code.pins(domain.pins) if domain.pins else 0) as skip:
            if domain.labels:
                code.jump(skip, Op.IF_UNMARKED, root, self._label_mask(0))
            if self._schedule.wedges is None:
                self._trunk(0, self._one, skip, number)
                return
            reached = self._count_wedges(self._schedule.wedges)
            with code.block() as done:
                self._trunk(0, self._one, done, number)
            code.add(Op.CLEAR_WEDGES, reached, self._wedge_table)

    def _trunk(self, vertex: int, weight: int, skip: Label, number: int) -> None:
        """The body of a loop that the sink needs. The product so far travels down as a weight."""
        credited, onward = self._plan.credited, self._onward(vertex)
        self._compute_sets(vertex, skip)
        weight = self._product(vertex, skip, weight, onward)
        if onward is not None:
            with self._loop(onward) as inner_skip:
                self._trunk(onward, weight, inner_skip, number)
        elif self._plan.sink == Sink.EMIT:
            self._code.add(Op.EMIT, self._row, len(self._plan.columns))
        else:
            place = self._zero if credited is None else self._vertices[credited]
            self._code.add(Op.DEPOSIT, weight, place, number)

    def _onward(self, vertex: int) -> int | None:
        schedule, anchor = self._schedule, self._schedule.shape.anchor
        inner = [v for v in schedule.children[vertex] if not schedule.loops[v].leaf]
        if self._plan.sink in (Sink.EMIT, Sink.COUNT_UP_TO):
            return inner[-1] if inner else None
        return next((v for v in inner if anchor and schedule.paths[anchor] >> v & 1), None)

    def _product(self, vertex: int, skip: Label, product: int, onward: int | None = None) -> int:
        """Multiplies by the leaves, the lookups, and the inner loops other than `onward`."""
        code, loops, children = self._code, self._schedule.loops, self._schedule.children[vertex]
        factors = [self._leaf(v) for v in children if loops[v].leaf]
        factors += map(self._look_up, loops[vertex].lookups)
        inner = [v for v in children if not loops[v].leaf]
        for factor in factors if inner else ():
            code.jump(skip, Op.IF_EQUAL, factor, self._zero)
        for factor in factors + [self._sum(v) for v in inner if v != onward]:
            is_first = product == self._one
            product = factor if is_first else code.add(Op.MULTIPLY, code.number(), product, factor)
        return product

    def _sum(self, vertex: int) -> int:
        total = self._code.add(Op.MULTIPLY, self._code.number(), self._zero, self._zero)
        with self._loop(vertex) as skip:
            self._compute_sets(vertex, skip)
            self._code.add(Op.ADD, total, self._product(vertex, skip, self._one))
        return total

    @contextmanager
    def _loop(self, vertex: int) -> Iterator[Label]:
        code, loop, u = self._code, self._schedule.loops[vertex], self._vertices[vertex]
        candidates = self._candidates(vertex)
        if candidates in self._sets.values():  # a loop uses its list up
            candidates = code.add(Op.COPY, code.view(), candidates)
        with code.loop(Op.NEXT, u, candidates) as skip:
            for other in members(loop.avoids):
                code.jump(skip, Op.IF_EQUAL, u, self._vertices[other])
            if self._is_unsorted(loop.candidates) and loop.bounds.vertices:
                pair = (self._vertices[0], u) if loop.bounds.below else (u, self._vertices[0])
                code.jump(skip, Op.IF_EQUAL, *pair)
                code.jump(skip, Op.IF_LESS, *pair)
            yield skip

    def _leaf(self, vertex: int) -> int:
        code, loop, candidates = self._code, self._schedule.loops[vertex], self._candidates(vertex)
        discount = code.constant(loop.discount)
        size = code.add(Op.DIFFERENCE, code.number(), candidates + SIZE, discount)
        for other in members(loop.avoids):
            code.add(Op.WITHOUT, size, candidates, self._vertices[other])
        return size

    def _look_up(self, lookup: Lookup) -> int:
        code, table = self._code, lookup.table
        keys, value = [self._vertices[key] for key in lookup.keys], code.number()
        slot = keys[0] if len(keys) == 1 else self._edge_slot(keys[0], keys[1], table.reversible)
        entries = code.inputs(Input(Source.TABLE, table))
        with code.block() as known:
            code.jump(known, Op.RECALL, value, slot, entries)
            code.add(Op.MULTIPLY, value, self._zero, self._zero)
            with code.block() as empty:
                inner = _Encoder(code, Plan(table, Sink.COUNT, ()), keys)
                for key in range(len(keys)):
                    inner._compute_sets(key, empty)
                product = inner._product(len(keys) - 1, empty, self._one)
                code.add(Op.MULTIPLY, value, product, code.constant(table.symmetry))
            code.add(Op.REMEMBER, value, slot, entries)
        return code.add(Op.DIFFERENCE, code.number(), value, code.constant(lookup.discount))

    def _edge_slot(self, first: int, second: int, reversible: bool) -> int:
        """Both directions of a reversible table share the slot in the row of the larger vertex."""
        code, adjacency = self._code, self._adjacency(EDGE)
        slot = code.words()
        with code.block() as done:
            if reversible:
                with code.block() as falling:
                    code.jump(falling, Op.IF_LESS, second, first)
                    code.add(Op.EDGE_SLOT, slot, second, first, adjacency)
                    code.jump(done)
            code.add(Op.EDGE_SLOT, slot, first, second, adjacency)
        return slot

    def _compute_sets(self, vertex: int, skip: Label) -> None:
        for index in self._schedule.sets_at(vertex):
            prefix = self._schedule.sets[index]
            if prefix.step != Step.REACH:
                self._sets[index] = self._prefix_set(prefix)
            needs = self._code.constant(prefix.needs)
            self._code.jump(skip, Op.IF_LESS, self._sets[index] + SIZE, needs)

    def _prefix_set(self, prefix: PrefixSet) -> int:
        code = self._code
        if prefix.step == Step.WEDGES:
            end = self._vertices[prefix.operand]
            return code.add(Op.READ_WEDGES, code.view(), end, self._wedge_table)
        if prefix.source is None:
            return self._cut(self._list_of(prefix.operand, prefix.relation), prefix.bounds)
        source = self._bounded(prefix.source, prefix.bounds)
        if prefix.step == Step.FILTER:
            return self._filtered(source, prefix)
        op = Op.INTERSECT if prefix.step == Step.INTERSECT else Op.SUBTRACT
        return code.add(op, code.buffered(), source, self._list_of(prefix.operand, prefix.relation))

    def _filtered(self, source: int, prefix: PrefixSet) -> int:
        code, user = self._code, next(members(prefix.users))
        if self._is_unsorted(prefix.source):
            mask = code.inputs(Input(Source.DOMAIN, self._plan.candidates(user)))
            return code.add(Op.FILTER, self._long_list(), source, mask)
        # Pins are a list, since a mask would be as long as the graph.
        labels, pins = self._schedule.shape.domains[user]
        if pins:
            source = code.add(Op.INTERSECT, code.buffered(), source, code.pins(pins))
        if labels:
            source = code.add(Op.FILTER, code.buffered(), source, self._label_mask(user))
        return source

    def _count_wedges(self, wedges: Wedges) -> int:
        code, root = self._code, self._vertices[0]
        table = self._wedge_table = code.words(3)
        code.vertex_table(table)
        low = (root, code.constant(-1)) if wedges.end.above else (self._zero, self._zero)
        code.add(Op.DIFFERENCE, table + 1, *low)
        high = root if wedges.end.below else code.constant(NO_BOUND)
        code.add(Op.DIFFERENCE, table + 2, high, self._zero)
        middles = self._cut(self._list_of(0, EDGE), wedges.middle)
        reached = code.add(
            Op.COUNT_WEDGES, self._long_list(), middles, self._adjacency(EDGE), table
        )
        sets = enumerate(self._schedule.sets)
        self._sets.update({index: reached for index, prefix in sets if prefix.step == Step.REACH})
        return reached

    def _candidates(self, vertex: int) -> int:
        loop = self._schedule.loops[vertex]
        assert loop.candidates is not None
        return self._bounded(loop.candidates, loop.bounds)

    def _bounded(self, index: int, bounds: Bounds) -> int:
        if self._is_unsorted(index):
            return self._sets[index]
        return self._cut(self._sets[index], bounds.without(self._schedule.sets[index].bounds))

    def _cut(self, whole: int, bounds: Bounds) -> int:
        if not bounds.vertices:
            return whole
        tightest = self._vertices[bounds.vertices.bit_length() - 1]
        op = Op.BELOW if bounds.below else Op.ABOVE
        return self._code.add(op, self._code.view(), whole, tightest)

    def _is_unsorted(self, index: int | None) -> bool:
        return self._schedule.sets[self._schedule.lineage(index)[-1]].step == Step.REACH

    def _list_of(self, vertex: int, relation: Link) -> int:
        code = self._code
        return code.add(Op.ROW, code.view(), self._vertices[vertex], self._adjacency(relation))

    def _adjacency(self, relation: Link) -> int:
        return self._code.inputs(
            Input(Source.OFFSETS, relation), Input(Source.NEIGHBOURS, relation)
        )

    def _label_mask(self, vertex: int) -> int:
        domain, least_degree = self._plan.candidates(vertex)
        unpinned = Candidates(Domain(domain.labels), least_degree)
        return self._code.inputs(Input(Source.DOMAIN, unpinned))

    def _long_list(self) -> int:
        """One with room for every data vertex."""
        register = self._code.words(BUFFER + 1)
        self._code.vertex_table(register + BUFFER)
        return register
