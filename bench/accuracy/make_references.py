#!/usr/bin/env python3
"""Writes the reference.csv of every case here, from a closed form or from ngspice. It never runs ibisim.

A case that is not in CLOSED_FORMS goes to ngspice as its deck has it, with the transistor-level buffer in place of a
B element.
"""
import cmath
import csv
import math
import re
import sys
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "examples" / "models"))
from characterise import CORNERS, DRIVER, ngspice, value_at  # noqa: E402

STEP = 20e-12
RAMP_START, RAMP_TIME = 0.2e-9, 0.1e-9  # of the 1 V source in every linear case
LENGTH = 0.25
Response = Callable[[float], float]
Transfer = Callable[[complex], complex]


def ramp_response(integral: Response) -> Response:
    """From the integral of a step response."""
    return lambda t: (integral(max(0, t - RAMP_START)) - integral(max(0, t - RAMP_START - RAMP_TIME))) / RAMP_TIME


def rc(tau: float) -> Response:
    return ramp_response(lambda t: t + tau * math.expm1(-t / tau))


def rlc(r: float, inductance: float, c: float) -> Response:
    pole = -r / (2 * inductance) + cmath.sqrt((r / (2 * inductance)) ** 2 - 1 / (inductance * c))
    residue = 1 / (inductance * c * pole**2 * (pole - pole.conjugate()))
    return ramp_response(lambda t: t - r * c + 2 * (residue * cmath.exp(pole * t)).real)


def bounces(source: float, z0: float, delay: float, load: float) -> list[Response]:
    """The lattice diagram, at the near end and the far."""
    near, far, ramp = (source - z0) / (source + z0), (load - z0) / (load + z0), ramp_response(lambda t: t)

    def outgoing(t: float) -> float:
        return z0 / (source + z0) * sum((near * far) ** k * ramp(t - 2 * k * delay) for k in range(100))

    return [lambda t: outgoing(t) + far * outgoing(t - 2 * delay), lambda t: (1 + far) * outgoing(t - delay)]


def inverted(transfer: Transfer, period: float = 20e-9, terms: int = 20000) -> Response:
    """The Bromwich integral as a Fourier series, damped so that earlier periods add only e^-12."""
    points = [complex(12 / period, 2 * math.pi * (k + 0.5) / period) for k in range(terms)]
    values = [transfer(s) * cmath.exp(-s * RAMP_START) * (1 - cmath.exp(-s * RAMP_TIME)) / (RAMP_TIME * s * s) for s in points]
    return lambda t: 2 / period * sum((value * cmath.exp(s * t)).real for s, value in zip(points, values))


def line(source: float, load: Transfer, lo: float, co: float, ro: float, go: float = 0, rs: float = 0, gd: float = 0) -> list[Transfer]:
    """To the near end and the far, by the telegrapher's equations with causal losses. `load` is an admittance."""

    def dielectric(s: complex) -> complex:
        return cmath.log((2 * math.pi * 1e12 + s) / (2 * math.pi * 1e3 + s))

    def ends(s: complex) -> tuple[complex, complex]:
        z = ro + s * lo + rs * cmath.sqrt(s / math.pi)
        y = go + s * (co + gd / math.pi**2 * (dielectric(s) - dielectric(2j * math.pi * 20e9).real))
        impedance = cmath.sqrt(z / y)
        passage = cmath.exp(-impedance * y * LENGTH)
        near, far = (source - impedance) / (source + impedance), (1 - impedance * load(s)) / (1 + impedance * load(s))
        outgoing = impedance / (source + impedance) / (1 - near * far * passage**2)
        return outgoing * (1 + far * passage**2), outgoing * passage * (1 + far)

    return [lambda s: ends(s)[0], lambda s: ends(s)[1]]


def single_line(**losses: float) -> list[Response]:
    return [inverted(end) for end in line(25, lambda s: 1 / 200 + s * 1e-12, 300e-9, 120e-12, **losses)]


def coupled_pair() -> list[Response]:
    """A symmetric pair is an even and an odd line, each driven by half of the source."""
    even, odd = (
        line(50, lambda s: 1 / 75, 320e-9 + sign * 45e-9, 120e-12 - sign * 8e-12, 5, rs=1.2e-3 + sign * 1e-4, gd=12e-12 - sign * 5e-13)
        for sign in (1, -1)
    )

    def mixed(end: int, sign: int) -> Response:
        return inverted(lambda s: (even[end](s) + sign * odd[end](s)) / 2)

    return [mixed(1, 1), mixed(0, -1), mixed(1, -1)]


CLOSED_FORMS: dict[str, Callable[[], list[Response]]] = {
    "rc": lambda: [rc(50 * 10e-12)],
    "rlc": lambda: [rlc(20, 5e-9, 2e-12)],
    "rlc-long-ringing": lambda: [rlc(5, 5e-9, 2e-12)],
    "ideal-bounces": lambda: bounces(15, 50, 0.37e-9, 1e3),
    "constant-loss": lambda: single_line(ro=40, go=2e-3),
    "skin-and-dielectric": lambda: single_line(ro=5, rs=1.5e-3, gd=15e-12),
    "coupled-pair": coupled_pair,
}


def simulated(deck: str, stop: float, signal: str) -> Response:
    corner = CORNERS[1 if "typ=min" in deck else 0]
    circuit = "\n".join(row for row in deck.splitlines()[1:] if not row.startswith("."))
    buffer = f"Elogic logic 0 in 0 {corner.supply}\nVen en 0 {corner.supply}\n{DRIVER.replace(' in ', ' logic ')}"
    curve = ngspice(corner, re.sub("^B1 .*", buffer, circuit, flags=re.MULTILINE), f"tran 0.5p {stop}", signal)
    return lambda t: value_at(curve, t)


def write_reference(folder: Path) -> None:
    deck = (folder / "deck.sp").read_text()
    commands = {row.split()[0]: row.split()[1:] for row in deck.splitlines() if row.startswith(".")}
    stop, signals = float(commands[".tran"][1].removesuffix("n")) * 1e-9, commands[".probe"]
    responses = CLOSED_FORMS[folder.name]() if folder.name in CLOSED_FORMS else [simulated(deck, stop, name) for name in signals]
    with open(folder / "reference.csv", "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["time", *signals])
        for time in (k * STEP for k in range(round(stop / STEP) + 1)):
            writer.writerow([f"{time:g}", *(f"{round(response(time), 5) + 0.0:g}" for response in responses)])


if __name__ == "__main__":
    for case in sorted(HERE.glob("*/*/case.json")):
        write_reference(case.parent)
