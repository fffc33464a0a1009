"""What a user's kernels do to a query, where that may come as a surprise."""

from collections.abc import Sequence

from gm.driver.options import Options
from gm.kernels.registry import KernelSet, kernel_set, operations_of
from gm.kernels.techniques import turned_off
from gm.notes import note
from gm.plan.ir import Program
from gm.plan.traversal import called_by


def note_side_effects(asked: Options) -> None:
    from gm.backends.canary import note_if_not_run

    kernels, settings = kernel_set(asked.kernels), asked.settings
    note_if_not_run(asked.backend, kernels)
    if not (kernels.custom and settings.bitsets and settings.aux != "none"):
        return
    for off in turned_off(kernels):
        if off.switch == "bitsets":
            note(
                f"the kernels {kernels.name!r} turn the {off.technique} off, because {off.reason}; "
                f"the query may run many times slower. gm's compare with kernels={kernels.name!r} "
                "shows like against like, and bitsets=False ends this note"
            )


def note_if_unused(programs: Sequence[Program], kernels: KernelSet) -> None:
    called = set[str]().union(*map(called_by, programs))
    if programs and called.isdisjoint(each.name for each in operations_of(kernels).values()):
        note(
            f"this query never calls {' or '.join(kernels.custom)}, which is all that the "
            f"kernels {kernels.name!r} bring; its source() shows what it calls"
        )
