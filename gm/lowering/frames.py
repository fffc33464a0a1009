"""Entering, narrowing and specialising bit matrices: the online choice between bits and lists."""

from collections.abc import Callable
from dataclasses import replace

from gm.cost.prices import PRICES
from gm.kernels import operations as kernels
from gm.kernels.arrays import FIXED_WIDTHS
from gm.lowering.bits import Bits, frame_of
from gm.lowering.context import WORKER, Arena, Context
from gm.lowering.interface import Statistic
from gm.lowering.lists import Lists, span
from gm.lowering.routines import marking, matrices
from gm.lowering.scope import BitSet, Frame, ListSet, Scope
from gm.plan.builder import Builder
from gm.plan.ir import BOOL, INT, REAL, VERTICES, Const, Expr, minimum, select
from gm.plan.layout import NARROWED_MATRIX_SHARE, ROOT_MATRIX_SHARE, Extent, Worker
from gm.plan.schedule import Schedule
from gm.plan.shape import EDGE, members

Body = Callable[[Scope], None]

_ALL_ONES = (1 << 64) - 1


def _words_for(code: Builder, size: Expr) -> Expr:
    """1, 2, 4 or a multiple of 8: one register, or whole vectors."""
    needed = code.let("needed", (size + 63) >> 6)
    wide = select(needed <= 4, Const(INT, 4), ((needed + 7) >> 3) * 8)
    return code.let("words", select(needed <= 2, select(needed <= 1, Const(INT, 1), 2), wide))


def _square_words(code: Builder, size: Expr, words: Expr) -> Expr:
    """Mirroring works on blocks of 64 rows."""
    return code.let("square", ((size + 63) >> 6) * 64 * words)


