"""Prefix sets as bitsets over the universe of a frame."""

from gm.kernels import operations as kernels
from gm.lowering.context import Context
from gm.lowering.scope import BitSet, Frame, ListSet, Place, Scope
from gm.plan.ir import VERTICES, WORDS, Expr, select
from gm.plan.layout import SLACK, Extent, Worker
from gm.plan.plan import BitMatrix
from gm.plan.schedule import Bounds, Schedule, Step
from gm.plan.shape import Link, members

_NOWHERE = 1 << 40


def frame_of(scope: Scope) -> Frame:
    assert scope.frame is not None
    return scope.frame


class Bits:
    def __init__(self, context: Context, schedule: Schedule, matrix: BitMatrix) -> None:
        self._context, self._schedule, self.matrix = context, schedule, matrix

    def allocate(self, frame: Frame, name: str) -> Expr:
        """Narrow bitsets go on the stack, from where the compiler moves them to registers."""
        if frame.fixed_words:
            return self._context.code.array(name, WORDS, frame.fixed_words)
        return self._context.buffer(
            self._context.code.fresh(name).name + "_bits", WORDS, Extent.NEIGHBOURS, 1 / 8
        )

    def place(self, scope: Scope, vertex: int) -> None:
        """Finds where a matched vertex that may be no member falls in the universe."""
        code, u, universe = self._context.code, scope.vertices[vertex], frame_of(scope).universe
        rank = code.let(f"rank{vertex}", kernels.rank(*universe[:2], u))
        after = code.let(f"after{vertex}", kernels.rank(*universe[:2], u + 1))
        scope.places[vertex] = Place(rank, after, member=False)

    def row(self, scope: Scope, vertex: int, relation: Link) -> Expr:
        frame = frame_of(scope)
        if self.matrix.inside >> vertex & 1:
            return frame.square[relation] + scope.places[vertex].rank * frame.words
        assert frame.row_numbers is not None
        return frame.rectangular[relation] + frame.row_numbers[scope.vertices[vertex]] * frame.words

    def compute(self, scope: Scope, index: int) -> BitSet:
        prefix, frame = self._schedule.sets[index], frame_of(scope)
        assert prefix.source is not None
        out = self.allocate(frame, f"set{index}")
        kernel = kernels.bits_and if prefix.step == Step.INTERSECT else kernels.bits_and_not
        row = self.row(scope, prefix.operand, prefix.relation)
        self._context.code.do(kernel(out, scope.bits(prefix.source), row, frame.words))
        self._context.scanned(Worker.WORDS_SCANNED, frame.words)
        implied = self.matrix.triangular and self.matrix.inside >> prefix.operand & 1
        if not implied:
            self.cut(
                scope, out, prefix.bounds.without(self._schedule.sets[prefix.source].bounds), out
            )
        return BitSet(out)

    def cut(self, scope: Scope, bits: Expr, bounds: Bounds, out: Expr | None = None) -> Expr:
        if not bounds.vertices:
            return bits
        frame, place = frame_of(scope), scope.places[bounds.vertices.bit_length() - 1]
        out = out or self.allocate(frame, "cut")
        kernel, bound = (
            (kernels.bits_below, place.rank) if bounds.below else (kernels.bits_from, place.after)
        )
        self._context.code.do(kernel(out, bits, bound, frame.words))
        return out

    def without(self, scope: Scope, bits: Expr, vertices: int) -> Expr:
        frame = frame_of(scope)
        for vertex in members(vertices):
            rank, after, member = scope.places[vertex]
            out = self.allocate(frame, "others")
            bit = rank if member else select(rank < after, rank, _NOWHERE)
            self._context.code.do(kernels.bits_drop(out, bits, bit, frame.words))
            bits = out
        return bits

    def size(self, scope: Scope, bits: Expr) -> Expr:
        return self._context.code.let("size", kernels.bits_count(bits, frame_of(scope).words))

    def listed(self, scope: Scope, bits: Expr, name: str) -> ListSet:
        """The numbers of the set bits."""
        context, frame = self._context, frame_of(scope)
        if frame.fixed_words:
            out: Expr = context.code.array(name, VERTICES, 64 * frame.fixed_words + SLACK)
        else:
            out = context.buffer(name, VERTICES, Extent.NEIGHBOURS)
        return ListSet(out, context.code.let("size", kernels.bits_list(bits, frame.words, out)))

    def fused_count(self, scope: Scope, vertex: int, candidates: Expr | ListSet) -> Expr:
        """The sum, over the candidates of a loop, of the size of its leaf."""
        code, frame, schedule = self._context.code, frame_of(scope), self._schedule
        leaf = schedule.loops[schedule.children[vertex][0]]
        assert leaf.candidates is not None
        prefix, own = schedule.sets[leaf.candidates], 1 << vertex
        assert prefix.source is not None
        ordered = leaf.bounds.vertices & own
        if isinstance(candidates, ListSet):
            assert frame.row_numbers is not None
            iterations, others = candidates.size, self._leaf_source(scope, vertex)
            rows = frame.rectangular[prefix.relation]
            pairs = kernels.bits_pairs_listed(
                *candidates[:2], frame.row_numbers, others, rows, frame.words
            )
        else:
            candidates = self.without(scope, candidates, schedule.loops[vertex].avoids)
            # A restriction between the two means that they are symmetric, with equal candidates.
            others = candidates if ordered else self._leaf_source(scope, vertex)
            iterations, rows = self.size(scope, candidates), frame.square[prefix.relation]
            pairs = kernels.bits_pairs(candidates, others, rows, frame.universe.size, frame.words)
        self._context.scanned(Worker.WORDS_SCANNED, iterations * frame.words)
        total = code.let("pairs", pairs)
        if prefix.step == Step.SUBTRACT:
            total = iterations * self.size(scope, others) - total
            if ordered or leaf.known & own:
                total = total - iterations
            elif leaf.avoids & own and not isinstance(candidates, ListSet):
                both = self.allocate(frame, "both")
                code.do(kernels.bits_and(both, candidates, others, frame.words))
                total = total - self.size(scope, both)
        return total >> 1 if ordered and not self.matrix.triangular else total

    def _leaf_source(self, scope: Scope, vertex: int) -> Expr:
        """The candidates of the loop's leaf, but for what the loop's own vertex takes away."""
        schedule = self._schedule
        leaf = schedule.loops[schedule.children[vertex][0]]
        source = schedule.lineage(leaf.candidates)[1]
        bits = self.cut(
            scope, scope.bits(source), leaf.bounds.without(schedule.sets[source].bounds)
        )
        return self.without(scope, bits, (leaf.avoids | leaf.known) & ~(1 << vertex))
