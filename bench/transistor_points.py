#!/usr/bin/env python3
"""transistor_points.py [CARDS [FAMILY...]]: transistors' currents and capacitances against ngspice's.

Each seeded random card is tried at a random temperature, on random geometries and bias points. Capacitances are the
imaginary parts of the admittances between all terminals. The status is 1 if a current is off by 0.1%, or a conductance
or capacitance by 1%.

In five cases ngspice's .ac is not the derivative of its own currents and charges. The reference is then its transient,
with a small sine wave. The last columns count the points at which its .ac is further than the limits from that, and
those that cannot be judged, since its currents into the four terminals do not add up to zero.
"""
import cmath
import contextlib
import math
import random
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness import NGSPICE, measure, print_table, read_csv, run_deck, scratch

POINTS = 12
HERTZ = {"m": 1e9, "q": 1e7}  # where the currents of capacitances and conductances are of a size
LIMITS = {"current": 1e-3, "conductance": 1e-2, "capacitance": 1e-2}
SINE_VOLTS, PERIODS, STEPS_IN_PERIOD = 2e-5, 3, 200

# Every entry is judged against its own size, apart from two differences that are not counted. The programs put their
# leaks of 1e-12 S in different places: up to four copies of one, across up to 6 V. And a transient has the phase error
# of Gear's method, a quarter of the cube of its step in radians, which mixes the parts of the largest admittance.
LEAK_SIEMENS, LEAK_VOLTS = 5e-12, 6.0
TRANSIENT_RESOLUTION = 2 * (2 * math.pi / STEPS_IN_PERIOD) ** 3 / 4

LEVEL1 = ("kp=80u gamma=0.5 phi=0.7 lambda=0.04 ld=0.02u cgso=0.3n cgdo=0.25n cgbo=0.1n cj=0.6m mj=0.4 cjsw=0.3n "
          "mjsw=0.3 pb=0.8 js=1e-5 tox=10n rd=3 rs=2")
BSIM3 = ("tox=5n xj=0.12u nch=3e17 k1=0.55 k2=0.01 k3=5 k3b=1 w0=1u nlx=0.15u dvt0=1.2 dvt1=0.5 dvt2=-0.03 dvt0w=0.2 "
         "dvt1w=3e6 dvt2w=-0.03 u0=280 ua=0.4n ub=1.5e-18 vsat=1e5 a0=1.2 ags=0.3 b0=5e-8 b1=1e-7 keta=-0.01 a1=0.01 "
         "a2=0.7 rdsw=250 prwg=0.1 prwb=-0.1 wr=0.9 wint=10n lint=12n dwg=-3n dwb=5n voff=-0.09 nfactor=1.4 cit=1e-4 "
         "cdsc=2e-4 cdscd=1e-4 cdscb=5e-5 eta0=0.05 etab=-0.01 dsub=0.5 pclm=1.1 pdiblc1=0.1 pdiblc2=3m "
         "pdiblcb=-0.05 drout=0.6 pscbe1=4e8 pscbe2=1e-6 pvag=0.2 delta=0.01 alpha0=1e-7 beta0=15 prt=50 ute=-1.3 "
         "kt1=-0.2 kt1l=1n kt2=-0.03 ua1=1n ub1=-1e-18 at=2e4 ngate=5e20 cgdo=0.3n cgso=0.35n cgbo=0.01n cgdl=0.1n "
         "cgsl=0.12n ckappa=0.6 dlc=20n dwc=5n cj=1m pb=0.75 mj=0.35 cjsw=0.25n pbsw=0.7 mjsw=0.2 cjswg=0.35n "
         "pbswg=0.65 mjswg=0.25 js=1e-6 jsw=1e-12 lvth0=5m wk1=0.01 pu0=3 lketa=-2m pvsat=500")
OFFSET = -10e-9
SIZE_TERMS = [f" xl={OFFSET} xw={OFFSET}", " ll=1e-16 ww=1e-15"]
SINCE_3_2 = " toxm=5n noff=1.5 voffcv=-0.03 acde=0.8 moin=12 alpha1=0.2 tcj=1m tpb=1m tcjsw=1m tpbswg=1m"
BIPOLAR = ("is=2e-16 bf=120 vaf=50 ikf=20m ise=1e-14 ne=1.7 br=3 var=12 ikr=5m isc=1e-14 nc=1.8 rb=60 re=1.5 "
           "rc=12 cje=0.4p vje=0.8 mje=0.35 cjc=0.25p vjc=0.65 mjc=0.4 xcjc=0.6 tf=20p xtf=2 vtf=4 itf=30m tr=2n "
           "xtb=1.2 cjs=0.3p mjs=0.3")


class Point(NamedTuple):
    tail: str  # of the element's line
    volts: list[float]  # of each terminal
    needs_transient: bool  # since ngspice's .ac is not its own derivative there


class Trial(NamedTuple):
    letter: str
    card: str
    points: list[Point]


def shaken(chance: random.Random, card: str) -> str:
    """Each value is changed by up to a quarter."""
    return re.sub(r"=(-?[\d.]+)", lambda found: f"={float(found[1]) * chance.uniform(0.75, 1.25):.5f}", card)


