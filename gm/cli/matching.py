"""`gm count`, `gm find` and `gm explain`."""

import sys
from argparse import Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

from gm.cli.inputs import output_file, queries_of
from gm.cli.output import print_each, print_json, say, while_read
from gm.driver.result import Result
from gm.errors import QueryError
from gm.frontend.query import question_of
from gm.frontend.query.counts import count_each_together, count_together


def count(flags: Namespace) -> None:
    apart = "--limit" if flags.limit is not None else flags.order and "--order"
    if len(flags.patterns) > 1 and apart and flags.checkpoint is not None:
        raise QueryError(
            f"with {apart}, each pattern needs its own --checkpoint; count them one by one"
        )
    queries = queries_of(flags, flags.patterns)
    questions = [question_of(query) for query in queries]
    together = len(queries) > 1 and not apart and all(q.limit is None for q in questions)
    if flags.each:
        rows = count_each_together(questions) if together else [q.count_each() for q in queries]
        names = [" ".join(text.split()) for text in flags.patterns]
        print_each(names if len(names) > 1 else ["count"], np.transpose(rows), flags.json)
        return
    if together:
        counts, shared = count_together(questions)
        results = [shared] * len(counts)
    else:
        results = [query.run() for query in queries]
        counts = [result.count for result in results]
    if flags.json:
        records = [
            {"pattern": text, **record_of(result), "count": number}
            for text, result, number in zip(flags.patterns, results, counts, strict=True)
        ]
        print_json(records if len(records) > 1 else records[0])
        return
    for text, number in zip(flags.patterns, counts, strict=True):
        print(f"{number}\t{' '.join(text.split())}" if len(counts) > 1 else number)
    for scanned in dict.fromkeys(r.stats.scanned for r in results if r.stats.scanned):
        say("scanned " + ", ".join(f"{name} {n:,}" for name, n in scanned._asdict().items()))


def record_of(result: Result) -> dict[str, Any]:
    record = asdict(result)
    record["stats"]["scanned"] = result.stats.scanned and result.stats.scanned._asdict()
    return record


def find(flags: Namespace) -> None:
    output = output_file(flags)
    (query,) = queries_of(flags, [flags.pattern])
    if output is None:
        # A bar would run through the rows, which reach the terminal directly or through a pipe.
        if flags.progress is None and (sys.stdout.isatty() or not sys.stdout.seekable()):
            query = query.using(progress=False)
        with while_read():
            query.write(sys.stdout.buffer, format="jsonl" if flags.json else "csv", raw=flags.raw)
        return
    rows = query.write(output, raw=flags.raw)
    if flags.json:
        print_json({"output": output, "matches": rows})
    else:
        say(f"wrote {rows:,} {'match' if rows == 1 else 'matches'} to {output}")


def explain(flags: Namespace) -> None:
    (query,) = queries_of(flags, [flags.pattern])
    if flags.ir:
        field, text = "ir", query.source(language="ir")
    elif flags.source:
        field, text = "source", query.source()
    else:
        field, text = "explanation", query.explain()
    if flags.json:
        print_json({"pattern": flags.pattern, field: text})
    else:
        print(text)
