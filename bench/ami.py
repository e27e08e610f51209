"""The cost of `ibisim ami` as the number of bits grows, and beside a transient of the same channel without its models."""
import json
from pathlib import Path

from harness import IBISIM, measure, print_table, run_deck, scratch

EXAMPLE = Path(IBISIM).resolve().parent / "examples" / "ami"
TRANSIENT_BITS = 20_000


def transient_seconds_per_bit() -> float:
    deck = (EXAMPLE / "backplane.sp").read_text().replace("serdes.ibs", str(EXAMPLE / "serdes.ibs"))
    deck = deck.replace("pd txp 0", "pd txp inp").replace("pd txn 0", "pd txn inn").replace("\n.end", f"""
Vp inp 0 LFSR(0 1 0 1p 1p 10g 1 [15,14])
Vn inn 0 LFSR(1 0 0 1p 1p 10g 1 [15,14])
.tran 3.125p {TRANSIENT_BITS * 100}p
.probe v(rxp,rxn)
.end""")
    with scratch() as folder:
        return run_deck(folder, deck).cpu_seconds / TRANSIENT_BITS


def main() -> None:
    transient = transient_seconds_per_bit()
    rows = []
    for bits in (0, 10_000, 100_000, 1_000_000):
        cost = measure(IBISIM, "ami", EXAMPLE / "backplane.sp", "--rate", "10G", "--bits", bits, "--json", "--check")
        results = json.loads(cost.out)
        height = results["time_domain" if bits else "statistical"]["height"]
        ratio = transient * bits / cost.cpu_seconds if bits else "-"
        rows.append([bits, cost.seconds, cost.cpu_seconds, cost.megabytes, 1e3 * height, ratio])
    print_table(["Bits", "Seconds", "CPU seconds", "MB", "Eye height, mV", "Speed against a transient"], rows)


if __name__ == "__main__":
    main()
