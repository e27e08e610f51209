#!/usr/bin/env python3
"""random_models.py [COUNT]: replays seeded random IBIS drivers, whose tables come from a small circuit solved here.

The circuit has what Ku and Kd do not: gates that couple to the pad, and transistors whose knees move with their
gates. Ends with status 1 if a table is far off with no contradiction named, or a pad leaves its table's range.
"""
import math
import random
import sys
from typing import Any, NamedTuple

from vendor_models import LARGEST_EXCURSION, is_excused, print_replays, replays
from harness import scratch

ROWS, SUBSTEPS = 100, 8
FLAWS = ("none", "C_comp too large", "tables skewed", "three digits")


class Driver(NamedTuple):
    volts: float
    ohms: tuple[float, float]  # of the pull-up, infinite for an open drain, and of the pull-down
    knee: float  # volts
    farads: float
    gate_farads: float
    edge: float  # seconds that a gate takes
    overlap: float  # from one gate's start to the other's, in edges


def draw_driver(dice: random.Random) -> Driver:
    volts, ohms, farads = dice.choice([1.2, 1.8, 3.3, 5.0]), 10 ** dice.uniform(1, 2), dice.uniform(1e-12, 6e-12)
    pullup = math.inf if dice.random() < 0.25 else ohms * dice.uniform(0.8, 2)
    knee, gate = volts * dice.uniform(0.3, 1), farads * dice.uniform(0, 0.08)
    return Driver(volts, (pullup, ohms), knee, farads, gate, 10 ** dice.uniform(-9.7, -8.5), dice.uniform(0, 0.7))


def transistor(driver: Driver, which: int, gate: float, volts: float) -> float:
    knee = driver.knee * max(gate, 0.05)
    return gate * knee / driver.ohms[which] * math.tanh(volts / knee)


def gates(driver: Driver, rising: bool, time: float) -> tuple[float, float]:
    """How far the pull-up and the pull-down are on. The one that turns off goes first."""
    first, second = (min(max(time / driver.edge - start, 0), 1) for start in (0.5, 0.5 + driver.overlap))
    off, on = 1 - first * first * (3 - 2 * first), second * second * (3 - 2 * second)
    return (on, off) if rising else (off, on)


def solve_pad(driver: Driver, on: tuple[float, float], siemens: float, amperes: float) -> float:
    """By bisection, in a load that takes siemens * v - amperes."""
    low, high = -driver.volts, 2 * driver.volts
    for _ in range(24):
        pad = (low + high) / 2
        taken = transistor(driver, 0, on[0], pad - driver.volts) + transistor(driver, 1, on[1], pad)
        low, high = (low, pad) if taken + siemens * pad > amperes else (pad, high)
    return low


def waveform(driver: Driver, rising: bool, ohms: float, supply: float, delay: float) -> list[tuple[float, float]]:
    """By the backward Euler rule, on rows that are denser early."""
    settling = min(ohms, 3 * max(driver.ohms)) * driver.farads
    end = 3 * driver.edge + 8 * settling + 4 * driver.farads * driver.ohms[1]
    before, now = gates(driver, rising, 0), 0.0
    rows = [(0.0, pad := solve_pad(driver, before, 1 / ohms, supply / ohms))]
    for index in range(1, ROWS * SUBSTEPS + 1):
        time = end * (index / (ROWS * SUBSTEPS)) ** 1.5
        on, stored = gates(driver, rising, time - delay), driver.farads / (time - now)
        swung = on[1] - before[1] - (on[0] - before[0]) * math.isfinite(driver.ohms[0])
        coupled = driver.gate_farads * driver.volts * swung / (time - now)
        pad = solve_pad(driver, on, 1 / ohms + stored, supply / ohms + stored * pad + coupled)
        before, now = on, time
        if index % SUBSTEPS == 0:
            rows.append((time, pad))
    return rows


def model_text(seed: int, flaw: str) -> str:
    dice = random.Random(seed)
    driver, ohms = draw_driver(dice), dice.choice([50, 50, 200, 500])
    is_open = math.isinf(driver.ohms[0])
    c_comp = driver.farads * (dice.uniform(1.2, 2) if flaw == "C_comp too large" else 1)
    lines = ["[IBIS Ver] 5.0", "[Model] m", f"Model_type {'Open_drain' if is_open else 'Output'}"]
    lines += [f"C_comp {c_comp:.4g}", f"[Voltage Range] {driver.volts}"]
    sweep = [driver.volts * (row / 30 - 1) for row in range(91)]
    for which, keyword, sign in [(0, "[Pullup]", -1), (1, "[Pulldown]", 1)][is_open:]:
        lines += [keyword] + [f"{v:.6g} {sign * transistor(driver, which, 1, v):.6g}" for v in sweep]
    for rising in (True, False):
        for supply in [0, driver.volts][is_open:]:
            delay = driver.edge * dice.uniform(0, 0.2) * (flaw == "tables skewed")
            lines += [f"[{'Rising' if rising else 'Falling'} Waveform]", f"R_fixture={ohms}", f"V_fixture={supply}"]
            digits = 3 if flaw == "three digits" else 6
            lines += [f"{t:.6g} {v:.{digits}g}" for t, v in waveform(driver, rising, ohms, supply, delay)]
    return "\n".join(lines + ["[End]\n"])


def main() -> int:
    groups: dict[str, list[dict[str, Any]]] = {flaw: [] for flaw in FLAWS}
    failed = []
    with scratch() as folder:
        for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 400):
            flaw = FLAWS[seed % len(FLAWS)]
            (folder / "m.ibs").write_text(model_text(seed, flaw))
            groups[flaw] += (rows := replays(folder / "m.ibs"))
            if not rows or not all(is_excused(row) and row["excursion"] <= LARGEST_EXCURSION for row in rows):
                failed.append(seed)
    print_replays(groups)
    if failed:
        print("failed seeds:", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
