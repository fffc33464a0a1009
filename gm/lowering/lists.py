"""Prefix sets as sorted lists, with the pruned lists and the marks that speed them up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gm.kernels import operations as kernels
from gm.lowering.context import WORKER, Adjacency, Context
from gm.lowering.interface import Statistic
from gm.lowering.routines import marking, pruning
from gm.lowering.routines.fetching import fetch_ahead
from gm.lowering.scope import CountedSet, ListSet, Marks, Scope
from gm.plan.ir import BYTES, INT, REAL, VERTICES, Const, Expr, Var, select
from gm.plan.layout import Extent, Worker
from gm.plan.plan import Plan, PrunedLists
from gm.plan.schedule import Bounds, PrefixSet, Step
from gm.plan.shape import EDGE, FREE, Link, members

ZERO, ONE = Const(INT, 0), Const(INT, 1)

_NEVER = 1 << 62


class Lists:
    def __init__(self, context: Context, plan: Plan, prefix: str) -> None:
        self._context, self._plan, self._schedule = context, plan, plan.schedule
        self._prefix = prefix
        self._thresholds = context.settings.thresholds

    def row(self, scope: Scope, vertex: int, relation: Link) -> ListSet:
        code, u = self._context.code, scope.vertices[vertex]
        offsets, neighbours, _ = self._context.adjacency(relation)
        data = code.let(f"list{vertex}", neighbours + offsets[u])
        size = code.let(f"degree{vertex}", offsets[u + 1] - offsets[u])
        return ListSet(data, size, Worker.ADJACENCY_SCANNED, (vertex, relation))

    def fetch_ahead(self, vertex: int, candidates: ListSet, at: Expr) -> None:
        """Deeper loops go over lists that this one has brought into the cache."""
        read = [
            s.relation for s in self._schedule.sets if s.operand == vertex and s.relation != FREE
        ]
        if read and self._context.settings.prefetching:
            offsets, neighbours, _ = self._context.adjacency(read[0])
            fetch_ahead(
                self._context.code, candidates.data, at, candidates.size, offsets, neighbours
            )

    def cut(self, scope: Scope, whole: ListSet, bounds: Bounds) -> ListSet:
        """Restrictions nest, so the latest vertex of the bounds is the tightest."""
        if not bounds.vertices:
            return whole
        code, vertex = self._context.code, bounds.vertices.bit_length() - 1
        u = scope.vertices[vertex]
        rank: Expr = kernels.rank(whole.data, whole.size, u if bounds.below else u + 1)
        if whole.owner and whole.owner[0] == vertex:
            rank = self._context.adjacency(whole.owner[1]).lower_degrees[u]
        rank = code.let("rank", rank)
        if bounds.below:
            return ListSet(whole.data, rank, whole.counter)
        rest = code.let("rest", whole.data + rank), code.let("size", whole.size - rank)
        return ListSet(*rest, whole.counter)

    def holds(self, members_: ListSet | CountedSet, u: Expr) -> Expr:
        """1 if the data vertex is a member, and 0 if not."""
        if isinstance(members_, CountedSet):
            return members_.holds(u)
        code, (data, size, *_) = self._context.code, members_
        rank = code.let("rank", kernels.rank(data, size, u))
        found = code.variable("found", 0)
        with code.when(rank < size):
            code.assign(found, select(data[rank].equals(u), ONE, 0))
        return found

    def compute(self, scope: Scope, index: int) -> ListSet | CountedSet:
        prefix = self._schedule.sets[index]
        if prefix.step == Step.NEIGHBOURS:
            return self.cut(scope, self.row(scope, prefix.operand, prefix.relation), prefix.bounds)
        if prefix.step == Step.WEDGES:
            assert scope.wedges is not None
            size = self._context.code.let(
                f"size{index}", scope.wedges[scope.vertices[prefix.operand]]
            )
            return CountedSet(size, lambda _: ZERO)
        return self._derived(scope, index, prefix)

    def _derived(self, scope: Scope, index: int, prefix: PrefixSet) -> ListSet | CountedSet:
        assert prefix.source is not None
        code, source = self._context.code, scope.list(prefix.source)
        if self._schedule.sets[prefix.source].step != Step.REACH:
            left = prefix.bounds.without(self._schedule.sets[prefix.source].bounds)
            source = self.cut(scope, source, left)
        out = None if prefix.counted else self.buffer(index)
        passes: Callable[[Expr], Expr]
        if prefix.step == Step.FILTER:
            if self._schedule.sets[prefix.source].step == Step.REACH:
                out = self._context.buffer(f"{self._prefix}reach{index}", VERTICES, Extent.VERTICES)
            domain = self._context.domain(self._plan.candidates(next(members(prefix.users))))
            size, passes = (
                code.let(f"size{index}", self._probe(source, domain, 1, out)),
                domain.__getitem__,
            )
        else:
            row = self.operand(scope, index)
            size = self._combine(scope, index, source, row, out)

            def passes(u: Expr) -> Expr:
                held = self.holds(row, u)
                return held if prefix.step == Step.INTERSECT else ONE - held

        if out is None:
            return CountedSet(size, lambda u: self.holds(source, u) & passes(u))
        return ListSet(out, size)

    def buffer(self, index: int) -> Expr:
        return self._context.buffer(f"{self._prefix}set{index}", VERTICES, Extent.NEIGHBOURS)

    def operand(self, scope: Scope, index: int) -> ListSet:
        """The version of the operand's list that the plan fixed for this operation."""
        prefix = self._schedule.sets[index]
        graph = scope.pruned.get(self._plan.pruned_for.get(index, -1))
        if graph is None:
            return self.row(scope, prefix.operand, prefix.relation)
        code, adjacency = (
            self._context.code,
            self._adjacency(self._plan.pruned[self._plan.pruned_for[index]]),
        )
        u = scope.vertices[prefix.operand]
        view = code.let("view", pruning.pruned_row().signature(WORKER, graph, u, *adjacency))
        data = code.let("pruned", view[0].to(VERTICES))
        return ListSet(data, code.let("size", view[1]), code.let("counter", view[2]))

    def _combine(
        self, scope: Scope, index: int, source: ListSet, row: ListSet, out: Expr | None
    ) -> Expr:
        code, prefix = self._context.code, self._schedule.sets[index]
        marks = scope.marks.get(self._plan.probe_for.get(index, -1))
        # A merge stops by itself at an upper bound, so a search for it would be wasted.
        free = row.owner is not None and prefix.bounds.below >> prefix.operand & 1
        if prefix.bounds.above or free or self._context.profile or marks:
            row = self.cut(scope, row, prefix.bounds)
        size = code.variable(f"size{index}", 0)
        if marks is None:
            self._merge(size, prefix, source, row, out)
            return size
        # The marked list is the one that stays the same through the loop; the other is scanned.
        row_marked = prefix.operand < prefix.loop
        scanned, marked = (source, row) if row_marked else (row, source)
        skew = self._thresholds.probe_skew
        with code.when(marks.present.differs(0) & (scanned.size <= marked.size * skew)):
            found = self._probe(scanned, marks.table, int(not row_marked), out)
            inverted = prefix.step == Step.SUBTRACT and not row_marked
            code.assign(size, source.size - found if inverted else found)
        with code.otherwise():
            self._merge(size, prefix, source, row, out)
        return size

    def _merge(
        self, size: Var, prefix: PrefixSet, a: ListSet, b: ListSet, out: Expr | None
    ) -> None:
        for side in (a, b):
            self._context.scanned(side.counter, side.size)
        keeps, operands = prefix.step == Step.INTERSECT, (a.data, a.size, b.data, b.size)
        if out is None:
            call = (kernels.intersect_count if keeps else kernels.subtract_count)(*operands)
        else:
            call = (kernels.intersect if keeps else kernels.subtract)(*operands, out)
        self._context.code.assign(size, call)

    def _probe(self, scanned: ListSet, marks: Expr, mark: int, out: Expr | None) -> Expr:
        self._context.scanned(scanned.counter, scanned.size)
        if out is None:
            return kernels.count_marked(scanned.data, scanned.size, marks, mark)
        return kernels.keep_marked(scanned.data, scanned.size, marks, mark, out)

    @contextmanager
    def marked(self, scope: Scope, loop: int, iterations: Expr) -> Iterator[None]:
        """Marks, around a loop, the lists that the operations inside it probe."""
        code, undo = self._context.code, []
        longest = self._thresholds.longest_unmarked * self._context.settings.short_merges
        for i in self.probes_before(scope, loop):
            short = self._context.number("longest_merged", longest)
            probe = self._plan.probes[i]
            if probe.prefix is None:
                listed = self.row(scope, probe.vertex, probe.relation)
            else:
                listed = scope.list(probe.prefix)
            table = self._context.buffer(f"marks{i}", BYTES, Extent.VERTICES)
            pays = (short < listed.size) & (
                listed.size <= iterations * self._thresholds.marked_per_iteration
            )
            count = code.let("marked", select(pays, listed.size, 0))
            code.do(marking.set_marks().signature(table, listed.data, count, 1))
            undo.append(marking.set_marks().signature(table, listed.data, count, 0))
            scope.marks[i] = Marks(table, count)
        yield
        for call in undo:
            self._context.code.do(call)

    def probes_before(self, scope: Scope, loop: int) -> list[int]:
        return [
            i
            for i, probe in enumerate(self._plan.probes)
            if probe.loop == loop and any(self._merges(scope, index) for index in probe.serves)
        ]

    def _merges(self, scope: Scope, index: int) -> bool:
        """Whether the operation is left to whole adjacency lists."""
        if scope.frame is None or self._plan.matrix is None:
            return index not in self._plan.pruned_for
        return not self._schedule.sets[index].users & self._plan.matrix.inside

    def _adjacency(self, lists: PrunedLists) -> Adjacency:
        adjacency = self._context.adjacency(lists.relation)
        return adjacency if lists.lower else adjacency._replace(lower_degrees=ZERO.to(VERTICES))

    def build_pruned(self, scope: Scope, loop: int) -> None:
        context = self._context
        eager = context.settings.aux == "eager"
        for i, lists in enumerate(self._plan.pruned):
            if lists.loop != loop:
                continue
            selecting, filtering = scope.list(lists.selecting), scope.list(lists.filtering)
            reads = context.number(f"scale{i}", 1e30 if eager else lists.scale)
            for index in lists.sizes:
                reads = reads * scope.list(index).size.to(REAL)
            share = (0.5 if self._plan.matrix else 1.0) / len(self._plan.pruned)
            call = pruning.build_pruned().signature(
                WORKER,
                *context.arena(f"pruned{i}", share),
                pruning.NO_GRAPH if lists.parent is None else scope.pruned[lists.parent],
                *selecting[:2],
                *filtering[:2],
                *self._adjacency(lists),
                reads.binary("/", selecting.size.to(REAL)),
                context.statistic("vertices", Statistic.VERTICES, 1.0),
                context.statistic("high_degree", Statistic.HIGH_DEGREE, 1)
                if context.settings.deferring
                else context.number("high_degree", _NEVER),
            )
            scope.pruned[i] = context.code.let(f"graph{i}", call)

    def reach(
        self, scope: Scope, name: str, middles: ListSet, ends: Bounds
    ) -> tuple[Expr, ListSet]:
        """A table of the paths of two steps from the root to each vertex, and those it holds."""
        context = self._context
        table = context.buffer(f"{name}_table", VERTICES, Extent.VERTICES)
        reached = context.buffer(f"{name}_members", VERTICES, Extent.VERTICES)
        call = marking.count_wedges().signature(
            WORKER, table, reached, *middles[:2], *context.adjacency(EDGE)[:2], *span(scope, ends)
        )
        return table, ListSet(reached, context.code.let("reached", call))


def span(scope: Scope, bounds: Bounds) -> tuple[Expr | int, Expr | int]:
    """The range of data vertices that bounds by the root leave."""
    root = scope.vertices[0]
    return root + 1 if bounds.above else 0, root if bounds.below else marking.NO_BOUND