class Frames:
    def __init__(self, context: Context, schedule: Schedule, lists: Lists, bits: Bits) -> None:
        self._context, self._schedule = context, schedule
        self._lists, self._bits, self._matrix = lists, bits, bits.matrix
        self._thresholds = context.settings.thresholds

    def enter(self, scope: Scope, iterations: Expr, with_bits: Body, with_lists: Body) -> None:
        """Runs the root's loops on bits if the matrices fit and should pay, else on lists."""
        context, matrix = self._context, self._matrix
        if matrix.retry is not None and context.settings.retrying == "always":
            with_lists(scope.inner())
            return
        code, arena = context.code, context.arena("matrix", ROOT_MATRIX_SHARE)
        if matrix.shared is None:
            universe = self._lists.cut(
                scope, self._lists.row(scope, 0, matrix.universe), matrix.bounds
            )
        else:
            universe = scope.list(matrix.shared)
        size, words = universe.size, _words_for(code, universe.size)
        square = _square_words(code, size, words)
        needed = square * len(matrix.square)
        row = context.statistic("row_cost", Statistic.ROW_COST, float(len(matrix.square)))
        cost = size.to(REAL) * row
        if matrix.rectangular:
            volume = matrices.sum_degrees().signature(
                *universe[:2], context.adjacency(EDGE).offsets
            )
            volume_ = code.let("volume", volume)
            tallest = minimum(volume_, context.statistic("num_vertices", Statistic.VERTICES, 1)) + 1
            needed = needed + tallest * words * len(matrix.rectangular)
            cost = cost + volume_.to(REAL) * (PRICES.wedge * (1 + len(matrix.rectangular)))
        needed = code.let("needed", needed)
        bias = 1e30 if context.settings.aux == "eager" else self._thresholds.matrix_bias
        each = context.number("saving", matrix.saving + bias) * size.to(REAL)
        # With nothing else to save, an iteration on lists still costs as much as a row or two.
        saving = iterations.to(REAL) * (each + row * 2.0)
        with code.when(
            (needed <= arena.capacity) & (cost + needed.to(REAL) * PRICES.matrix_word < saving)
        ):
            # The parts of a heavy root follow each other, and find its matrices still there.
            inner, tag = scope.inner(), scope.vertices[0] + 1
            stale = code.let("stale", WORKER[Worker.MATRIX_ROOT].differs(tag))
            code.store(WORKER, Worker.MATRIX_ROOT, tag)
            self._squares(inner, Frame(universe, words, {}), arena.words, square, stale)
            used = square * len(matrix.square)
            if matrix.rectangular:
                self._with_rectangles(inner, arena, used, stale, with_bits)
            else:
                code.raise_to(arena.peak, used)
                with_bits(inner)
        with code.otherwise():
            with_lists(scope.inner())

    def retry(self, scope: Scope, vertex: int, with_bits: Body, with_lists: Body) -> None:
        """Under a root that has no matrix, runs a loop on one of its own if that fits."""
        context, universe = self._context, scope.list(self._matrix.retry)
        code, arena = context.code, context.arena("matrix", ROOT_MATRIX_SHARE)
        words = _words_for(code, universe.size)
        square = _square_words(code, universe.size, words)
        used = code.let("used", square * len(self._matrix.square))
        least = context.number("least_retried", self._thresholds.least_retried)
        with code.when((used <= arena.capacity) & (least <= universe.size)):
            code.store(WORKER, Worker.MATRIX_ROOT, 0)
            code.raise_to(arena.peak, used)
            inner, frame = scope.inner(), Frame(universe, words, {})
            self._squares(inner, frame, arena.words, square, Const(BOOL, 1), vertex)
            with_bits(inner)
        with code.otherwise():
            with_lists(scope.inner())

    def _squares(
        self, scope: Scope, frame: Frame, rows: Expr, each: Expr, stale: Expr, loop: int = 0
    ) -> None:
        """Fills the frame's square matrices, and turns the sets that a loop needs into bitsets."""
        context, matrix, schedule = self._context, self._matrix, self._schedule
        universe, words, outer = frame.universe, frame.words, schedule.loops[loop].parent or 0
        code, places = context.code, context.buffer("places", VERTICES, Extent.VERTICES)
        code.do(marking.number_entries().signature(places, *universe[:2]))
        for i, relation in enumerate(matrix.square):
            form = matrices.MIRRORED if relation == relation.reversed() else matrices.WHOLE_ROWS
            frame.square[relation] = code.let("rows", rows + each * i)
            with code.when(stale):
                code.do(
                    matrices.fill_square().signature(
                        WORKER,
                        frame.square[relation],
                        words,
                        *universe[:2],
                        places,
                        *context.adjacency(relation),
                        matrices.LOWER_HALF if matrix.triangular else form,
                        context.number("merged_up_to", self._merged_up_to()),
                    )
                )
        for index in self._live_sets(outer, matrix.inside & schedule.subtree(loop)):
            listed = scope.list(index)
            out = self._bits.allocate(frame, f"set{index}")
            if index == (matrix.retry if loop else matrix.shared):
                with code.loop("word", 0, words) as word:
                    code.store(out, word, _ALL_ONES)
                code.do(kernels.bits_below(out, out, universe.size, words))
            else:
                code.do(kernels.bits_place(out, words, *listed[:2], places))
            scope.sets[index] = BitSet(out)
        code.do(marking.clear_entries().signature(places, *universe[:2]))
        scope.frame = frame
        for earlier in members(schedule.paths[outer]):
            self._bits.place(scope, earlier)

    def _merged_up_to(self) -> int:
        context = self._context
        return marking.SHORT if context.settings.short_merges and context.large_graph else 0

    def _with_rectangles(
        self, scope: Scope, arena: Arena, used: Expr, stale: Expr, body: Body
    ) -> None:
        context, matrix, frame = self._context, self._matrix, frame_of(scope)
        code = context.code
        numbers, reached = self._lists.reach(scope, "outer", frame.universe, matrix.outer_bounds)
        code.do(marking.number_entries().signature(numbers, *reached[:2]))
        height = reached.size + 1
        rectangular = {}
        for relation in matrix.rectangular:
            rectangular[relation] = code.let("outer_rows", arena.words + used)
            with code.when(stale):
                code.do(
                    matrices.fill_rectangle().signature(
                        WORKER,
                        rectangular[relation],
                        height,
                        frame.words,
                        *frame.universe[:2],
                        numbers,
                        *context.adjacency(relation.reversed())[:2],
                        *span(scope, matrix.outer_bounds),
                    )
                )
            used = used + height * frame.words
        code.raise_to(arena.peak, code.let("used", used))
        scope.frame = replace(frame, rectangular=rectangular, row_numbers=numbers)
        body(scope)
        code.do(marking.clear_entries().signature(numbers, *reached[:2]))

    def _live_sets(self, loop: int, vertices: int) -> list[int]:
        """The sets of the vertices as they stand in the loop."""
        found = (self._schedule.prefix_of(v, loop) for v in members(vertices))
        return sorted({index for index in found if index is not None})

    def narrow(self, scope: Scope, vertex: int) -> None:
        """Shrinks the frame to the vertices still in play for a loop, if that saves words."""
        context, frame, schedule = self._context, frame_of(scope), self._schedule
        code, arena = context.code, context.arena("narrowed", NARROWED_MATRIX_SHARE)
        outer = schedule.loops[vertex].parent or 0
        live = self._live_sets(outer, schedule.subtree(vertex))
        keep = scope.bits(live[0])
        for index in live[1:]:
            union = self._bits.allocate(frame, "keep")
            code.do(kernels.bits_or(union, keep, scope.bits(index), frame.words))
            keep = union
        size = self._bits.size(scope, keep)
        words = _words_for(code, size)
        each = code.let("each", size * words)
        used = code.let("used", each * len(frame.square))

        universe = code.variable("universe", frame.universe.data)
        count, width = (
            code.variable("count", frame.universe.size),
            code.variable("width", frame.words),
        )
        square = {relation: code.variable("rows", rows) for relation, rows in frame.square.items()}
        sets = {index: code.variable(f"set{index}", scope.bits(index)) for index in live}
        worthwhile = words + self._thresholds.words_saved_by_narrowing <= frame.words
        with code.when(worthwhile & (used <= arena.capacity)):
            code.raise_to(arena.peak, used)
            kept = self._bits.listed(scope, keep, "kept")
            for i, (relation, rows) in enumerate(frame.square.items()):
                out = arena.words + each * i
                code.do(kernels.bits_narrow(out, words, *kept[:2], rows, keep, frame.words))
                context.scanned(Worker.WORDS_SCANNED, size * frame.words)
                code.assign(square[relation], out)
            first = code.array("first", VERTICES, 1)
            code.store(first, 0, 0)
            for index, var in sets.items():
                out = self._bits.allocate(frame, f"narrow{index}")
                code.do(
                    kernels.bits_narrow(out, words, first, 1, scope.bits(index), keep, frame.words)
                )
                code.assign(var, out)
            with code.loop("j", 0, size) as j:
                code.store(kept.data, j, frame.universe.data[kept.data[j]])
            for var, value in ((universe, kept.data), (count, size), (width, words)):
                code.assign(var, value)
        scope.frame = Frame(ListSet(universe, count), width, dict(square))
        scope.sets.update({index: BitSet(var) for index, var in sets.items()})
        for earlier in members(schedule.paths[outer]):
            self._bits.place(scope, earlier)

    def specialise(self, scope: Scope, body: Body, widths: tuple[int, ...] = FIXED_WIDTHS) -> None:
        """Writes the loop once for each width that fits in registers, and once for the rest."""
        if not widths:
            body(scope.inner())
            return
        code, frame = self._context.code, frame_of(scope)
        with code.when(frame.words.equals(widths[0])):
            inner = scope.inner()
            inner.frame = replace(frame, words=Const(INT, widths[0]))
            body(inner)
        with code.otherwise():
            self.specialise(scope, body, widths[1:])
