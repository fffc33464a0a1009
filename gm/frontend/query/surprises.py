"""Notes on a question whose answer may not be the one that the user expects."""

from gm.frontend.query.question import Question
from gm.graph.ids import IdIndex, Ids
from gm.graph.views import views_of
from gm.notes import note


def note_absent_labels(question: Question) -> None:
    shape, data = question.shape, question.data
    on_vertices = {label for domain in shape.domains for label in domain.labels}
    on_edges = {x for row in shape.links for link in row for labels in link[1:] for x in labels}
    for kind, wanted, labels in (
        ("vertex", on_vertices, data.vertex_labels),
        ("edge", on_edges, data.edge_labels),
    ):
        present = labels.names if labels else ()
        for label in sorted(wanted.difference(present)):
            from difflib import get_close_matches

            near = get_close_matches(label, present[:10_000], n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            hint = hint if present else f"; the graph was loaded without {kind} labels"
            note(f"no {kind} has the label {label!r}, so nothing matches it{hint}")


def note_dropped_edges(question: Question) -> None:
    """Other matchers take a loop or a second edge for an extra edge, which `induced` forbids."""
    data, dropped = question.data, []
    if data.looped is not None and len(at := _candidates(question, data.looped)):
        dropped.append(f"self-loops (as at {_first(question, at)})")
    doubled = data.doubled if len(question.pattern.vertices) > 1 else None
    if doubled is not None and len(at := _candidates(question, doubled)) > 1:
        dropped.append(f"parallel edges (as at {_first(question, at)})")
    if dropped:
        pinning = "leave those vertices out with where(), or " * (question.union is None)
        note(
            f"the graph's {' and '.join(dropped)} were dropped, so induced() finds matches there "
            f"that NetworkX rejects; {pinning}remove those edges "
            "from the graph to keep the matches without this note"
        )


def _first(question: Question, ids: Ids) -> str:
    if question.union is None:
        return f"{ids[:1].tolist()[0]!r:.40}"
    layout = question.union.layout
    return f"{layout.ids[ids[:1]].tolist()[0]!r:.40} in graph {layout.graphs_at(ids[:1])[0]}"


def _candidates(question: Question, ids: Ids) -> Ids:
    """Those of some vertices that have the label and the degree to be in a match."""
    data, shape = question.data, question.shape
    numbers, views = IdIndex(data).find_all(ids), views_of(data)
    degrees = data.csr.degrees[numbers]
    fits = degrees < 0
    for domain, joined in zip(shape.domains, shape.joined, strict=True):
        fits |= views.domain(domain)[numbers] & (degrees >= joined.bit_count())
    return ids[fits]
