#!/usr/bin/env python3
"""The cost of a swath connector against its pin count: eight pins driven for 100 ns.

With "distributed" as the argument, the middle section is a line.
"""
import math
import sys

from harness import print_table, run_deck, scratch

ROWS, SWATH_COLUMNS = 4, 5
COLUMNS = (25, 50, 100, 200, 400)
DRIVEN = 8
SWATH = [(row, column) for column in range(SWATH_COLUMNS) for row in range(ROWS)]


def section(name: str, method: str, ohms: float, henries: float, farads: float) -> list[str]:
    """Inductive coupling reaches two columns each way, and capacitive coupling the eight nearest pins."""
    lines = [f"[Begin Cn Section] {name}", f"[Derivation Method] {method}", "[Resistance Matrix] Diagonal_matrix"]
    lines += [f"{ohms:g}"] * len(SWATH) + ["[Inductance Matrix] Full_matrix"]
    for k, pin in enumerate(SWATH):
        mutuals = [0.3 ** math.dist(pin, other) * (abs(pin[1] - other[1]) <= 2) for other in SWATH[k:]]
        lines += [f"[Row] {k + 1}", *(f"{henries * mutual:g}" for mutual in mutuals)]
    lines.append("[Capacitance Matrix] Sparse_matrix")
    for k, pin in enumerate(SWATH):
        lines += [f"[Row] {k + 1}", f"{k + 1} {farads:g}"]
        lines += [f"{j + 1} {-farads * 0.15 / math.dist(pin, other) ** 4:g}"
                  for j, other in enumerate(SWATH) if j > k and math.dist(pin, other) < 1.5]
    return lines + ["[End Cn Section]"]


def pin_name(row: int, column: int) -> str:
    return f"{'abcd'[row]}{column + 1}"


def model(columns: int, distributed: bool) -> str:
    return "\n".join([
        "[Begin Header]", "[IBIS Cn Model Ver] 1.0", "[End Header]", "[Begin Cn Model Family] Bench",
        "[Cn Model List]", "Wide Mated 50ps", "[Begin Cn Model] Wide", "Cn_Model_Type MLM", "[Path Description]",
        "Model_PinMap Pins", "Cn_Section 1 Tail", f"Cn_Section {0.01 if distributed else 1} Body", "Cn_Section 1 Tail",
        "Model_PinMap Pins",
        "[Cn Swath Parameters]", "LeftEdge 2", "RightEdge 2", "TopEdge 0", "BottomEdge 0", "[Cn Swath Pin Numbers]",
        *(f"{k + 1} {row + 1} {column + 1}" for k, (row, column) in enumerate(SWATH)), "[End Cn Model]",
        "[Cn Pin Map] Pins", "pin_order Row_ordered", f"num_of_rows {ROWS}", f"num_of_columns {columns}",
        *(pin_name(row, column) for row in range(ROWS) for column in range(columns)), "[End Cn Model Family]",
        *section("Tail", "Lumped", 0.01, 1e-9, 0.3e-12),
        *(section("Body", "Distributed", 2, 300e-9, 100e-12) if distributed
          else section("Body", "Lumped", 0.02, 3e-9, 1e-12)),
        "[End]", ""])


def deck(columns: int) -> str:
    """The outer rows are ground. The inner rows are terminated, and driven in the four middle columns."""
    first = columns // 2 - DRIVEN // 4
    lines = ["Swath connector", ".icm j1 file='wide.icm' model='Wide'", ".tran 10p 100n"]
    for row in range(ROWS):
        for column in range(columns):
            pin, ohms, source = pin_name(row, column), 50 if row in (1, 2) else 0, "0"
            if ohms and first <= column < first + DRIVEN // 2:
                source = f"in_{pin}"
                lines += [f"V{pin} {source} 0 LFSR(0 1 0 150p 150p 1g {2 * (column - first) + row} [7,6])",
                          f".probe tran v(j1_2_{pin})"]
            lines += [f"Rs{pin} {source} j1_1_{pin} {ohms}", f"Rl{pin} j1_2_{pin} 0 {ohms}"]
    return "\n".join(lines + [".end", ""])


def main() -> None:
    distributed = sys.argv[1:] == ["distributed"]
    rows = []
    with scratch() as folder:
        for columns in COLUMNS[:3] if distributed else COLUMNS:
            (folder / "wide.icm").write_text(model(columns, distributed))
            cost = run_deck(folder, deck(columns))
            pins = ROWS * columns
            rows.append([f"{ROWS} x {columns}", cost.cpu_seconds, cost.megabytes, 1e3 * cost.cpu_seconds / pins])
    print_table(["Pins", "CPU seconds", "Peak MB", "ms per pin"], rows)


if __name__ == "__main__":
    main()
