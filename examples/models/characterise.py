#!/usr/bin/env python3
"""Measures buffer.cir in ngspice and writes demo.ibs, lane.ibs and memory.ibs: characterise.py [FOLDER]"""
import bisect
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent


class Corner(NamedTuple):
    supply: float
    strength: float
    celsius: float


CORNERS = [Corner(1.8, 1.0, 27), Corner(1.7, 0.9, 60), Corner(1.9, 1.1, 0)]
SUPPLY = CORNERS[0].supply
LOAD = 50.0
TABLE_TIME, TABLE_STEP = 1.35e-9, 10e-12
GOLDEN_TIME, GOLDEN_STEP = 4e-9, 25e-12
LINE_DELAY, SERIES_OHMS = 0.5e-9, 10.0
INPUT_EDGE = 2e-12
TERMINATION_OHMS = 60.0
TERMINATION_CHOICES = (120, 60, 40, 20)
DRIVER = "X1 in en pad vdd 0 demo_buffer"
RECEIVER = "X1 pad vdd 0 demo_pad"

Curve = tuple[list[float], list[float]]


def ngspice(corner: Corner, circuit: str, analysis: str, output: str) -> Curve:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "deck.cir").write_text(
            f"characterise\n.param strength={corner.strength}\n.temp {corner.celsius}\n"
            f"{(HERE / 'buffer.cir').read_text()}\nVdd vdd 0 {corner.supply}\n{circuit}\n.option reltol=1e-5\n"
            f".control\n{analysis}\nwrdata out.txt {output}\nquit\n.endc\n.end\n"
        )
        subprocess.run(["ngspice", "-b", "deck.cir"], cwd=folder, check=True, capture_output=True)
        rows = [line.split() for line in (Path(folder) / "out.txt").read_text().splitlines()]
    return [float(row[0]) for row in rows], [float(row[1]) for row in rows]


def value_at(curve: Curve, x: float) -> float:
    xs, ys = curve
    k = min(max(bisect.bisect_left(xs, x), 1), len(xs) - 1)
    return ys[k - 1] + (ys[k] - ys[k - 1]) * (x - xs[k - 1]) / (xs[k] - xs[k - 1])


def held(corner: Corner, high: bool, enabled: bool) -> str:
    return f"{DRIVER}\nVin in 0 {corner.supply * high}\nVen en 0 {corner.supply * enabled}"


def pad_current(corner: Corner, circuit: str) -> Curve:
    """The current into the pad against its voltage."""
    return ngspice(corner, f"{circuit}\nVpad pad 0 0", "dc Vpad -2.2 4.2 0.005", "0-i(Vpad)")


def capacitance(corner: Corner, circuit: str, current: str) -> float:
    """The part of the pad's capacitance that carries that current."""
    hertz = 1e8
    source = f"Vpad pad 0 {corner.supply / 2} AC 1"
    _, susceptance = ngspice(corner, f"{circuit}\n{source}", f"ac lin 1 {hertz} {hertz}", f"imag({current})")
    return susceptance[0] / (2 * math.pi * hertz)


def edge(corner: Corner, rising: bool, load: str, duration: float, output: str) -> Curve:
    before, after = (0, corner.supply) if rising else (corner.supply, 0)
    circuit = f"{DRIVER}\nVin in 0 PWL(0 {before} {INPUT_EDGE} {after})\nVen en 0 {corner.supply}\n{load}"
    return ngspice(corner, circuit, f"tran 0.5p {duration + TABLE_STEP}", output)


def moved_rail_current(corner: Corner, high: bool, enabled: bool) -> Curve:
    """The current into the pad, held at the opposite rail, as the conducting transistor's rail moves towards it."""
    if high:
        top, bottom, circuit = "moved", "0", "Vmove vdd moved 0\nVpad pad 0 0"
    else:
        top, bottom, circuit = "vdd", "moved", f"Vmove moved 0 0\nVpad pad 0 {corner.supply}"
    driver = f"X1 {top if high else bottom} {top if enabled else bottom} pad {top} {bottom} demo_buffer"
    return ngspice(corner, f"{driver}\n{circuit}", f"dc Vmove {-SUPPLY} {SUPPLY} 0.005", "0-i(Vpad)")


def row(label: str, values: list[float]) -> str:
    return f"{label:<20}" + "".join(f"{value:>14.5g}" for value in values) + "\n"


def table(keyword: str, xs: list[float], columns: list[list[float]]) -> str:
    return f"{keyword}\n" + "".join(row(f"{x:.4g}", [column[k] for column in columns]) for k, x in enumerate(xs))


def iv_table(keyword: str, total: list[Curve], less: list[Curve] | None, from_supply: bool, top: float) -> str:
    """Rows are dense where the curves bend. A transistor's table is the difference that enabling it makes."""
    steps = [*range(-36, -20, 4), *range(-20, 40), *range(40, 73, 4)]
    volts = [0.05 * step for step in steps if 0.05 * step <= top + 1e-9]
    columns = []
    for k, corner in enumerate(CORNERS):
        pads = [corner.supply - v if from_supply else v for v in volts]
        columns.append([round(value_at(total[k], v) - (value_at(less[k], v) if less else 0), 9) + 0 for v in pads])
    return table(keyword, volts, columns)


