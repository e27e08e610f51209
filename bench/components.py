#!/usr/bin/env python3
"""What large IBIS files and components cost, and what leaving out distant pins does to the waveforms."""
import json
from pathlib import Path

from harness import DEMO, IBISIM, measure, print_table, read_csv, run_deck, scratch, shared

PINS, USED = 1000, [100, 101, 500, 900]
ROUNDS = 5
STIMULUS = "LFSR(0 1 0 20p 20p 800meg {} [7,6])"


def large_part(coupled: bool) -> str:
    """demo.ibs with a component of many pins. In its package model each couples to the three on either side."""
    pins = range(1, PINS + 1)
    text = "[IBIS Ver] 5.0\n[Component] large\n[Package]\nR_pkg 0.1\nL_pkg 1n\nC_pkg 0.3p\n[Pin] signal_name model_name\n"
    text += "".join(f"{pin} s{pin} demo_io\n" for pin in pins)
    if coupled:
        text += "[Package Model] ring\n[Define Package Model] ring\n[Pin Numbers]\n" + "".join(f"{pin}\n" for pin in pins)
        for matrix, row in (("Resistance", "0.1 0 0 0"), ("Inductance", "1n 0.2n 0.05n 0.01n"), ("Capacitance", "0.3p -30f -5f -1f")):
            text += f"[{matrix} Matrix] Banded_matrix\n[Bandwidth] 3\n" + "".join(f"[Row] {pin}\n{row}\n" for pin in pins)
    demo = DEMO.read_text()
    return text + demo[demo.index("[Model] ") :]


def four_drivers(part: str) -> str:
    loads = "".join(
        f"Vi{n} u1_{n}_i 0 {STIMULUS.format(n % 127 + 1)}\nVe{n} u1_{n}_en 0 1\nT{n} u1_{n} 0 far{n} 0 Z0=50 TD=1n\nR{n} far{n} 0 60\n"
        for n in USED
    )
    return f"four drivers\n{part}\n{loads}.tran 50p 2u\n.probe v(far{USED[0]})\n.end\n"


def pin_costs(folder: Path) -> None:
    (folder / "plain.ibs").write_text(large_part(False))
    (folder / "coupled.ibs").write_text(large_part(True))
    by_hand = "".join(
        f"B{n} pu pd die{n} u1_{n}_i u1_{n}_en out{n} file='{DEMO}' model='demo_io'\n"
        f"Rp{n} die{n} x{n} 0.1\nLp{n} x{n} u1_{n} 1n\nCp{n} u1_{n} 0 0.3p\n"
        for n in USED
    )
    parts = {
        "four B elements with R, L and C": by_hand,
        f"{PINS} pins": ".ibis u1 file='plain.ibs'",
        f"{PINS} pins, coupled package": ".ibis u1 file='coupled.ibs'",
    }
    costs = [run_deck(folder, four_drivers(part), rounds=ROUNDS) for part in parts.values()]
    rows = [[name, cost.cpu_seconds, cost.cpu_seconds / costs[0].cpu_seconds, cost.megabytes]
            for name, cost in zip(parts, costs)]
    print_table(["Four drivers, 1600 bits", "CPU seconds", "Ratio", "MB"], rows)


def reading_times() -> None:
    rows = []
    for path in (shared("corpus/ibis/vendor/stm32g031_041_ufqfpn32.ibs"), shared("corpus/ibis/vendor/z11b/z11b.ibs")):
        seconds = [measure(IBISIM, command, path, rounds=ROUNDS).cpu_seconds for command in ("info", "check")]
        rows.append([path.name, path.stat().st_size / 1e6, *seconds])
    print_table(["File", "MB", "info: all parsed (CPU s)", "check: all extracted too (CPU s)"], rows)


def miss_from_whole(folder: Path, statement: str, pin: str) -> float:
    """The change in one driven pin, as a share of its swing, when probing every pin keeps them all."""
    waves = []
    for others in ("", "v(u1_*_dia)"):
        source = f"V1 s 0 PWL(0 0 0.1n 0 0.15n 1)\nR1 s u1_{pin} 50"
        run_deck(folder, f"one pin\n{statement}\n{source}\n.tran 2p 2n\n.probe v(u1_{pin}_dia) {others}\n.end\n")
        waves.append(read_csv(folder / "out.csv")[f"v(u1_{pin}_dia)"])
    return max(abs(a - b) for a, b in zip(*waves)) / (max(waves[1]) - min(waves[1]))


def pruning_errors(folder: Path) -> None:
    rows = []
    for name in ("pkg/xa7s15_csga225.pkg", "ibis/vendor/z11b/z11b.ibs", "ibis/vendor/zynq_ddr3_diffpin.ibs"):
        command, kind = (".pkg", "packages") if name.endswith(".pkg") else (".ibis", "components")
        path = shared(f"corpus/{name}")
        part = json.loads(measure(IBISIM, "info", "--json", path).out)[kind][0]
        statement = f"{command} u1 file='{path}' {'model' if command == '.pkg' else 'component'}='{part['name']}'"
        pins = [pin["pin"].lower() for pin in part["pins"] if pin.get("type", True)]
        pins = pins[:: max(1, len(pins) // 4)]
        rows.append([path.name, len(pins), f"{max(miss_from_whole(folder, statement, pin) for pin in pins):.2%}"])
    print_table(["50 ps edge into one pin", "Pins tried", "Largest change from keeping every pin"], rows)


if __name__ == "__main__":
    with scratch() as work:
        pin_costs(work)
        reading_times()
        pruning_errors(work)
