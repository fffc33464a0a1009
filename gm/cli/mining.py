"""`gm motifs` and `gm orbits`."""

import sys
from argparse import Namespace

import numpy as np

import gm
from gm.cli.inputs import graphs_of, output_file, run_options
from gm.cli.output import check_output, print_each, print_json, say
from gm.io.output.match_columns import GRAPH
from gm.mining.census import rows_of


def motifs(flags: Namespace) -> None:
    options = run_options(flags)
    if flags.plot:
        from gm.mining.chart import chart_format

        chart_format(flags.plot)
        check_output(flags.plot)
    census = gm.motifs(graphs_of(flags), flags.k, induced=flags.induced, **options)
    if flags.each:
        print_each([text for text, _, _ in rows_of(census)], census.each(), flags.json)
    elif flags.json:
        rows = rows_of(census)
        print_json([{"pattern": text, "name": name or None, "count": n} for text, name, n in rows])
    else:
        print(census)
    if flags.plot:
        census.plot(flags.plot)
        say(f"drew the chart in {flags.plot}")


def orbits(flags: Namespace) -> None:
    from gm.io.output.writers import write_counts

    options, output, graph = run_options(flags), output_file(flags), graphs_of(flags)
    counts = gm.orbits(graph, flags.k, **options)
    names = [f"o{orbit}" for orbit in range(counts.shape[1])]
    format = "jsonl" if flags.json and not output else None
    keys = {"id": graph.ids}
    if isinstance(graph, gm.Collection):
        keys = {GRAPH: np.repeat(np.arange(len(graph)), np.diff(graph.offsets)), **keys}
    write_counts(output or sys.stdout.buffer, format, keys, names, counts, flags.raw)
    if output and flags.json:
        print_json({"output": output, "vertices": len(counts), "orbits": len(names)})
    elif output:
        say(f"wrote {len(names)} orbits of {len(counts):,} vertices to {output}")
