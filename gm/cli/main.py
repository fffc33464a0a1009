"""Runs a command, and turns whatever goes wrong into a message and an exit status."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from gm.cli import process
from gm.cli.output import say
from gm.cli.parser import parse
from gm.errors import Error

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def main() -> int:
    process.take_over()
    try:
        return run(sys.argv[1:])
    finally:
        process.let_go()


def run(arguments: Sequence[str]) -> int:
    try:
        flags = parse(arguments)
        module, _, function = flags.run.partition(":")
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _tell("note", message)
            if flags.load:
                from gm.cli.loading import load

                load(flags.load)
            getattr(import_module(f"gm.cli.{module}"), function)(flags)
        sys.stdout.flush()
    except BrokenPipeError:
        pass  # the reader has all that it wanted
    except (Exception, KeyboardInterrupt) as error:
        return _report(error)
    return 0


def _report(error: BaseException) -> int:
    if isinstance(error, KeyboardInterrupt) or process.interrupted.is_set():
        say("interrupted")
        return INTERRUPTED
    if isinstance(error, Error | Warning):
        _tell("error", error)
        return BAD_INPUT if isinstance(error, ValueError | Warning) else FAILED
    if isinstance(error, MemoryError):
        say("error: out of memory; try fewer --threads or a lower --memory-limit")
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}")
    elif sys.flags.dev_mode:
        raise error
    else:
        say(f"internal error: {error!r}; please report it, with the output of python -X dev -m gm")
    return FAILED


def _tell(kind: str, message: object) -> None:
    from gm.cli.spelling import as_flags

    say(f"{kind}: {as_flags(str(message))}")
