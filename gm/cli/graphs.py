"""`gm info` and `gm convert`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

import gm
from gm.cli.inputs import graph_of, graphs_of
from gm.cli.output import check_output, print_each, print_json, say
from gm.io.collections.collection import as_data, union_of


def info(flags: Namespace) -> None:
    graphs = graphs_of(flags)
    if flags.each and isinstance(graphs, gm.Collection):
        union = union_of(graphs)
        sizes = np.diff(graphs.offsets), union.edge_counts(), union.loops, union.repeats
        names = "vertices", "edges", "dropped_loops", "dropped_repeats"
        print_each(names, np.column_stack(sizes), flags.json)
        return
    facts = _facts(graphs)
    if flags.json:
        print_json(facts)
        return
    for name, value in facts.items():
        shown = ("no", "yes")[value] if isinstance(value, bool) else value
        print(f"{name.replace('_', ' '):<18}{shown:{'' if isinstance(shown, str) else ','}}")


def convert(flags: Namespace) -> None:
    output = Path(flags.output)
    if output.suffix.lower() != ".gmg":
        raise gm.GraphError(f"convert writes gm's own format; name the output {output.stem}.gmg")
    check_output(flags.output)
    graph = graph_of(flags)
    graph.save(output)
    if flags.json:
        print_json({"output": flags.output, **_facts(graph)})
    else:
        say(f"wrote {graph.num_vertices:,} vertices and {graph.num_edges:,} edges to {output}")


def _facts(graphs: gm.Graph | gm.Collection) -> dict[str, Any]:
    data, union = as_data(graphs)
    graph = gm.Graph(data)
    return {
        **({} if union is None else {"graphs": len(union)}),
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "directed": graph.directed,
        "max_degree": data.csr.max_degree,
        "mean_degree": round(len(data.csr.neighbours) / max(graph.num_vertices, 1), 2),
        "isolated_vertices": int((data.csr.degrees == 0).sum()),
        "ids": "integers"
        if graphs.ids.dtype != object or set(map(type, graphs.ids)) == {int}
        else "text",
        "vertex_labels": len(data.vertex_labels.names) if data.vertex_labels else 0,
        "edge_labels": len(data.edge_labels.names) if data.edge_labels else 0,
        "dropped_loops": graph.dropped_loops,
        "dropped_repeats": graph.dropped_repeats,
    }
