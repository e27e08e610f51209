"""The Python package: a long run against the command, memory over many runs, and two threads against one.

    PYTHONPATH=build/python /usr/bin/python3 bench/python_package.py

It exits with 1 if a target is missed. The wall times need two idle cores.
"""
import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or NumPy's idle helpers spin, and take a core from what is timed

import numpy as np  # noqa: E402
from harness import IBISIM, PROJECT, print_table, scratch  # noqa: E402

import ibisim  # noqa: E402

ROUNDS = 9
LINK = (PROJECT / "examples/link.sp").read_text().replace("models/", f"{PROJECT}/examples/models/")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


def link_until(stop: str, step: str = "10p") -> str:
    return LINK.replace(".tran 10p 160n", f".tran {step} {stop}")


def cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def cost_of(work: Callable[[], object]) -> Cost:
    before, start = cpu_seconds(), time.perf_counter()
    work()
    return Cost(time.perf_counter() - start, cpu_seconds() - before)


def quickest(*works: Callable[[], object]) -> list[Cost]:
    """They take turns, so that a spell of load falls on all alike."""
    rounds = [[cost_of(work) for work in works] for _ in range(ROUNDS)]
    return [Cost(min(cost.seconds for cost in costs), min(cost.cpu_seconds for cost in costs))
            for costs in zip(*rounds)]


def long_run() -> bool:
    rows, holds = [], True
    with scratch() as folder:
        for name, text in (("4 us of a link", link_until("4u")), ("400 ns, by 1 ps", link_until("400n", "1p"))):
            deck = folder / "deck.sp"
            deck.write_text(text)
            assert ibisim.run(deck).rows == 400_001
            for jobs in (1, 2):
                command = [IBISIM, "run", str(deck), "-o", str(folder / "out.csv"), "--check", "--jobs", str(jobs)]
                own, other = quickest(partial(ibisim.run, deck, jobs=jobs),
                                      partial(subprocess.check_call, command, stdout=subprocess.DEVNULL))
                rows.append([name, jobs, *own, *other])
                holds &= own.seconds <= other.seconds
    print_table(["400,000 rows", "Threads", "Python, s", "its CPU, s", "Command with CSV, s", "its CPU, s"], rows)
    return holds


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def many_runs() -> bool:
    text = link_until("10n")
    sources: dict[str, str | ibisim.Deck] = {"A text each time": text, "One Deck": ibisim.Deck(text)}
    rows, holds = [], True
    for name, source in sources.items():
        sizes, start = [], time.perf_counter()
        for k in range(1000):
            ibisim.run(source, {"rate": 4e8 + 1e5 * k})
            sizes.append(resident_megabytes())
        rows.append([name, f"{sizes[99]:.1f}", f"{sizes[-1]:.1f}", time.perf_counter() - start])
        holds &= sizes[-1] - sizes[99] < 1.0
    print_table(["1,000 small runs", "MB after 100", "MB after 1,000", "s"], rows)
    return holds


def keep_numpy_busy(stop: threading.Event, agreements: list[bool]) -> None:
    """BLAS, LAPACK and transforms, as the simulator uses its own. It rests, to leave the two cores to the runs."""
    matrix = np.random.default_rng(1).normal(size=(100, 100))
    expected = np.fft.fft(np.linalg.solve(matrix, matrix @ matrix))
    while not stop.wait(0.02):
        agreements.append(np.array_equal(np.fft.fft(np.linalg.solve(matrix, matrix @ matrix)), expected))


def two_threads() -> bool:
    text, choices = link_until("1u"), [{"length": 0.1 + 0.01 * k} for k in range(12)]
    results: dict[int, list[ibisim.Result]] = {}

    def run_all(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            results[threads] = list(pool.map(partial(ibisim.run, text), choices))

    stop = threading.Event()
    agreements: list[bool] = []
    beside = threading.Thread(target=keep_numpy_busy, args=(stop, agreements), daemon=True)
    beside.start()
    one, two = quickest(partial(run_all, 1), partial(run_all, 2))
    stop.set()
    beside.join()
    are_equal = bool(agreements) and all(agreements) and all(
        a.verdict == b.verdict and np.array_equal(a[name], b[name]) for a, b in zip(*results.values()) for name in a)
    print_table(["12 runs", "s", "CPU, s"], [["One thread", *one], ["Two threads", *two]])
    print(f"Two threads are {one.seconds / two.seconds:.2f} times as fast. The results are "
          f"{'equal' if are_equal else 'NOT EQUAL'}, with {len(agreements)} rounds of NumPy beside them.\n")
    return are_equal and one.seconds / two.seconds >= 1.7


def main() -> int:
    missed = [trial.__name__ for trial in (many_runs, long_run, two_threads) if not trial()]
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
