"""The loop nest.

The count of a loop's body is the product of its factors: leaves, lookups and inner loops. Along the
trunk, the chain of main branches, the product so far travels down as a weight and goes to the sink
at the bottom, so those loops return nothing and can run on any thread. Other loops return sums.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from operator import mul

from gm.lowering.bits import Bits, frame_of
from gm.lowering.context import Context
from gm.lowering.frames import Body, Frames
from gm.lowering.kernel_calls import call_kernel
from gm.lowering.lists import ONE, ZERO, Lists
from gm.lowering.routines import marking
from gm.lowering.scope import CountedSet, ListSet, Place, Scope
from gm.lowering.sinks import deposit
from gm.plan import ir
from gm.plan.ir import INT, VERTICES, Expr, Type
from gm.plan.layout import WHOLE_BITS
from gm.plan.plan import Plan, Sink
from gm.plan.primitives import trailing_zeros
from gm.plan.schedule import Lookup, Step
from gm.plan.shape import EDGE, members

Escape = ir.Jump | ir.Return
NEXT = ir.Jump("continue")

_NEVER = 1 << 62


class Nest:
    def __init__(
        self,
        context: Context,
        plan: Plan,
        total: Type,
        look_up: Callable[[Scope, Lookup], Expr],
        prefix: str = "",
    ) -> None:
        self._context, self._plan, self._schedule = context, plan, plan.schedule
        self._total, self._look_up = total, look_up
        self._thresholds = context.settings.thresholds
        self._lists = Lists(context, plan, prefix)
        self._inside = plan.matrix.inside if plan.matrix else 0
        if plan.matrix:
            self._bits = Bits(context, plan.schedule, plan.matrix)
            self._frames = Frames(context, plan.schedule, self._lists, self._bits)
        self._part: tuple[Expr, Expr] = ZERO, ZERO

    def root(self, root: Expr, part: tuple[Expr, Expr]) -> None:
        """The body of the root loop, for one part of the main loop inside it."""
        code, schedule, scope = self._context.code, self._schedule, Scope({0: root})
        self._part = part
        if self._main(0) is None:
            code.leave_if(part[0].differs(0), NEXT)
        if schedule.wedges is None:
            self._compute_sets(scope, 0, NEXT)
            self._root_branches(scope, NEXT)
            return
        middles = self._lists.cut(scope, self._lists.row(scope, 0, EDGE), schedule.wedges.middle)
        needs = [prefix.needs for prefix in schedule.sets if prefix.step == Step.WEDGES]
        code.leave_if(middles.size < max(needs, default=1), NEXT)
        scope.wedges, reached = self._lists.reach(scope, "wedge", middles, schedule.wedges.end)
        scope.sets.update({i: reached for i, s in enumerate(schedule.sets) if s.step == Step.REACH})
        # A loop of one iteration, so that giving up on the root does not skip the clearing.
        with code.loop("once", 0, 1):
            self._compute_sets(scope, 0, NEXT)
            self._root_branches(scope, NEXT)
        code.do(marking.clear_entries().signature(scope.wedges, *reached[:2]))

    def table_entry(self, keys: list[ir.Var]) -> Expr:
        scope, escape = Scope(dict(enumerate(keys))), ir.Return(ZERO)
        for key in range(len(keys)):
            self._compute_sets(scope, key, escape)
        return self._product(scope, len(keys) - 1, INT, escape) * self._schedule.symmetry

    def _root_branches(self, scope: Scope, escape: Escape) -> None:
        weight = self._multiply(self._flat_factors(scope, 0), self._total, escape, self._main(0))

        def with_bits(inner: Scope) -> None:
            self._descend(inner, 0, weight)

        def with_lists(inner: Scope) -> None:
            self._lists.build_pruned(inner, 0)
            self._descend(inner, 0, weight)

        if self._plan.matrix and (main := self._main(0)) is not None:
            iterations = self._list_candidates(scope, main).size
            self._context.code.leave_if(iterations.equals(0), escape)
            self._frames.enter(scope, iterations, with_bits, with_lists)
        else:
            with_lists(scope)

    def _descend(self, scope: Scope, vertex: int, weight: Expr) -> None:
        """Runs the loops inside a trunk loop whose sets and flat factors are in the weight."""
        code, main = self._context.code, self._main(vertex)
        onward = main if main is not None and self._on_trunk(main) else None
        for branch in self._inner_loops(vertex):
            if branch != onward:
                weight = code.let("weight", weight * self._sum(scope, branch).to(self._total))
        if onward is None:
            deposit(self._context, self._plan, scope, weight)
            return

        def body(inner: Scope) -> None:
            self._enter(inner, onward, NEXT)
            factors = [weight, *self._flat_factors(inner, onward)]
            self._descend(
                inner, onward, self._multiply(factors, self._total, NEXT, self._main(onward))
            )

        def run(inner: Scope) -> None:
            if self._fused(inner, onward):
                count = self._fused_count(inner, onward).to(self._total)
                deposit(self._context, self._plan, inner, weight * count)
            else:
                self._loop(inner, onward, body, trunk=True)

        self._in_frames(scope, onward, run)

    def _sum(self, scope: Scope, vertex: int) -> Expr:
        """The count of a loop that is off the trunk."""
        subtree = self._schedule.subtree(vertex)
        tabled = any(self._schedule.loops[v].lookups for v in members(subtree))
        type_ = INT if subtree.bit_count() <= 2 and not tabled else self._total
        total = self._context.code.variable(f"sum{vertex}", 0, type_)

        def body(inner: Scope) -> None:
            self._enter(inner, vertex, NEXT)
            self._context.code.assign(total, total + self._product(inner, vertex, type_, NEXT))

        def run(inner: Scope) -> None:
            if self._fused(inner, vertex):
                self._context.code.assign(total, self._fused_count(inner, vertex).to(type_))
            else:
                self._loop(inner, vertex, body, trunk=False)

        self._in_frames(scope, vertex, run)
        return total

    def _product(self, scope: Scope, vertex: int, type_: Type, escape: Escape) -> Expr:
        product = self._multiply(
            self._flat_factors(scope, vertex), type_, escape, self._main(vertex)
        )
        for branch in self._inner_loops(vertex):
            product = product * self._sum(scope, branch).to(type_)
        return product

    def _multiply(self, factors: list[Expr], type_: Type, escape: Escape, main: int | None) -> Expr:
        code = self._context.code
        if main is not None:
            for factor in factors:
                if factor.type == INT and not isinstance(factor, ir.Const):
                    code.leave_if(factor.equals(0), escape)
        return code.let("weight", reduce(mul, (f.to(type_) for f in factors), ONE.to(type_)))

    def _flat_factors(self, scope: Scope, vertex: int) -> list[Expr]:
        loops = self._schedule.loops
        leaves = [self._leaf(scope, v) for v in self._schedule.children[vertex] if loops[v].leaf]
        lookups = [
            self._look_up(scope, lookup) - lookup.discount for lookup in loops[vertex].lookups
        ]
        return [self._context.code.let("factor", factor) for factor in leaves + lookups]

    def _leaf(self, scope: Scope, vertex: int) -> Expr:
        loop = self._schedule.loops[vertex]
        if self._in_bits(scope, vertex):
            bits = self._bits.without(scope, self._bit_candidates(scope, vertex), loop.avoids)
            return self._bits.size(scope, bits) - loop.discount
        found = scope.sets[loop.candidates or 0]
        listed = found if isinstance(found, CountedSet) else self._list_candidates(scope, vertex)
        size = listed.size - loop.discount
        for other in members(loop.avoids):
            size = size - self._lists.holds(listed, scope.vertices[other])
        return size

    def _enter(self, scope: Scope, vertex: int, escape: Escape) -> None:
        self._compute_sets(scope, vertex, escape)
        if scope.frame is None and not self._retries(self._main(vertex)):
            self._lists.build_pruned(scope, vertex)

    def _compute_sets(self, scope: Scope, vertex: int, escape: Escape) -> None:
        code, main = self._context.code, self._main(vertex)
        for index in self._plan.sets_at(vertex):
            prefix = self._schedule.sets[index]
            if prefix.step == Step.REACH:
                size = scope.list(index).size
            elif scope.frame and prefix.users & self._inside:
                scope.sets[index] = self._bits.compute(scope, index)
                size = self._bits.size(scope, scope.bits(index))
            elif call := self._plan.call_for.get(index):
                listed = call_kernel(self._context, self._schedule, self._lists, scope, call)
                scope.sets[index], size = listed, listed.size
            else:
                scope.sets[index] = listed = self._lists.compute(scope, index)
                size = listed.size
            # The last loops are cheaper to run than a branch that is hard to predict.
            if main is not None and not (self._fused(scope, main) and frame_of(scope).fixed_words):
                code.leave_if(size < prefix.needs, escape)

    def _in_frames(self, scope: Scope, vertex: int, run: Body) -> None:
        scope, matrix = scope.inner(), self._plan.matrix

        def with_bits(inner: Scope) -> None:
            if matrix and vertex == matrix.specialise:
                self._frames.specialise(inner, run)
            else:
                run(inner)

        def with_lists(inner: Scope) -> None:
            self._lists.build_pruned(inner, self._schedule.loops[vertex].parent or 0)
            run(inner)

        if matrix and scope.frame:
            if vertex == matrix.narrow:
                self._frames.narrow(scope, vertex)
            with_bits(scope)
        elif self._retries(vertex):
            self._frames.retry(scope, vertex, with_bits, with_lists)
        else:
            run(scope)

    def _retries(self, vertex: int | None) -> bool:
        matrix = self._plan.matrix
        return bool(matrix and matrix.retry is not None and vertex == matrix.narrow)

    def _loop(self, scope: Scope, vertex: int, body: Body, trunk: bool) -> None:
        context, loop = self._context, self._schedule.loops[vertex]
        with self._iterations(scope, vertex, trunk) as inner:
            code, u = context.code, inner.vertices[vertex]
            merges = any(
                self._schedule.sets[i].source is not None for i in self._schedule.sets_at(vertex)
            )
            if self._main(vertex) is not None or (merges and scope.frame is None):
                context.stop_if_cancelled()
            for other in members(loop.avoids):
                code.leave_if(u.equals(scope.vertices[other]), NEXT)
            if (
                not self._schedule.shape.joined[vertex] & self._schedule.paths[vertex]
                and loop.bounds.vertices
            ):
                root = scope.vertices[0]
                code.leave_if(root <= u if loop.bounds.below else u <= root, NEXT)
            body(inner)

    @contextmanager
    def _iterations(self, scope: Scope, vertex: int, trunk: bool) -> Iterator[Scope]:
        """Loops over the candidates, and yields the scope in which one of them is matched."""
        code, local = self._context.code, self._in_bits(scope, vertex)
        divided = trunk and self._schedule.loops[vertex].parent == 0
        probing = self._lists.probes_before(scope, vertex)
        if local and frame_of(scope).fixed_words == 1 and not divided and not probing:
            word = code.variable(f"left{vertex}", self._bit_candidates(scope, vertex)[0])
            with code.repeat_while(word.differs(0)):
                rank = code.let(f"x{vertex}", trailing_zeros(word))
                code.assign(word, word & (word - 1))
                yield self._matched(scope, vertex, rank, local)
            return
        if local:
            listed = self._bits.listed(
                scope, self._bit_candidates(scope, vertex), f"iterations{vertex}"
            )
        else:
            listed = self._list_candidates(scope, vertex)
        begin, end = self._share(listed.size) if divided else (ZERO, listed.size)
        with self._lists.marked(scope, vertex, listed.size):
            if trunk and self._forks(scope, vertex):
                threshold = self._context.number(f"fork{vertex}", self._threshold(vertex))
                indices = self._context.forked(
                    f"loop{vertex}", begin, end, threshold <= end - begin
                )
            else:
                indices = code.loop("i", begin, end)
            with indices as i:
                if not local and scope.frame is None and self._schedule.loops[vertex].parent == 0:
                    self._lists.fetch_ahead(vertex, listed, i)
                member = self._context.code.let(f"{'x' if local else 'v'}{vertex}", listed.data[i])
                yield self._matched(scope, vertex, member, local)

    def _share(self, size: Expr) -> tuple[Expr, Expr]:
        begin, end = (self._context.code.let("part", (size * p) >> WHOLE_BITS) for p in self._part)
        return begin, end

    def _matched(self, scope: Scope, vertex: int, member: Expr, local: bool) -> Scope:
        inner = scope.inner()
        if local:
            inner.places[vertex] = Place(member, member + 1, member=True)
            member = self._context.code.let(f"v{vertex}", frame_of(scope).universe.data[member])
        inner.vertices[vertex] = member
        if inner.frame and not local:
            self._bits.place(inner, vertex)
        return inner

    def _list_candidates(self, scope: Scope, vertex: int) -> ListSet:
        loop = self._schedule.loops[vertex]
        listed = scope.list(loop.candidates)
        if not self._schedule.shape.joined[vertex] & self._schedule.paths[vertex]:
            return listed  # in no order, so the loop tests the bound
        return self._lists.cut(
            scope, listed, loop.bounds.without(self._schedule.sets[loop.candidates or 0].bounds)
        )

    def _bit_candidates(self, scope: Scope, vertex: int) -> Expr:
        loop = self._schedule.loops[vertex]
        left = loop.bounds.without(self._schedule.sets[loop.candidates or 0].bounds)
        return self._bits.cut(scope, scope.bits(loop.candidates), left)

    def _fused(self, scope: Scope, vertex: int) -> bool:
        matrix = self._plan.matrix
        return bool(matrix and scope.frame and matrix.fused >> vertex & 1)

    def _fused_count(self, scope: Scope, vertex: int) -> Expr:
        if self._in_bits(scope, vertex):
            return self._bits.fused_count(scope, vertex, self._bit_candidates(scope, vertex))
        code, listed = self._context.code, self._list_candidates(scope, vertex)
        count = self._bits.fused_count(scope, vertex, listed)
        for other in members(self._schedule.loops[vertex].avoids):
            alone = code.array("avoided", VERTICES, 1)
            code.store(alone, 0, scope.vertices[other])
            held = ListSet(alone, self._lists.holds(listed, scope.vertices[other]))
            count = count - self._bits.fused_count(scope, vertex, held)
        return count

    def _in_bits(self, scope: Scope, vertex: int) -> bool:
        return scope.frame is not None and bool(self._inside >> vertex & 1)

    def _inner_loops(self, vertex: int) -> list[int]:
        return [v for v in self._schedule.children[vertex] if not self._schedule.loops[v].leaf]

    def _main(self, vertex: int) -> int | None:
        return next(reversed(self._inner_loops(vertex)), None)

    def _on_trunk(self, vertex: int) -> bool:
        """Whether the sink needs the vertex, or its loop is worth sharing among threads."""
        schedule, anchor = self._schedule, self._schedule.shape.anchor
        if self._plan.sink in (Sink.EMIT, Sink.COUNT_UP_TO):
            return True
        if anchor is not None and schedule.paths[anchor] >> vertex & 1:
            return True
        depth = schedule.paths[vertex].bit_count() - 1
        return depth == 1 or (
            depth <= self._thresholds.fork_depth and self._main(vertex) is not None
        )

    def _forks(self, scope: Scope, vertex: int) -> bool:
        depth = self._schedule.paths[vertex].bit_count() - 1
        busy = self._main(vertex) is not None or bool(self._schedule.sets_at(vertex))
        return (
            depth <= self._thresholds.fork_depth
            and busy
            and not (scope.frame and scope.frame.fixed_words)
        )

    def _threshold(self, vertex: int) -> int:
        if not self._context.settings.nested:
            return _NEVER
        fewest, most = self._thresholds.fork_iterations
        each = max(self._plan.cost, 1.0) / max(self._plan.iterations[vertex], 1e-9)
        return int(min(max(self._thresholds.fork_work / each, fewest), most))
