"""What the tests of the Python package share."""
import contextlib
import json
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

import ibisim

PROJECT = Path(__file__).resolve().parents[2]
EXAMPLES = PROJECT / "examples"
TX, RX = (f"{EXAMPLES}/models/demo.ibs:demo_{end}" for end in ("out", "in"))

# A step into a time constant of r * 1 pF.
LAG = """lag
.param r=1k most=1n
V1 in 0 PWL(0 0 1f 1)
R1 in out r
C1 out 0 1p
.tran 0.1n 6n
.probe v(out)
.measure tran half WHEN v(out)=0.5
"""
JUDGED_LAG = LAG + ".check quick half MAX=most\n"


def command(*words: object) -> str:
    return subprocess.run([os.environ["IBISIM"], *map(str, words)], capture_output=True, text=True).stdout


def command_json(*words: object) -> Any:
    return json.loads(command(*words, "--json"))


class Case(unittest.TestCase):
    """Each test has an empty working folder, and fails at a warning that it does not expect."""

    def setUp(self) -> None:
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", ibisim.SimulationWarning)
