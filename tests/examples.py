"""The files in examples/."""

import runpy
from pathlib import Path
from unittest.mock import patch

from gm.backends import registry as backends
from gm.kernels import registry as kernels

EXAMPLES = Path(__file__).parents[1] / "examples"


def defined_in(name):
    """What an example defines. What it registers is forgotten."""
    with patch.dict(kernels._SETS), patch.dict(backends._registered):
        return runpy.run_path(EXAMPLES / name)