def slew(curve: Curve) -> str:
    times, volts = curve
    first, span = volts[0], volts[-1] - volts[0]
    start, end = (next(t for t, v in zip(times, volts) if (v - first) / span >= share) for share in (0.2, 0.8))
    return f"{0.6 * abs(span):.4g}/{end - start:.4g}"


def time_table(keyword: str, curves: list[Curve], duration: float, step: float, decimals: int = 6) -> str:
    times = [step * k for k in range(round(duration / step) + 1)]
    return table(keyword, times, [[round(value_at(curve, t), decimals) + 0 for t in times] for curve in curves])


def isso_table(keyword: str, high: bool) -> str:
    volts = [0.1 * step for step in range(-18, 19)]
    columns = []
    for corner in CORNERS:
        on, off = (moved_rail_current(corner, high, enabled) for enabled in (True, False))
        columns.append([round(value_at(on, v) - value_at(off, v), 9) + 0 for v in volts])
    return table(keyword, volts, columns)


def switching() -> str:
    ramp, waveforms = "[Ramp]\n", ""
    for rising in (True, False):
        for to_supply in (False, True):
            fixture = [corner.supply * to_supply for corner in CORNERS]
            loads = [f"Rfixture pad fixture {LOAD}\nVfixture fixture 0 {volts}" for volts in fixture]
            curves, currents = (
                [edge(corner, rising, load, TABLE_TIME, output) for corner, load in zip(CORNERS, loads)]
                for output in ("v(pad)", "0-i(Vdd)")
            )
            header = (
                f"[{'Rising' if rising else 'Falling'} Waveform]\nR_fixture = {LOAD:g}\nV_fixture = {fixture[0]:g}\n"
                f"V_fixture_min = {fixture[1]:g}\nV_fixture_max = {fixture[2]:g}"
            )
            waveforms += time_table(header, curves, TABLE_TIME, TABLE_STEP)
            waveforms += time_table("[Composite Current]", currents, TABLE_TIME, TABLE_STEP, decimals=8)
            if rising != to_supply:
                ramp += f"dV/dt_{'r' if rising else 'f'}   " + "   ".join(map(slew, curves)) + "\n"
    return f"{ramp}R_load = {LOAD:g}\n{waveforms}"


def golden() -> str:
    """The driver through a resistor and a line into the receiver: a load unlike any fixture."""
    load = f"Rs pad near {SERIES_OHMS}\nT1 near 0 far 0 Z0={LOAD} TD={LINE_DELAY}\nX2 far supply 0 demo_pad"
    text = "|\n[Test Data] demo_line\nTest_data_type Single_ended\nDriver_model demo_io\nTest_load open_line\n"
    for rising in (True, False):
        for end, output in (("Near", "v(pad)"), ("Far", "v(far)")):
            curves = [edge(c, rising, f"{load}\nVrx supply 0 {c.supply}", GOLDEN_TIME, output) for c in CORNERS]
            keyword = f"[{'Rising' if rising else 'Falling'} Waveform {end}]"
            text += time_table(keyword, curves, GOLDEN_TIME, GOLDEN_STEP)
    return text + (
        f"|\n[Test Load] open_line\nTest_load_type Single_ended\nRs_near = {SERIES_OHMS:g}\n"
        f"Td = {LINE_DELAY:g}\nZo = {LOAD:g}\nReceiver_model demo_in\n"
    )


def model(name: str, kind: str, off_circuits: list[str], driver: str) -> str:
    off = [pad_current(corner, circuit) for corner, circuit in zip(CORNERS, off_circuits)]
    text = f"|\n[Model] {name}\nModel_type {kind}\n"
    if driver:
        text += f"Polarity Non-Inverting\nVmeas = {SUPPLY / 2:g}\nVref = {SUPPLY / 2:g}\nRref = {LOAD:g}\nCref = 2pF\n"
    if kind == "I/O":
        text += "Enable Active-High\n"
    if kind != "Output":
        text += f"Vinl = {0.35 * SUPPLY:g}\nVinh = {0.65 * SUPPLY:g}\n"
    whole, to_supply = (
        [capacitance(corner, circuit, current) for corner, circuit in zip(CORNERS, off_circuits)]
        for current in ("0-i(Vpad)", "i(Vdd)")
    )
    to_ground = [total - part for total, part in zip(whole, to_supply)]
    for label, farads in (("C_comp", whole), ("C_comp_power_clamp", to_supply), ("C_comp_gnd_clamp", to_ground)):
        text += row(label, [farads[0], min(farads), max(farads)])
    if kind != "Output":
        text += "[Model Spec]\n" + row("S_overshoot_high", [corner.supply + 0.4 for corner in CORNERS])
        text += row("S_overshoot_low", [-0.4] * 3)
    text += row("[Voltage Range]", [corner.supply for corner in CORNERS])
    text += row("[Temperature Range]", [corner.celsius for corner in CORNERS])
    text += iv_table("[GND Clamp]", off, None, False, SUPPLY / 2) + iv_table("[POWER Clamp]", off, None, True, 0.0)
    return text + driver


