"""The examples of docs/python.md run, one after another. Only the lines that draw are left out."""
import contextlib
import io
import re
from pathlib import Path

from support import EXAMPLES, PROJECT, Case


class Manual(Case):
    def test_the_examples_run(self) -> None:
        Path("examples").symlink_to(EXAMPLES)
        code = "".join(re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text("utf-8"), re.DOTALL))
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(re.sub(r".*\bplt\b.*", "", code), {})
        self.assertRegex(printed.getvalue(), r"(?s)^PASS: .*True.*False.*FAIL: 1 of 3 points.*worst_check.*PASS")
