#!/usr/bin/env python3
"""Races ibisim against ngspice on transistors: whole processes, by their CPU time, at equal error.

Both run the example's buffer on a line, once as it is and once with BSIM3 cards. The error is the largest at any print
time, against ngspice at a far shorter step, as a share of the supply. Of a range of ngspice's settings, the quickest
that is as accurate as ibisim's default counts.
"""
import bisect
import contextlib
import itertools
import os
import re
from pathlib import Path

from harness import NGSPICE, PROJECT, measure, print_table, read_csv, run_deck, scratch
from race import read_raw

SUPPLY, PRINT_STEP, STOP = 1.8, 10e-12, 100e-9
ROUNDS = 5  # of each program, of which the quickest counts
STEPS = [40e-12, 20e-12, 14e-12, 10e-12, 7e-12, 5e-12, 3.5e-12, 2.5e-12, 1.8e-12, 1.25e-12, 0.9e-12]
BSIM3 = "level=49 version=3.3 tox=4n k1=0.5 k2=0 rdsw=300 nlx=0 dvt0=0 dsub=1 cgso=0.3n cgdo=0.3n"

Wave = tuple[list[float], list[float]]


def circuit(is_bsim3: bool) -> str:
    buffer = (PROJECT / "examples/models/buffer.cir").read_text()
    if is_bsim3:
        buffer = re.sub(r"nmos .*", f"nmos {BSIM3} vth0=0.45 u0=400 vsat=1.2e5", buffer)
        buffer = re.sub(r"pmos .*", f"pmos {BSIM3} vth0=-0.45 u0=130 vsat=1e5", buffer)
    load = (PROJECT / "examples/transistors/load.cir").read_text()
    return (f"Race\n.param strength=1\n.option tnom=27\n{buffer}{load}"
            f"Vdd vdd 0 {SUPPLY}\nVdata data 0 PULSE(0 {SUPPLY} 0.1n 50p 50p 2.45n 5n)\n"
            "Xdriver data vdd near vdd 0 demo_buffer\nXload near far vdd load\n")


def value_at(wave: Wave, time: float) -> float:
    k = min(max(bisect.bisect_left(wave[0], time), 1), len(wave[0]) - 1)
    (t0, t1), (v0, v1) = wave[0][k - 1:k + 1], wave[1][k - 1:k + 1]
    return v0 + (v1 - v0) * (time - t0) / (t1 - t0)


def error(wave: Wave, reference: Wave) -> float:
    times = (k * PRINT_STEP for k in range(round(STOP / PRINT_STEP)))
    return max(abs(value_at(wave, time) - value_at(reference, time)) for time in times) / SUPPLY


def run_ngspice(folder: Path, deck: str, step: float, reltol: float, rounds: int = 1) -> tuple[float, Wave]:
    # Without breakpoints from the line ngspice is quicker, and does not give up with "timestep too small".
    deck = deck.replace("TD=0.5n", "TD=0.5n REL=10 ABS=1e12")
    analysis = f".option reltol={reltol} abstol=1e-9\n.tran {step} {STOP} 0 {step}\n.save v(far)\n"
    (folder / "peer.cir").write_text(f"{deck}{analysis}.end\n")
    with contextlib.chdir(folder):  # where it leaves a log of its checks
        cost = measure(NGSPICE, "-b", "-r", "peer.raw", "peer.cir", rounds=rounds)
    return cost.cpu_seconds, read_raw(folder / "peer.raw")


def race(folder: Path, deck: str) -> list[object]:
    reference = run_ngspice(folder, deck, 0.25e-12, 1e-4)[1]
    analysis = f".tran {PRINT_STEP} {STOP}\n.probe v(far)\n"
    run_deck(folder, f"{deck}{analysis}.end\n")
    columns = read_csv(folder / "out.csv")
    our_error = error((columns["time"], columns["v(far)"]), reference)
    for step, reltol in itertools.product(STEPS, [1e-3, 1e-4]):
        their_error = error(run_ngspice(folder, deck, step, reltol)[1], reference)
        if their_error <= our_error:
            break
    ours = run_deck(folder, f"{deck}{analysis}.end\n", "-j", 1, rounds=ROUNDS).cpu_seconds
    theirs = run_ngspice(folder, deck, step, reltol, ROUNDS)[0]
    return [ours, f"{our_error:.4%}", theirs, f"{their_error:.4%}", f"{step * 1e12:g} ps, {reltol:g}", theirs / ours]


def main() -> None:
    os.environ["OMP_THREAD_LIMIT"] = "1"  # one core each: a second thread of ngspice mostly spins
    with scratch() as folder:
        rows = [[name, *race(folder, circuit(name == "BSIM3"))] for name in ("Level 1", "BSIM3")]
    print_table(["Cards", "ibisim, s", "Error", "ngspice, s", "Error", "Its step and reltol", "Ratio"], rows)


if __name__ == "__main__":
    main()
