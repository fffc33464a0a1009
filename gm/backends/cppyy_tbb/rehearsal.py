"""Compiles a user's C++ in a child process before this one sees it.

Cling does not fully recover from an error: templates that the failed source used no longer link.
"""

import json
import sys

from gm.backends.child import run_python
from gm.backends.cppyy_tbb.cling import Cling
from gm.errors import BackendError


def rehearse(sources: list[str], functions: list[str]) -> None:
    """Raises `BackendError` unless the sources compile and the functions link."""
    run_python("-m", __name__, given=json.dumps([sources, functions]))


def _main(sources: list[str], functions: list[str]) -> None:
    try:
        cling = Cling()
        for source in sources:
            cling.define(source)
        for function in functions:
            cling.address(function)
    except BackendError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    _main(*json.load(sys.stdin))
