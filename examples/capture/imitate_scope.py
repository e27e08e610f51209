#!/usr/bin/env python3
"""Writes imitation.csv, which stands in for an oscilloscope's file. It is not a measurement.

It is ngspice's run of the example buffer's transistors, with an instrument's bandwidth, trigger and noise.
"""
import math
import random
from pathlib import Path

HERE = Path(__file__).resolve().parent
BANDWIDTH, TRIGGER, NOISE_VOLTS = 2e9, 1.5e-9, 0.005
STEP, ROWS_A_SAMPLE = 20e-12, 2


def blurred(volts: list[float]) -> list[float]:
    """Through a Gaussian response that is 3 dB down at the bandwidth."""
    sigma = math.sqrt(math.log(2)) / (2 * math.pi * BANDWIDTH * STEP)
    reach = math.ceil(5 * sigma)
    weights = [math.exp(-0.5 * (k / sigma) ** 2) for k in range(-reach, reach + 1)]
    padded = volts[:1] * reach + volts + volts[-1:] * reach
    return [sum(w * v for w, v in zip(weights, padded[k:])) / sum(weights) for k in range(len(volts))]


def main() -> None:
    rows = [line.split() for line in (HERE.parent / "transistors" / "reference.txt").read_text().splitlines()[1:]]
    times, near, far = ([float(cell) for cell in column] for column in zip(*rows))
    noise = random.Random(1)
    lines = ["# Not a measurement: imitate_scope.py made this from a simulation in ngspice.", "TIME,CH1,CH2"]
    for time, *channels in list(zip(times, blurred(near), blurred(far)))[10:-10:ROWS_A_SAMPLE]:
        lines.append(f"{time - TRIGGER:.3e}," + ",".join(f"{noise.gauss(v, NOISE_VOLTS):.3f}" for v in channels))
    (HERE / "imitation.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