def mosfet(chance: random.Random, choices: str, card: str, threshold: str) -> Trial:
    sign = chance.choice([1, -1])
    points = []
    for _ in range(POINTS):
        length, width = 0.18e-6 * 20 ** chance.random(), 0.5e-6 * 200 ** chance.random()
        drain, source = chance.uniform(0, 2.5), chance.choice([0, chance.uniform(0, 1.5)])
        volts = [drain, chance.uniform(-0.5, 2.5), source, min(drain, source) + chance.uniform(-1.5, 0.3)]
        points.append(Point(f"l={length:.4g} w={width:.4g} ad={width * 5e-7:.4g} as={width * 4e-7:.4g} "
                            f"pd={2 * width + 1e-6:.4g} ps={2 * width + 8e-7:.4g}", [sign * v for v in volts],
                            volts[3] > min(drain, source) if choices == "level=1"
                            else bool(re.search("=3.1 |capmod=0|3.3.0 capmod=3.*xpart=1", choices))))
    return Trial("m", f"{'nmos' if sign > 0 else 'pmos'} {choices} {threshold}={sign * chance.uniform(0.3, 0.7):.4f} "
                 f"{shaken(chance, card)}", points)


def level1(chance: random.Random) -> Trial:
    return mosfet(chance, "level=1", LEVEL1, "vto")


def bsim3(version: str, capmod: int, chance: random.Random) -> Trial:
    choices = (f"level=49 version={version} capmod={capmod} mobmod={chance.randint(1, 3)} "
               f"xpart={chance.choice([0, 0.5, 1])}")
    if version == "3.1":  # XL and XW are added to ngspice's sizes, which would then change what LL and WW give
        return mosfet(chance, choices + chance.choice(SIZE_TERMS), BSIM3, "vth0")
    return mosfet(chance, choices + "".join(SIZE_TERMS), BSIM3 + SINCE_3_2, "vth0")


def bipolar(chance: random.Random) -> Trial:
    sign = chance.choice([1, -1])
    crowding = chance.choice(["", "", " rbm=8", " rbm=8 irb=0.1m"])
    points = [Point(f"m={chance.randint(1, 4)}",
                    [sign * v for v in (chance.choice([0.3, 4]) * chance.random(), chance.uniform(0.3, 0.9), 0, -2)],
                    bool(crowding))
              for _ in range(POINTS)]
    card = shaken(chance, BIPOLAR + crowding)
    return Trial("q", f"{'npn' if sign > 0 else 'pnp'} subs={sign} {card}", points)


FAMILIES: dict[str, Callable[[random.Random], Trial]] = {
    "level-1": level1,
    **{f"bsim-{version}-capmod-{capmod}": partial(bsim3, version, capmod)
       for version in ("3.1", "3.2.4", "3.3.0") for capmod in ((1, 2) if version == "3.1" else range(4))},
    "bipolar": bipolar,
}


def sources_of(point: int) -> list[str]:
    """A point has a copy of the transistor for each terminal that is driven."""
    return [f"v{point}_{driven}_{terminal}" for driven in range(3) for terminal in range(4)]


SOURCES = [name for point in range(POINTS) for name in sources_of(point)]


def circuit(trial: Trial, celsius: float) -> str:
    lines = ["Bias points", f".model t {trial.card} tnom=27", f".temp {celsius:.2f}", "vstep s 0 0", "rstep s 0 1"]
    for index, point in enumerate(trial.points):
        for driven in range(3):
            nodes = [f"{index}_{driven}_{terminal}" for terminal in range(4)]
            lines.append(f"{trial.letter}{index}_{driven} {' '.join('n' + node for node in nodes)} t {point.tail}")
            lines += [f"v{node} n{node} 0 dc {volts:.6f} ac {int(terminal == driven)}"
                      for terminal, (node, volts) in enumerate(zip(nodes, point.volts))]
    return "\n".join(lines) + "\n"


Readings = dict[str, dict[str, float]]  # a capacitance by its susceptance


def readings(at_rest: dict[str, float], small: dict[str, complex]) -> Readings:
    return {"current": at_rest, "conductance": {name: value.real for name, value in small.items()},
            "capacitance": {name: value.imag for name, value in small.items()}}


def ours(folder: Path, deck: str, hertz: float) -> Readings:
    names = SOURCES
    run_deck(folder, f"{deck}.dc vstep 0 1 1\n.probe dc {' '.join(f'i({name})' for name in names)}\n.end\n")
    rest = read_csv(folder / "out.csv")
    run_deck(folder, f"{deck}.ac poi 1 {hertz}\n.probe ac {' '.join(f'ir({n}) ii({n})' for n in names)}\n.end\n")
    small = read_csv(folder / "out.csv")
    return readings({name: rest[f"i({name})"][0] for name in names},
                    {name: complex(small[f"ir({name})"][0], small[f"ii({name})"][0]) for name in names})


