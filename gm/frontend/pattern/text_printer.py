"""Writes a pattern in the text syntax, mentioning its vertices in their own order."""

from gm.frontend.pattern.constraints import Constraint, Kind
from gm.frontend.pattern.spec import Spec, labels_text, operator_text


def to_syntax(spec: Spec) -> str:
    """Labelled vertices, then edges and arcs in chains, then what is forbidden."""
    names = spec.vertices
    declared = max((v + 1 for v, labels in enumerate(spec.labels) if labels), default=0)
    parts = [
        f"{name}:{labels_text(labels)}" if labels else name
        for name, labels in zip(names[:declared], spec.labels, strict=False)
    ]
    parts += _chains(names, _steps(spec), mentioned=declared)
    parts += [f"{names[c.u]}{c.kind}{names[c.v]}" for c in spec.constraints if not c.kind.joins]
    return ", ".join(parts)


_Steps = list[set[tuple[int, str]]]
"""For each vertex, where a chain can go next and by which operator."""


def _steps(spec: Spec) -> _Steps:
    steps: _Steps = [set() for _ in spec.vertices]
    constraints = set(spec.constraints)
    for u, v, kind, labels in constraints:
        operator = operator_text(kind, labels)
        if kind is Kind.ARC:
            mutual = Constraint(v, u, kind, labels) in constraints
            steps[u].add((v, "<" + operator if mutual else operator))
        elif kind is Kind.EDGE:
            steps[u].add((v, operator))
            steps[v].add((u, operator))
    return steps


def _chains(names: tuple[str, ...], steps: _Steps, mentioned: int) -> list[str]:
    """Use up the steps. A chain may only reach mentioned vertices and the next in order."""

    def step_from(u: int) -> tuple[int, str] | None:
        return min((step for step in steps[u] if step[0] <= max(mentioned, u + 1)), default=None)

    chains = []
    while mentioned < len(names) or any(steps):
        u = next((u for u in range(mentioned) if step_from(u)), mentioned)
        chain, visited = names[u], set()
        mentioned = max(mentioned, u + 1)
        while u not in visited and (step := step_from(u)):
            v, operator = step
            steps[u].remove(step)
            if operator.startswith("<") or not operator.endswith(">"):
                steps[v].remove((u, operator))
            visited.add(u)
            chain += operator + names[v]
            u, mentioned = v, max(mentioned, v + 1)
        chains.append(chain)
    return chains
