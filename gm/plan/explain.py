"""A plan in words: the paper's nested loops, with each set and auxiliary graph in its place."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gm.plan.plan import BitMatrix, Formula, KernelCall, Plan, Sink, Term
from gm.plan.schedule import Bounds, Lookup, Schedule, Step
from gm.plan.shape import (
    ADJACENT,
    APART,
    BACKWARD,
    FORWARD,
    MUTUAL,
    Domain,
    Link,
    Shape,
    letters,
    members,
)

_OPERATORS = {
    ADJACENT: "-",
    APART: "!-",
    FORWARD | MUTUAL: "->",
    BACKWARD | MUTUAL: "<-",
    MUTUAL: "<->",
    APART | BACKWARD: "!->",
}
_RELATIONS = {
    ADJACENT: "N",
    FORWARD | MUTUAL: "Out",
    BACKWARD | MUTUAL: "In",
    MUTUAL: "Mutual",
    FORWARD: "OutOnly",
    BACKWARD: "InOnly",
    FORWARD | BACKWARD: "OneWay",
}


def explain(formula: Formula, shape: Shape, names: Sequence[str]) -> str:
    """`names` are those of the vertices of `shape`; other patterns get letters."""
    lines = []
    single = len(formula.terms) == 1
    if formula.methods:
        lines.append(f"method: {'; '.join(formula.methods)}")
    if not single or formula.terms[0].coefficient != 1:
        parts = " ".join(
            _multiple(term.coefficient, f"T{i}") for i, term in enumerate(formula.terms, 1)
        )
        lines.append(f"formula: count = {parts.removeprefix('+ ')}")
    for i, term in enumerate(formula.terms, 1):
        own = names if term.shape == shape else letters(len(term.shape))
        if lines:
            lines += ["", f"T{i}: the loops for {_edges(term.shape, own)}"]
        lines += _term(term, own)
    return "\n".join(lines)


def _multiple(coefficient: Fraction, name: str) -> str:
    size = abs(coefficient)
    return f"{'-' if coefficient < 0 else '+'} {name if size == 1 else f'{size} {name}'}"


def _edges(shape: Shape, names: Sequence[str]) -> str:
    """The shape in the text syntax, as far as that can say it."""
    parts = [
        f"{name}:{'|'.join(d.labels)}"
        for name, d in zip(names, shape.domains, strict=True)
        if d.labels
    ]
    for u in range(len(shape)):
        for v in members(shape.linked[u] & -(2 << u)):
            link = shape.links[u][v]
            operator = (
                _OPERATORS.get(link.states)
                or f"{'' if link.joins else '!'}-{_relation(link.relation)}-"
            )
            parts.append(f"{names[u]}{operator}{names[v]}{_labels(link)}")
    return ", ".join(parts) or names[0]


def _term(term: Term, names: Sequence[str]) -> list[str]:
    plan = term.plan
    ordered = [names[plan.columns.index(v)] for v in range(len(plan.schedule.shape))]
    loops = _Loops(plan, ordered, {table: i for i, table in enumerate(plan.schedule.tables(), 1)})
    lines = [
        f"order: {', '.join(ordered)}",
        f"restrictions: {loops.restrictions() or 'none'}",
        f"estimated time on one thread: {plan.cost / 1e9:.2g} s",
        "",
        *loops.loop(0),
    ]
    for table, number in loops.tables.items():
        keys = ["x", "y"][: table.given]
        inner = _Loops(
            plan.of_table(table), keys + letters(len(table.shape) - len(keys)), loops.tables
        )
        lines += [
            "",
            f"table{number}({', '.join(keys)}), computed once for each key:",
            *inner.table(),
        ]
    return lines


def _indented(lines: Iterator[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def _domain(domain: Domain) -> str:
    parts = [f"label {'|'.join(domain.labels)}"] * bool(domain.labels)
    return " and ".join(parts + [f"one of {len(domain.pins)} pins"] * bool(domain.pins))


class _Loops:
    def __init__(self, plan: Plan, names: Sequence[str], tables: dict[Schedule, int]) -> None:
        self._plan, self._schedule, self._names, self.tables = plan, plan.schedule, names, tables

    def restrictions(self) -> str:
        loops = enumerate(self._schedule.loops)
        return ", ".join(
            self._names[v] + self._bound(loop.bounds) for v, loop in loops if loop.bounds.vertices
        )

    def table(self) -> Iterator[str]:
        for key in range(self._schedule.given - 1):
            yield from _indented(self._sets(key))
        yield from _indented(self._body(self._schedule.given - 1, [], "return"))

    def loop(
        self, vertex: int, outer: Sequence[str] = (), target: str = "count +="
    ) -> Iterator[str]:
        loop, name, matrix = self._schedule.loops[vertex], self._names[vertex], self._plan.matrix
        if matrix and matrix.narrow == vertex:
            yield "M = M narrowed to the vertices still in play, if its rows get shorter"
            if matrix.retry is not None:
                yield f"# Under a root without M, M is built here, over {self._set(matrix.retry)}."
        for probe in self._plan.probes:
            if probe.loop == vertex:
                marked = (
                    self._row(probe.vertex, probe.relation)
                    if probe.prefix is None
                    else self._set(probe.prefix)
                )
                yield f"mark {marked}, to probe it for {', '.join(map(self._set, probe.serves))}"
        notes = []
        if matrix and matrix.specialise == vertex:
            notes.append("compiled for rows of 1, 2, 4 and more words")
        if matrix and matrix.fused >> vertex & 1:
            notes.append("on bits, one kernel call")
        if loop.candidates is None:
            domain = _domain(self._schedule.shape.domains[vertex])
            candidates = f"V with {domain}" if domain else "V"
        else:
            candidates = self._candidates(vertex)
        yield f"for {name} in {candidates}:" + f"  # {'; '.join(notes)}" * bool(notes)
        yield from _indented(self._body(vertex, outer, target))

    def _body(self, vertex: int, outer: Sequence[str], target: str) -> Iterator[str]:
        schedule, plan = self._schedule, self._plan
        if vertex == 0 and schedule.wedges:
            middle, end = map(self._limit, schedule.wedges)
            yield f"W[v] = |N(v) & N({self._names[0]}){middle}| for each v two steps away{end}"
        yield from self._sets(vertex)
        if vertex == 0 and plan.matrix:
            yield from self._matrix(plan.matrix)
        yield from self._pruned(vertex)
        children = schedule.children[vertex]
        inner = [v for v in children if not schedule.loops[v].leaf]
        factors = [*outer, *(self._size(v) for v in children if v not in inner)]
        factors += map(self._lookup, schedule.loops[vertex].lookups)
        for branch in inner[:-1]:
            factors.append(f"sum_{self._names[branch]}")
            yield from self.loop(branch, (), f"{factors[-1]} +=")
        if inner:
            yield from self.loop(inner[-1], factors, "total +=" if target == "return" else target)
        elif plan.sink == Sink.EMIT:
            yield f"yield ({', '.join(self._names[v] for v in plan.columns)})"
        else:
            anchor = schedule.shape.anchor
            if anchor is not None and target == "count +=":
                target = f"count[{self._names[anchor]}] +="
            yield f"{target} {' * '.join(factors) or 1}"

    def _sets(self, vertex: int) -> Iterator[str]:
        for index in self._plan.sets_at(vertex):
            prefix, operand = self._schedule.sets[index], self._operand(index)
            source = "" if prefix.source is None else self._set(prefix.source)
            domain = _domain(self._schedule.shape.domains[next(members(prefix.users))])
            value = {
                Step.NEIGHBOURS: operand,
                Step.INTERSECT: f"{source} & {operand}",
                Step.SUBTRACT: f"{source} - {operand}",
                Step.FILTER: f"{source} with {domain}",
                Step.REACH: "the vertices in W",
                Step.WEDGES: f"the W[{self._names[prefix.operand]}] common neighbours",
            }[prefix.step]
            kind = "size only" if prefix.counted else "prefix set"
            note = f"{kind} for {self._list(prefix.users)}"
            if call := self._plan.call_for.get(index):
                value, note = self._called(call), f"{note}; by the kernel {call.name}"
            yield f"{self._set(index)} = {value}{self._limit(prefix.bounds)}  # {note}"

    def _operand(self, index: int, whole: bool = False) -> str:
        prefix, graph = self._schedule.sets[index], self._plan.pruned_for.get(index)
        if graph is None or whole:
            return self._row(prefix.operand, prefix.relation)
        return f"A{graph + 1}[{self._names[prefix.operand]}]"

    def _called(self, call: KernelCall) -> str:
        """The operands are in the order in which the kernel gets them."""
        names = [
            self._set(index)
            if index == call.start and not operand.row
            else self._operand(index, whole=index != call.result)
            for operand, index in zip(call.expression.operands, call.operands, strict=True)
        ]
        return call.expression._replace(counted=False).spelled(names)

    def _matrix(self, matrix: BitMatrix) -> Iterator[str]:
        columns = self._row(0, matrix.universe) + self._limit(matrix.bounds)
        forms = ["triangular" if matrix.triangular else "square"] * bool(matrix.square)
        forms += ["rectangular"] * bool(matrix.rectangular)
        yield f"M = bit matrix over {columns}  # auxiliary graph, {' and '.join(forms)}"
        inside = self._list(matrix.inside)
        yield f"# Where M fits and pays, the sets for {inside} are bitsets and read its rows."

    def _pruned(self, vertex: int) -> Iterator[str]:
        for i, lists in enumerate(self._plan.pruned, 1):
            if lists.loop == vertex:
                whole = f"{_relation(lists.relation)}(u)"
                row = whole if lists.parent is None else f"A{lists.parent + 1}[u]"
                filtering, selecting = self._set(lists.filtering), self._set(lists.selecting)
                note = "auxiliary graph" + ", without M" * bool(self._plan.matrix)
                cut = " [< u]" * lists.lower
                yield f"A{i}[u] = {row} & {filtering}{cut} for u in {selecting}  # {note}"

    def _candidates(self, vertex: int) -> str:
        loop = self._schedule.loops[vertex]
        prefix = self._schedule.sets[loop.candidates or 0]
        limit = self._limit(loop.bounds) if loop.bounds != prefix.bounds else ""
        return (
            self._set(loop.candidates or 0)
            + limit
            + f" - {{{self._list(loop.avoids)}}}" * bool(loop.avoids)
        )

    def _size(self, leaf: int) -> str:
        size, discount = f"|{self._candidates(leaf)}|", self._schedule.loops[leaf].discount
        return f"({size} - {discount})" if discount else size

    def _lookup(self, lookup: Lookup) -> str:
        keys = ", ".join(self._names[key] for key in lookup.keys)
        value = f"table{self.tables[lookup.table]}({keys})"
        return f"({value} - {lookup.discount})" if lookup.discount else value

    def _row(self, vertex: int, relation: Link) -> str:
        return f"{_relation(relation)}({self._names[vertex]})"

    def _set(self, index: int) -> str:
        return f"C{index + 1}"

    def _list(self, mask: int) -> str:
        return ", ".join(self._names[v] for v in members(mask))

    def _bound(self, bounds: Bounds) -> str:
        return f" {'<' if bounds.below else '>'} {self._names[bounds.vertices.bit_length() - 1]}"

    def _limit(self, bounds: Bounds) -> str:
        return f" [{self._bound(bounds).strip()}]" if bounds.vertices else ""


def _relation(link: Link) -> str:
    return _RELATIONS.get(link.states, "N") + _labels(link)


def _labels(link: Link) -> str:
    labels = ", ".join("|".join(alternatives) for alternatives in link[1:] if alternatives)
    return f"[{labels}]" * bool(labels)
