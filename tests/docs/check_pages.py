#!/usr/bin/env python3
"""check_pages.py PROGRAM [PROJECT]: prints what is wrong with the manual's links, options and subjects."""
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
FOR_CONTRIBUTORS = {"contributing.md", "architecture.md"}
NOT_FOR_USERS = re.compile(r"\.\./shared|\bcorpus|\btests/|\btest_\w+\.(?:c|sh|py)\b", re.IGNORECASE)
FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
# A command runs to the end of its line, or of its code span, and on past a backslash.
COMMAND = re.compile(r"(?:^ *|\$ |`|build/)ibisim ([a-z]+)\b((?:\\\n|[^\n`#|])*)", re.MULTILINE)

Fault = tuple[int, str]  # a place in the page's text, and the cause


def prose(page: Path) -> str:
    """The text with its blocks of code blanked, so that places stay the same."""
    return FENCED.sub(lambda block: " " * len(block[0]), page.read_text())


@cache
def anchors(page: Path) -> set[str]:
    """As GitHub makes them from headings."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE):
        name = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        found.add(next(each for each in (name, *(f"{name}-{k + 1}" for k in range(len(found)))) if each not in found))
    return found


def links(page: Path) -> Iterator[tuple[int, Path, str]]:
    for link in re.finditer(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)", prose(page)):
        yield link.start(), (page.parent / link[1]).resolve() if link[1] else page, link[2] or ""


def broken_links(page: Path) -> Iterator[Fault]:
    for place, target, anchor in links(page):
        if not target.exists():
            yield place, f"there is no file {target.name}"
        elif anchor and target.suffix == ".md" and anchor not in anchors(target):
            yield place, f"{target.name} has no heading #{anchor}"


def missing_files(page: Path, project: Path) -> Iterator[Fault]:
    for name in re.finditer(r"(?<![\w/])(?:bench|examples|scripts|src|tests)/[\w./-]*\w", page.read_text()):
        if not (project / name[0]).exists() and not re.search(r"/[A-Z]{2}", name[0]):  # as NAME stands for any
            yield name.start(), f"there is no {name[0]}"


@cache
def options(program: str, command: str, is_of_ibis_file: bool) -> set[str]:
    """`report` has other options for an IBIS file."""
    operands = [str(PROJECT / "examples/models/demo.ibs")] if is_of_ibis_file else []
    usage = subprocess.run([program, command, *operands, "--help"], capture_output=True, text=True).stdout
    return set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", usage, re.MULTILINE))


def unknown_options(page: Path, program: str) -> Iterator[Fault]:
    for use in COMMAND.finditer(page.read_text()):
        for option in re.findall(r"(?<= )--[\w-]+", use[2]):
            if option not in options(program, use[1], ".ibs" in use[2].split()[0]):
                yield use.start(1), f"ibisim {use[1]} has no option {option}"


def contributors_subjects(page: Path) -> Iterator[Fault]:
    if page.name not in FOR_CONTRIBUTORS:
        for word in NOT_FOR_USERS.finditer(page.read_text()):
            yield word.start(), f"'{word[0]}' belongs in contributing.md"


def reached_from(start: Path) -> list[Path]:
    pages = [start]
    for page in pages:
        pages += {target for _, target, _ in links(page) if target.suffix == ".md" and target.exists()} - set(pages)
    return pages


def main(program: str, project: Path) -> int:
    reached, count = reached_from(project / "README.md"), 0
    for page in [project / "README.md", *sorted(project.glob("docs/*.md"))]:
        faults = [*broken_links(page), *missing_files(page, project), *unknown_options(page, program),
                  *contributors_subjects(page)]
        if page not in reached:
            faults.append((0, "no links lead here from README.md"))
        for place, cause in sorted(faults):
            line = page.read_text().count("\n", 0, place) + 1
            print(f"{page.relative_to(project)}:{line}: {cause}")
        count += len(faults)
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve() if sys.argv[2:] else PROJECT))
