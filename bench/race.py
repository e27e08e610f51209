#!/usr/bin/env python3
"""Races ibisim against ngspice: whole processes, best of three, both writing their probes to a file.

ngspice has no IBIS element, so it runs the transistor-level buffer that demo.ibs was made from, on its fast
TXL and CPL lines.
"""
import array
import bisect
from pathlib import Path

from circuits import CAPACITANCE, INDUCTANCE, LENGTH, RESISTANCE, bus, ends, lane_passives, plane
from harness import DEMO, NGSPICE, measure, print_table, read_csv, run_deck, scratch

CLOCK = "PULSE(0 {} 0.1n 2p 2p 2.498n 5n)"


def upper_triangle(size: int, diagonals: list[float]) -> str:
    return " ".join(f"{diagonals[k] if k < len(diagonals) else 0:g}" for i in range(size) for k in range(size - i))


def ngspice_bus(lanes: int) -> str:
    deck = f"bus\n.param strength=1\n{(DEMO.parent / 'buffer.cir').read_text()}"
    deck += f"Vdd vdd 0 1.8\nVtt vtt 0 0.9\nVin in 0 {CLOCK.format(1.8)}\n"
    for lane in range(lanes):
        deck += f"Xtx{lane} in vdd tx{lane} vdd 0 demo_buffer\nXrx{lane} rx{lane} vdd 0 demo_pad\n{lane_passives(lane)}"
    matrices = {"R": RESISTANCE, "L": INDUCTANCE, "G": [0.0], "C": CAPACITANCE}
    constants = "".join(f"+ {name}={upper_triangle(lanes, values)}\n" for name, values in matrices.items())
    letter, kind = ("Y", "txl") if lanes == 1 else ("P", "cpl")
    return deck + f"{letter}1 {ends(range(lanes))} line\n.model line {kind} length={LENGTH}\n{constants}"


def read_raw(path: Path) -> tuple[list[float], list[float]]:
    """Time and the one saved signal."""
    values = array.array("d", path.read_bytes().partition(b"Binary:\n")[2])
    return list(values[0::2]), list(values[1::2])


def disagreement(ours: dict[str, list[float]], theirs: tuple[list[float], list[float]]) -> float:
    """The rms difference over the last tenth, by when TXL and CPL have lost their start-up error, over the swing."""
    times, volts = (column[-len(column) // 10 :] for column in ours.values())
    squares = 0.0
    for time, value in zip(times, volts):
        k = min(bisect.bisect_left(theirs[0], time), len(theirs[0]) - 1)
        (t0, t1), (v0, v1) = theirs[0][k - 1 : k + 1], theirs[1][k - 1 : k + 1]
        squares += (value - v0 - (v1 - v0) * (time - t0) / (t1 - t0)) ** 2
    return (squares / len(times)) ** 0.5 / (max(volts) - min(volts))


def main() -> None:
    races = [
        ("One lane, 2 µs", bus(1, 1, CLOCK.format(1)), ngspice_bus(1), "2u", "v(rx0)"),
        ("Eight coupled lanes, 400 ns", bus(8, 8, CLOCK.format(1)), ngspice_bus(8), "400n", "v(rx0)"),
        ("30 × 30 plane, 20 ns", plane(30), plane(30), "20n", "v(load)"),
    ]
    rows = []
    with scratch() as folder:
        for name, our_deck, their_deck, stop, probe in races:
            ours = run_deck(folder, f"{our_deck}.tran 5p {stop}\n.probe {probe}\n.end\n", rounds=3)
            (folder / "peer.cir").write_text(f"{their_deck}.option klu\n.tran 5p {stop}\n.save {probe}\n.end\n")
            theirs = measure(NGSPICE, "-b", "-r", folder / "peer.raw", folder / "peer.cir", rounds=3)
            gap = disagreement(read_csv(folder / "out.csv"), read_raw(folder / "peer.raw"))
            rows.append([name, ours.seconds, theirs.seconds, f"{theirs.seconds / ours.seconds:.0f}", f"{gap:.2%}"])
    print_table(["Circuit", "ibisim, s", "ngspice, s", "Ratio", "rms difference"], rows)


if __name__ == "__main__":
    main()
