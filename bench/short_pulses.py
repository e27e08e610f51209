#!/usr/bin/env python3
"""Compares short pulses from demo.ibs with those of the transistor-level buffer that it was made from.

Fails if a peak is off by more than 10% of the swing, or if the output ever moves much faster than the buffer's can.
"""
import sys
from pathlib import Path

from harness import DEMO, print_table, read_csv, run_deck, scratch

sys.path.insert(0, str(DEMO.parent))
from characterise import CORNERS, DRIVER, SUPPLY, TABLE_TIME, Curve, ngspice, value_at  # noqa: E402

LOADS = {
    "50 Ω to mid-rail": f"R1 pad mid 50\nVmid mid 0 {SUPPLY / 2}",
    "5 pF": "C1 pad 0 5p",
    "open 50 Ω line": "T1 pad 0 far 0 Z0=50 TD=0.3n\nC1 far 0 1p",
}
SHARES = [1, 2 / 3, 1 / 2, 1 / 3]
SHORTER_SHARES = [1 / 4, 1 / 6]  # shown, but not judged
START, STOP, STEP = 0.2e-9, 4e-9, 2e-12
PEAK_LIMIT, SLOPE_LIMIT = 0.10, 1.25


def pulse(high: bool, width: float, volts: float) -> str:
    rest, active = (0, volts) if high else (volts, 0)
    return f"Vin in 0 PWL(0 {rest} {START} {rest} {START + 2e-12} {active} {START + width} {active} {START + width + 2e-12} {rest})"


def both_pads(folder: Path, load: str, high: bool, width: float) -> tuple[list[float], list[float]]:
    buffer = f"B1 pu pd pad in file='{DEMO}' model='demo_out'"
    run_deck(folder, f"pulse\n{pulse(high, width, 1)}\n{buffer}\n{load}\n.tran {STEP} {STOP}\n.probe v(pad)\n.end\n")
    ours = read_csv(folder / "out.csv")
    circuit = f"{pulse(high, width, SUPPLY)}\nVen en 0 {SUPPLY}\n{DRIVER}\n{load}"
    truth: Curve = ngspice(CORNERS[0], circuit, f"tran 1p {STOP}", "v(pad)")
    return ours["v(pad)"], [value_at(truth, time) for time in ours["time"]]


def steepest(volts: list[float]) -> float:
    return max(abs(b - a) for a, b in zip(volts, volts[1:]))


def main() -> int:
    rows, held, worst_slope = [], True, 0.0
    with scratch() as folder:
        for name, load in LOADS.items():
            for high in (True, False):
                pairs = [both_pads(folder, load, high, share * TABLE_TIME) for share in SHARES + SHORTER_SHARES]
                full = pairs[0][1]
                swing, peak = min(max(full) - min(full), SUPPLY), max if high else min
                errors = [(peak(ours) - peak(truth)) / swing for ours, truth in pairs]
                slope = max(steepest(ours) for ours, _ in pairs) / max(steepest(truth) for _, truth in pairs)
                worst_slope = max(worst_slope, slope)
                held &= all(abs(error) <= PEAK_LIMIT for error in errors[: len(SHARES)]) and slope <= SLOPE_LIMIT
                rows.append([name, "high" if high else "low", *(f"{error:+.1%}" for error in errors)])
    print_table(["Load", "Pulse", *(f"{share * TABLE_TIME * 1e12:.0f} ps" for share in SHARES + SHORTER_SHARES)], rows)
    print(f"The steepest change in {STEP * 1e12:g} ps is at most {worst_slope:.2f} times the transistor-level buffer's.")
    return int(not held)


if __name__ == "__main__":
    sys.exit(main())