def run_ngspice(folder: Path, deck: str, commands: str) -> str:
    if re.search("version=3.1 .* xl=", deck):  # ngspice has no XL and XW in that version
        deck = re.sub(r" ([lw])=(\S+)", lambda size: f" {size[1]}={float(size[2]) + OFFSET}", deck)
    abstol = 1e-15 if "level=49" in deck else 1e-12  # the others have resistors, whose currents are rounded
    (folder / "ngspice.cir").write_text(f"{deck}.option reltol=1e-7 vntol=1e-9 abstol={abstol} method=gear\n"
                                        f".control\nset numdgt=15\n{commands}\nquit\n.endc\n.end\n")
    with contextlib.chdir(folder):  # where it leaves a log of its checks
        return measure(NGSPICE, "-b", "ngspice.cir").out


def theirs_in_time(folder: Path, deck: str, hertz: float) -> Readings:
    """From the last whole period of equal steps."""
    deck = re.sub(r"dc (\S+) ac 1", rf"sin(\1 {SINE_VOLTS} {hertz})", deck)
    step = 1 / (hertz * STEPS_IN_PERIOD)
    run_ngspice(folder, deck, f"tran {step} {PERIODS / hertz} 0 {step}\nset wr_singlescale\n"
                              f"wrdata sine.txt {' '.join(f'i({name})' for name in SOURCES)}")
    lines = (folder / "sine.txt").read_text().splitlines()[-STEPS_IN_PERIOD - 3:-3]
    times, *columns = zip(*(map(float, line.split()) for line in lines))
    turns = [2j * cmath.exp(-2j * math.pi * hertz * time) / (STEPS_IN_PERIOD * SINE_VOLTS) for time in times]
    return readings({}, {name: sum((value - column[0]) * turn for value, turn in zip(column, turns))
                         for name, column in zip(SOURCES, columns)})


def theirs(folder: Path, deck: str, hertz: float) -> Readings:
    printed = run_ngspice(folder, deck, f"op\nprint all\nac lin 1 {hertz} {hertz}\nprint all")
    return readings({name: float(value) for name, value in re.findall(r"(?m)^(\w+)#branch = ([^,\s]+)$", printed)},
                    {name: complex(float(real), float(imaginary))
                     for name, real, imaginary in re.findall(r"(?m)^(\w+)#branch = (\S+),(\S+)$", printed)})


def error(kind: str, point: int, found: Readings, wanted: Readings, resolution: float) -> float:
    """The worst of the point's entries."""
    names = sources_of(point)
    largest = max(math.hypot(wanted["conductance"][name], wanted["capacitance"][name]) for name in names)
    excused = LEAK_SIEMENS * LEAK_VOLTS if kind == "current" else LEAK_SIEMENS + resolution * largest
    pairs = [(found[kind][name], wanted[kind][name]) for name in names]
    return max(max(abs(value - reference) - excused, 0) / max(abs(reference), excused) for value, reference in pairs)


def is_balanced(point: int, found: Readings) -> bool:
    currents = [found["current"][name] for name in sources_of(point)[:4]]
    return abs(sum(currents)) <= LEAK_SIEMENS * LEAK_VOLTS + LIMITS["current"] * max(abs(each) for each in currents)


class Outcome(NamedTuple):
    errors: dict[str, float]
    ngspice_disagrees: bool  # with itself


def try_card(folder: Path, family: str, seed: int) -> list[Outcome]:
    chance = random.Random(seed)
    trial = FAMILIES[family](chance)
    deck = circuit(trial, chance.uniform(-40, 125))
    hertz = HERTZ[trial.letter]
    found, plain = ours(folder, deck, hertz), theirs(folder, deck, hertz)
    in_time = plain
    if any(point.needs_transient for point in trial.points):
        in_time = theirs_in_time(folder, deck, hertz) | {"current": plain["current"]}
    references = [(in_time, TRANSIENT_RESOLUTION) if point.needs_transient else (plain, 0.0) for point in trial.points]
    return [Outcome({kind: error(kind, point, found, *reference) for kind in LIMITS},
                    any(error(kind, point, plain, *reference) > limit for kind, limit in LIMITS.items()))
            for point, reference in enumerate(references) if is_balanced(point, plain)]


def main() -> int:
    cards = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    rows, misses = [], 0
    with scratch() as folder:
        for family in sys.argv[2:] or FAMILIES:
            outcomes = [outcome for seed in range(cards) for outcome in try_card(folder, family, seed)]
            worst = [f"{100 * max(outcome.errors[kind] for outcome in outcomes):.2g}%" for kind in LIMITS]
            over = sum(any(outcome.errors[kind] > limit for kind, limit in LIMITS.items()) for outcome in outcomes)
            disagreements = sum(outcome.ngspice_disagrees for outcome in outcomes)
            rows.append([family, len(outcomes), *worst, over, disagreements, cards * POINTS - len(outcomes)])
            misses += over
    print_table(["Family", "Points", *(f"Worst {kind}" for kind in LIMITS), "Points over a limit",
                 "ngspice against itself", "Unbalanced"], rows)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
