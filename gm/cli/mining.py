"""`gm motifs` and `gm orbits`."""

import sys
from argparse import Namespace

import gm
from gm.cli.inputs import graph_of, output_file, run_options
from gm.cli.output import check_output, print_json, say
from gm.mining.census import rows_of


def motifs(flags: Namespace) -> None:
    options = run_options(flags)
    if flags.plot:
        from gm.mining.chart import chart_format

        chart_format(flags.plot)
        check_output(flags.plot)
    census = gm.motifs(graph_of(flags), flags.k, induced=flags.induced, **options)
    if flags.json:
        rows = rows_of(census)
        print_json([{"pattern": text, "name": name or None, "count": n} for text, name, n in rows])
    else:
        print(census)
    if flags.plot:
        census.plot(flags.plot)
        say(f"drew the chart in {flags.plot}")


def orbits(flags: Namespace) -> None:
    from gm.io.output.writers import write_counts

    options, output, graph = run_options(flags), output_file(flags), graph_of(flags)
    counts = gm.orbits(graph, flags.k, **options)
    names = [f"o{orbit}" for orbit in range(counts.shape[1])]
    format = "jsonl" if flags.json and not output else None
    write_counts(output or sys.stdout.buffer, format, {"id": graph.ids}, names, counts, flags.raw)
    if output and flags.json:
        print_json({"output": output, "vertices": len(counts), "orbits": len(names)})
    elif output:
        say(f"wrote {len(names)} orbits of {len(counts):,} vertices to {output}")
