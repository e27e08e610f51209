#!/usr/bin/env python3
"""Seeded random links run in stretches, and meshes in strides, against plain runs: shortcuts.py links|meshes A:B

Errors are shares of each signal's swing. The plain run takes trapezoidal steps in order, at a tenth of the tolerance.
Exits with 1 if any error is over 0.1%.
"""
import random
import re
import sys
from pathlib import Path

from harness import DEMO, print_table, read_csv, run_deck, scratch
from networks import write_pair

LIMIT = 1e-3

# A switch may hold a state that no node shows, and is not linear. So an idle one rules out both shortcuts, on the
# net that it is tied to.
PLAIN = "Vidle on 0 1\nSidle on off on 0 latch\nRidle off 0 1k\n.model latch sw vt=0.5 vh=0.1\nRtie off {} 1e15\n"


def spread(dice: random.Random, low: float, high: float) -> str:
    return f"{low * (high / low) ** dice.random():.4g}"


def channel(dice: random.Random) -> str:
    """From a to b."""
    losses = f"Ro={spread(dice, 1, 50)} Rs={spread(dice, 2e-4, 3e-3)} Gd={spread(dice, 2e-12, 2e-11)}"
    return dice.choice([
        f"T1 a 0 b 0 Zo={spread(dice, 35, 90)} TD={spread(dice, 1e-10, 3e-9)}",
        f"W1 a 0 b 0 N=1 L={spread(dice, 0.03, 2)} RLGCMODEL=w\n.model w W MODELTYPE=RLGC N=1 Lo=320n Co=120p {losses}",
        f"W1 a near 0 b far 0 N=2 L={spread(dice, 0.03, 0.4)} RLGCMODEL=w\n"
        f"Rn near 0 50\nRf far 0 {spread(dice, 30, 1e4)}\n"
        ".model w W MODELTYPE=RLGC N=2 Lo=320n 40n 320n Co=120p -8p 120p Ro=4 0 4 Rs=1m 0.1m 1m\n.probe v(far)",
        "S1 a near b far MNAME=s\n.model s S TSTONEFILE='pair.s4p'\nRn near 0 50\nRf far 0 50\n.probe v(far)",
        "S1 a near b far MNAME=s\n.model s S TSTONEFILE='pair.s4p'\nRn near 0 50\nRf far 0 50",
    ])


def link(dice: random.Random) -> str:
    rate = float(spread(dice, 2e8, 1.6e9))
    taps = dice.choice(["[7,6]", "[15,14]", "[23,18]"])
    buffer = (f"Vd data 0 LFSR(0 1 0 20p 20p {rate} {dice.randrange(1, 127)} {taps})\n"
              f"Btx pu pd tx data file='{DEMO}' model='demo_out'")
    driver = dice.choice([
        buffer,
        buffer,
        f"Vd data 0 PULSE(0 1 0 20p 20p {1 / rate - 2e-11} {2 / rate})\n{buffer.splitlines()[1]}",
        f"{buffer} power=off\nVdd vdd 0 1.8\nLdd vdd mid {spread(dice, 3e-10, 3e-9)}\nRdd mid pu 0.5\n"
        f"Cdie pu pd {spread(dice, 5e-11, 1e-8)}\nRss pd 0 0.1",
        f"Vd tx 0 LFSR(0 1.8 0 {0.3 / rate} {0.2 / rate} {rate} 5 {taps})",
    ])
    end = dice.choice(["Rb b rx 1", f"Lb b rx {spread(dice, 5e-10, 5e-9)}\nRt b 0 {spread(dice, 50, 500)}",
                       f"Cb b rx {spread(dice, 1e-10, 1e-4)}\nRt rx vtt 50\nVtt vtt 0 0.9"])
    return (f"link\n{driver}\nRs tx a {spread(dice, 5, 60)}\n{channel(dice)}\n{end}\n"
            f"Brx pc gc rx out file='{DEMO}' model='demo_in'\n.probe v(rx)\n.tran {1 / rate / 8} {6000 / rate}\n")


def mesh(dice: random.Random) -> str:
    side = dice.randrange(13, 19)
    ohms, henries, farads = spread(dice, 3e-4, 0.1), spread(dice, 3e-11, 3e-10), spread(dice, 5e-13, 2e-11)

    def node() -> str:
        return f"n{dice.randrange(side)}_{dice.randrange(side)}"

    lines = ["mesh", "Vdd vrm 0 1", f"Lvrm vrm {node()} {spread(dice, 1e-10, 1e-8)} Rser=5m",
             f".probe v({node()}) i(vdd)"]
    for k in range(dice.randrange(1, 4)):
        times = " ".join(spread(dice, low, high)
                         for low, high in ((1e-11, 1e-9), (3e-11, 1e-9), (3e-11, 1e-9), (1e-10, 2e-9)))
        lines += [f"I{k} load{k} 0 PULSE(0 {spread(dice, 0.01, 2)} {times} 4.1n)", f".probe v(load{k})",
                  f"Cload{k} load{k} 0 {spread(dice, 1e-12, 1e-9)}",
                  f"Lload{k} load{k} {node()} {spread(dice, 1e-11, 1e-9)} Rser=20m"]
    for k in range(dice.randrange(4)):
        lines += [f"Cd{k} {node()} d{k} {spread(dice, 1e-9, 1e-5)}",
                  f"Ld{k} d{k} 0 {spread(dice, 2e-10, 2e-9)} Rser=10m"]
    for i in range(side):
        for j in range(side):
            lines.append(f"C{i}_{j} n{i}_{j} 0 {farads}")
            lines += [f"L{i}_{j}_{p}_{q} n{i}_{j} n{p}_{q} {henries} Rser={ohms}"
                      for p, q in ((i + 1, j), (i, j + 1)) if max(p, q) < side]
    return "\n".join(lines) + "\n.tran 5p 6n\n"


def compare(folder: Path, deck: str, node: str) -> tuple[float, str]:
    """The error, and what --stats said."""
    said = run_deck(folder, f"{deck}.end\n", "--stats").err
    quick = read_csv(folder / "out.csv")
    run_deck(folder, f"{deck}{PLAIN.format(node)}.option tolerance=4e-5\n.end\n")
    errors = [max(abs(a - b) for a, b in zip(quick[name], values)) / max(max(values) - min(values), 1e-3)
              for name, values in read_csv(folder / "out.csv").items()]
    return max(errors), said


def main(kind: str, seeds: str) -> int:
    rows: list[list[object]] = []
    worst = 0.0
    with scratch() as folder:
        write_pair(folder / "pair.s4p")
        for seed in range(*map(int, seeds.split(":"))):
            dice = random.Random(seed)
            error, said = compare(folder, link(dice), "rx") if kind == "links" else compare(folder, mesh(dice), "n0_0")
            counts = {name: count for name, count in re.findall(r"^(steps|seams) +(\d+)", said, re.MULTILINE)}
            rows.append([seed, counts["steps"], counts.get("seams", 0), "yes" if "lanes" in said else "",
                         f"{100 * error:.3f}%"])
            worst = max(worst, error)
    print_table(["Seed", "Steps", "Seams", "Lanes", "Error"], rows)
    return int(worst > LIMIT)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
