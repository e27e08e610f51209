#!/usr/bin/env python3
"""run_page.py PROGRAM PAGE [FILE...]: runs a page's `sh` blocks, which must succeed and make those files.

A `text` block shows lines that the `sh` block before it prints, in that order. There "..." stands for any text.
Words and counts must be exact, and other figures within TOLERANCE.
"""
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
TOLERANCE = 0.02
END_OF_BLOCK = "== end of block =="
PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1.0}
FIGURE = re.compile(r"(?<![\w.=])(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)(?: ([fpnµm]?)([Vs])\b)?(?!\.?\w)")

Token = str | float


def tokens(line: str) -> list[Token]:
    """The words of a line, with each figure that is not a count as its value, so that 998 mV is near 1.001 V."""
    found: list[Token] = []
    start = 0
    for figure in FIGURE.finditer(line):
        number, prefix, unit = figure.groups(default="")
        if unit or not number.isdigit():
            found += [*line[start:figure.start()].split(), float(number) * PREFIXES[prefix], *unit]
            start = figure.end()
    return found + list(line[start:].split())


def matches(shown: list[Token], printed: list[Token]) -> bool:
    if shown[:1] == ["..."]:
        return any(matches(shown[1:], printed[skipped:]) for skipped in range(len(printed) + 1))
    if not shown or not printed:
        return shown == printed
    a, b = shown[0], printed[0]
    same = math.isclose(a, b, rel_tol=TOLERANCE) if isinstance(a, float) and isinstance(b, float) else a == b
    return same and matches(shown[1:], printed[1:])


def first_missing(shown: list[str], printed: str) -> str | None:
    rest = map(tokens, printed.splitlines())
    wanted = (line for line in shown if line.strip() not in ("", "..."))
    return next((line for line in wanted if not any(matches(tokens(line), other) for other in rest)), None)


def steps(page: str) -> list[tuple[str, list[str]]]:
    """Each block of commands, with the lines that it is said to print."""
    found: list[tuple[str, list[str]]] = []
    for language, body in re.findall(r"^```(\w*)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            found.append((body, []))
        elif language == "text":
            found[-1][1].extend(body.splitlines())
    return found


def run(program: Path, page: Path, made: list[str], folder: Path) -> None:
    (folder / "build").mkdir()
    (folder / "build" / "ibisim").symlink_to(program)
    (folder / "examples").symlink_to(PROJECT / "examples")
    blocks = steps(page.read_text())
    if not any(shown for _, shown in blocks):
        sys.exit(f"{page.name} shows no output")
    script = "".join(f"{commands}echo '{END_OF_BLOCK}'\n" for commands, _ in blocks)
    done = subprocess.run(["bash", "-e", "-c", script], cwd=folder, encoding="utf-8",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    outputs = done.stdout.split(END_OF_BLOCK)
    if done.returncode:
        sys.exit(f"{blocks[len(outputs) - 1][0]}{outputs[-1]}\n{page.name}: that ended with status {done.returncode}")
    for (commands, shown), printed in zip(blocks, outputs):
        if line := first_missing(shown, printed):
            sys.exit(f"{commands}{printed}\n{page.name} shows this line, which is not in its place above:\n{line}")
    for name in made:
        if not any(path.stat().st_size for path in folder.rglob(name)):
            sys.exit(f"{page.name} did not make {name}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(sys.argv[1]).resolve(), PROJECT / sys.argv[2], sys.argv[3:], Path(scratch))