def termination(name: str, ohms: float) -> str:
    """Two equal resistors, one to each rail, which are switched off while the buffer drives."""
    volts = [-SUPPLY, 0.0, 2 * SUPPLY]
    text = f"[Add Submodel]\n{name} Non-Driving\n|\n[Submodel] {name}\nSubmodel_type Dynamic_clamp\n"
    for keyword, sign in (("[GND Clamp]", 1), ("[POWER Clamp]", -1)):
        text += table(keyword, volts, [[sign * v / (2 * ohms) + 0 for v in volts]] * len(CORNERS))
    return text


def component(name: str, pins: list[tuple[str, str]], supply: str, ground: str) -> str:
    text = f"[Component] {name}\n[Manufacturer] ibisim\n[Package]\n"
    text += row("R_pkg", [0.1, 0.05, 0.2]) + row("L_pkg", [1e-9, 0.7e-9, 1.5e-9]) + row("C_pkg", [3e-13, 2e-13, 4e-13])
    text += "[Pin] signal_name model_name\n"
    text += "".join(f"{k:<4}{signal:<10}{kind}\n" for k, (signal, kind) in enumerate(pins, 1))
    buses = [{"POWER": f"NC  {supply}", "GND": f"{ground} NC"}.get(kind, f"{ground} {supply}") for _, kind in pins]
    return text + "[Pin Mapping] pulldown_ref pullup_ref\n" + "".join(f"{k:<4}{b}\n" for k, b in enumerate(buses, 1))


def demo_component() -> str:
    pins = [(f"DQ{k}", "demo_io") for k in range(8)] + [("CLKOUT", "demo_out"), ("CLKIN", "demo_in")]
    return component("DEMO", pins + [("VDD", "POWER"), ("VSS", "GND")], "VDD", "VSS")


def lane_component() -> str:
    pins = [(signal, "lane_dq") for signal in [*(f"DQ{k}" for k in range(8)), "DQS", "DQS#", "DM"]]
    pair = "[Diff Pin] inv_pin vdiff tdelay_typ tdelay_min tdelay_max\n9   10  0.25  0  NA  NA\n"
    return component("LANE", pins + [("VDDQ", "POWER"), ("VSSQ", "GND")] * 2, "VDDQ", "VSSQ") + pair


def memory() -> str:
    """One input, whose selector has the bare pad and then each termination."""
    text = component("MEMORY", [("D0", "data"), ("VDDQ", "POWER"), ("VSSQ", "GND")], "VDDQ", "VSSQ")
    text += "[Model Selector] data\nodt_off  No termination\n"
    text += "".join(f"odt_{ohms:<5}{ohms} ohms to half the supply\n" for ohms in TERMINATION_CHOICES)
    pad = model("odt_off", "Input", [RECEIVER] * len(CORNERS), "")
    return text + pad + "".join(
        pad.replace("odt_off", f"odt_{ohms}") + termination(f"load_{ohms}", ohms) for ohms in TERMINATION_CHOICES
    )


def write(path: Path, chosen: str, body: str) -> None:
    path.write_text(
        f"[IBIS Ver] 5.0\n[File Name] {path.name}\n[File Rev] 1.0\n"
        "[Source] Written by characterise.py from ngspice simulations of buffer.cir.\n"
        f"[Notes] An example, not a real part. {chosen} are chosen, not measured.\n"
        f"[Copyright] The ibisim authors. MIT licence.\n{body}[End]\n"
    )


def main(folder: Path) -> None:
    disabled = [held(corner, False, False) for corner in CORNERS]
    off = [pad_current(corner, circuit) for corner, circuit in zip(CORNERS, disabled)]
    low, high = ([pad_current(corner, held(corner, state, True)) for corner in CORNERS] for state in (False, True))
    driver = iv_table("[Pulldown]", low, off, False, 2 * SUPPLY) + iv_table("[Pullup]", high, off, True, 2 * SUPPLY)
    driver += isso_table("[ISSO PD]", False) + isso_table("[ISSO PU]", True) + switching()
    demo = demo_component() + model("demo_io", "I/O", disabled, driver) + model("demo_out", "Output", disabled, driver)
    demo += model("demo_in", "Input", [RECEIVER] * len(CORNERS), "") + golden()
    write(folder / "demo.ibs", "The package values and the input limits", demo)
    lane = lane_component() + model("lane_dq", "I/O", disabled, driver) + termination("lane_odt", TERMINATION_OHMS)
    write(folder / "lane.ibs", "The package, the input limits and the termination", lane)
    write(folder / "memory.ibs", "The package, the input limits and the terminations", memory())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
