#!/usr/bin/env python3
"""PRBS from an IBIS driver to an IBIS receiver at 32 points a bit, keeping only the eye.

million_bits.py [BITS [PROGRAM]] also times that other build, if one is given.
"""
import sys

from harness import DEMO, IBISIM, measure, print_table, scratch
from networks import write_pair

RATE = 1.6e9
CHANNELS = {
    "30 cm with skin and dielectric loss": "W1 a 0 rx 0 N=1 L=0.3 RLGCMODEL=trace\n"
    ".model trace W MODELTYPE=RLGC N=1 Lo=320n Co=120p Ro=4 Rs=1.1m Gd=12p",
    "Four ports with 5 ns of delay": "S1 a near rx far MNAME=pair\n.model pair S TSTONEFILE='pair.s4p'\n"
    "Rnear near 0 50\nRfar far 0 50",
    "The same, with no port matched": "S1 a near rx far MNAME=pair\n.model pair S TSTONEFILE='pair.s4p'\n"
    "Rnear near 0 45\nRfar far 0 55",
}


def deck(channel: str, bits: int) -> str:
    return (
        f"link\nVdata data 0 LFSR(0 1 0 20p 20p {RATE} 1 [23,18])\nBtx pu pd tx data file='{DEMO}' model='demo_out'\n"
        f"Rseries tx a 22\n{channel}\nBrx pc gc rx received file='{DEMO}' model='demo_in'\n"
        f".tran {1 / RATE / 32} {bits / RATE}\n.probe v(rx)\n.end\n"
    )


def main(bits: int, other: str | None) -> None:
    rows: list[list[object]] = []
    with scratch() as folder:
        write_pair(folder / "pair.s4p")
        for name, channel in CHANNELS.items():
            (folder / "deck.sp").write_text(deck(channel, bits))
            cost = measure(IBISIM, "eye", folder / "deck.sp", "--signal", "v(rx)")
            print(cost.out)
            rows.append([name, f"{bits:,}", cost.seconds, cost.megabytes])
            if other:
                seconds = measure(other, "eye", folder / "deck.sp", "--signal", "v(rx)").seconds
                rows[-1] += [seconds, seconds / cost.seconds]
    print_table(["Channel", "Bits", "Seconds", "MB", *(["Other, s", "Times faster"] if other else [])], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000, sys.argv[2] if len(sys.argv) > 2 else None)
