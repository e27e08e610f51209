#!/usr/bin/env python3
"""S-parameter channels: the fit of each in the corpus, speed beside ngspice, and growth with the stop time.

Name any of fit, ngspice and growth to run only those.
"""
import cmath
import json
import math
import sys
from bisect import bisect_left
from pathlib import Path

from harness import DEMO, IBISIM, NGSPICE, measure, print_table, read_csv, run_deck, scratch, shared

BIT = 1e-9
RACE_BITS = 2000
NGSPICE_BUDGET = 1e5  # bits times poles times ports: ngspice runs fewer bits of a large model


def channels() -> list[Path]:
    return sorted(shared("corpus/touchstone/channels").iterdir())


def fits() -> None:
    rows = []
    for path in channels():
        cost = measure(IBISIM, "fit", path, "--json", rounds=2)
        fit = json.loads(cost.out)
        rows.append([path.name, fit["ports"], fit["order"], fit["taps"], fit["rms_error"], fit["weighted_error"],
                     fit["max_error"], cost.cpu_seconds])
    print_table(["File", "Ports", "Poles", "Taps", "RMS error", "Weighted", "Largest", "CPU s"], rows)


def prbs_points(bits: int, edge: float) -> str:
    """PRBS7, written out so that both simulators get the same."""
    state, level, points = 1, 0, ["+ 0 0"]
    for k in range(1, bits):
        bit = (state >> 6 ^ state >> 5) & 1
        state = (state << 1 | bit) & 127
        if bit != level:
            points.append(f"+ {k * BIT:.6e} {level} {k * BIT + edge:.9e} {bit}")
        level = bit
    return "\n".join(points)


def race_deck(ports: int, bits: int, network: str) -> str:
    loads = "".join(f"R{k} p{k} 0 65\n" for k in range(2, ports + 1))
    return f"race\nVin in 0 PWL(\n{prbs_points(bits, 0.4 * BIT)})\nR1 in p1 35\n{loads}{network}\n.tran 10p {bits * BIT}\n"


def largest_difference(ours: dict[str, list[float]], table: Path) -> float:
    rows = [[float(word) for word in line.split()] for line in table.read_text().splitlines()]
    times, worst = ours["time"], 0.0
    for row in rows:
        k = min(max(bisect_left(times, row[0]), 1), len(times) - 1)
        along = (row[0] - times[k - 1]) / (times[k] - times[k - 1])
        for name, theirs in (("v(p1)", row[1]), ("v(p2)", row[3])):
            worst = max(worst, abs(ours[name][k - 1] * (1 - along) + ours[name][k] * along - theirs))
    return worst


def race(path: Path, folder: Path) -> list[object]:
    fit = json.loads(measure(IBISIM, "fit", path, "--json", "-o", folder / "model.sp").out)
    ports, exported = fit["ports"], fit["subcircuit"]
    nodes = " ".join(f"p{k}" for k in range(1, ports + 1))
    element = f"S1 {nodes} MNAME=m\n.model m S TSTONEFILE='{path}'"
    ours = run_deck(folder, race_deck(ports, RACE_BITS, element) + ".probe v(p1) v(p2)\n.end\n")
    bits = int(min(RACE_BITS, max(20, NGSPICE_BUDGET / (exported["order"] * ports))))
    instance = f".include {folder}/model.sp\nX1 {nodes} 0 {exported['name']}"
    control = f".save v(p1) v(p2)\n.control\nrun\nwrdata {folder}/theirs.txt v(p1) v(p2)\nquit\n.endc\n.end\n"
    (folder / "race.cir").write_text(race_deck(ports, bits, instance) + control)
    theirs = measure(NGSPICE, "-b", folder / "race.cir")
    difference = largest_difference(read_csv(folder / "out.csv"), folder / "theirs.txt")
    return [path.name, exported["order"], exported["weighted_error"], bits, theirs.cpu_seconds, ours.cpu_seconds,
            round(theirs.cpu_seconds * RACE_BITS / bits / ours.cpu_seconds), 1e3 * difference]


def races() -> None:
    with scratch() as folder:
        rows = [race(path, folder) for path in channels()]
    print_table(["File", "Exported poles", "Weighted error", "ngspice bits", "ngspice s",
                 f"ibisim s, {RACE_BITS} bits", "Ratio a bit", "Difference mV"], rows)


def mode(frequency: float, ohms: float, delay: float) -> tuple[complex, complex]:
    """Reflection and transmission of a line with skin loss and 0.3 pF at each end."""
    s = 2j * math.pi * frequency
    loss = 0.02 + 1.2e-5 * cmath.sqrt(s)
    cosh, sinh, shunt = cmath.cosh(s * delay + loss), cmath.sinh(s * delay + loss), s * 0.3e-12
    a, b = cosh + ohms * sinh * shunt, ohms * sinh
    c = sinh / ohms + shunt * (cosh + a)
    total = 2 * a + b / 50 + c * 50
    return (b / 50 - c * 50) / total, 2 / total


def write_pair(path: Path) -> None:
    """A coupled pair with 5 ns of delay, to 20 GHz. Ports 1 and 2 are near, 3 and 4 far."""
    lines = ["# Hz S RI R 50"]
    for frequency in (k * 20e6 for k in range(1001)):
        even, odd = mode(frequency, 56, 5.03e-9), mode(frequency, 44, 4.97e-9)
        values = [(even[(i ^ j) >> 1] + (-1) ** (i ^ j) * odd[(i ^ j) >> 1]) / 2 for i in range(4) for j in range(4)]
        lines.append(f"{frequency:g} " + " ".join(f"{value.real:.9g} {value.imag:.9g}" for value in values))
    path.write_text("\n".join(lines) + "\n")


def link(counts: list[int]) -> None:
    """IBIS driver to IBIS receiver at 1.6 Gb/s, 32 points a bit, keeping only the last bits."""
    rows, bit = [], 1 / 1.6e9
    with scratch() as folder:
        write_pair(folder / "pair.s4p")
        for bits in counts:
            cost = run_deck(folder, f"""link
Vdata data 0 LFSR(0 1 0 20p 20p {1 / bit} 1 [7,6])
Btx pu pd tx data file='{DEMO}' model='demo_out'
S1 tx near rx far MNAME=pair
.model pair S TSTONEFILE='pair.s4p'
Brx pc gc rx received file='{DEMO}' model='demo_in'
Rrx rx 0 50
Rnear near 0 50
Rfar far 0 50
.tran {bit / 32} {bits * bit} {(bits - 100) * bit}
.probe v(rx)
.end
""")
            rows.append([bits, cost.cpu_seconds, 1e6 * cost.cpu_seconds / bits, cost.megabytes])
    print_table(["Bits", "CPU s", "Microseconds a bit", "MB"], rows)


PARTS = {"fit": fits, "ngspice": races, "growth": lambda: link([1000, 10000, 100000])}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
