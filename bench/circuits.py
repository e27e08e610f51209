"""The circuits that the speed benchmarks run, as decks without their analysis lines."""
from harness import DEMO

LOSSES = "Rs=1.1m Gd=12p"


def lower_triangle(size: int, diagonals: list[float]) -> str:
    """A banded matrix whose k-th diagonal is diagonals[k]."""
    rows = ([diagonals[i - j] if i - j < len(diagonals) else 0 for j in range(i + 1)] for i in range(size))
    return "\n+ ".join(" ".join(f"{value:g}" for value in row) for row in rows)


INDUCTANCE, CAPACITANCE, RESISTANCE, LENGTH = [330e-9, 40e-9, 5e-9], [120e-12, -7e-12], [10.0], 0.15


def lane_passives(lane: int) -> str:
    return (
        f"Rs{lane} tx{lane} m{lane} 15\nLs{lane} m{lane} a{lane} 2n\nCa{lane} a{lane} 0 0.5p\n"
        f"Cb{lane} b{lane} 0 0.5p\nLb{lane} b{lane} rx{lane} 2n\nRt{lane} b{lane} vtt {80 + 10 * (lane % 8)}\n"
    )


def lane_buffers(lane: int, stimulus: str) -> str:
    return (
        f"Btx{lane} pu{lane} pd{lane} tx{lane} {stimulus} file='{DEMO}' model='demo_out'\n"
        f"Brx{lane} pc{lane} gc{lane} rx{lane} z{lane} file='{DEMO}' model='demo_in'\n"
    )


def ends(lanes: range) -> str:
    return " ".join(f"a{k}" for k in lanes) + " 0 " + " ".join(f"b{k}" for k in lanes) + " 0"


def bus(lanes: int, group: int, stimulus: str | None, losses: str = "") -> str:
    """Lanes in coupled groups. Without a common stimulus, each lane sends its own PRBS at 1 Gb/s."""
    deck = "bus\nVtt vtt 0 0.9\n" + (f"Vin in 0 {stimulus}\n" if stimulus else "")
    for lane in range(lanes):
        if not stimulus:
            deck += f"Vin{lane} in{lane} 0 LFSR(0 1 0 10p 10p 1g {1 + 397 * lane} [15,14])\n"
        deck += lane_buffers(lane, "in" if stimulus else f"in{lane}") + lane_passives(lane)
    for first in range(0, lanes, group):
        deck += f"W{first} {ends(range(first, first + group))} N={group} L={LENGTH} RLGCMODEL=bus\n"
    matrices = {"Lo": INDUCTANCE, "Co": CAPACITANCE, "Ro": RESISTANCE}
    deck += f".model bus W MODELTYPE=RLGC N={group} {losses}\n"
    return deck + "".join(f"+ {name}={lower_triangle(group, values)}\n" for name, values in matrices.items())


def plane(side: int) -> str:
    """A square RLC mesh of side^2 junctions, with a pulsed load at the node called load. ngspice reads it too."""

    def node(i: int, j: int) -> str:
        return "load" if (i, j) == (2 * side // 3, side // 2) else f"n{i}_{j}"

    lines = ["plane", "Vdd vrm 0 1", "Rvrm vrm n0_0 0.02", "Cdie load 0 150p", "Iload load 0 PULSE(0 0.4 0.2n 0.6n 0.6n 1n 5n)"]
    for i in range(side):
        for j in range(side):
            lines.append(f"C{i}_{j} {node(i, j)} 0 2.5p")
            for axis, (p, q) in (("x", (i + 1, j)), ("y", (i, j + 1))):
                if max(p, q) < side:
                    lines.append(f"R{axis}{i}_{j} {node(i, j)} {axis}{i}_{j} 0.03")
                    lines.append(f"L{axis}{i}_{j} {axis}{i}_{j} {node(p, q)} 0.12n")
    return "\n".join(lines) + "\n"
