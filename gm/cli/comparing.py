"""`gm compare`."""

from argparse import Namespace
from typing import Any

import gm
from gm.backends.registry import check_backend
from gm.cli.inputs import given, queries_of
from gm.cli.matching import record_of
from gm.cli.output import print_json
from gm.driver.options import OPTION_NAMES, RUN_OPTIONS, Options
from gm.frontend.query.comparison import ComparedRun, runs_of
from gm.frontend.query.variants import Named, named_options
from gm.kernels.registry import kernel_set


def compare(flags: Namespace) -> None:
    # Names are checked first, so that a slip is reported before a long read.
    backends, variants = flags.backend, flags.variant and [_variant(v) for v in flags.variant]
    for backend in backends or ():
        check_backend(backend)
    sets = [kernel_set(name) for name in flags.kernels or ()]
    # One built-in set is an option of the query, as it is for the other commands.
    shared = sets.pop().name if len(sets) == 1 and not sets[0].custom else None
    common = Namespace(**vars(flags) | {"backend": None, "kernels": shared})
    (query,) = queries_of(common, [flags.pattern])
    kernels = [each.name for each in sets]
    comparison = gm.compare(query, backends=backends, variants=variants, kernels=kernels)
    if flags.json:
        print_json([_record(run) for run in runs_of(comparison)])
    else:
        print(comparison)


def _variant(variant: str | tuple[str, Namespace]) -> Named:
    if isinstance(variant, str):
        return dict(named_options(variant))
    name, flags = variant
    Options().updated(given(flags, RUN_OPTIONS))
    return {name: given(flags, OPTION_NAMES)}


def _record(run: ComparedRun) -> dict[str, Any]:
    outcome = {"error": run.outcome} if isinstance(run.outcome, str) else record_of(run.outcome)
    conditions = {"kernels": run.kernels, "off": run.techniques_off}
    return {"backend": run.backend, "variant": run.variant, **outcome, **conditions}
