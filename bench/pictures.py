#!/usr/bin/env python3
"""What reading and drawing cost: a file of a million rows beside the run that wrote it, and an eye beside a bare run."""
from harness import DEMO, IBISIM, Cost, measure, print_table, run_deck, scratch

BIT = 1.25e-9


def link(step: float, bits: int) -> str:
    return f"""link
Vdata data 0 LFSR(0 1 0 20p 20p {1 / BIT} 1 [15,14])
Btx pu pd tx data file='{DEMO}' model='demo_out'
Rseries tx near 22
Wtrace near 0 rx 0 N=1 L=0.3 RLGCMODEL=trace
Brx pc gc rx received file='{DEMO}' model='demo_in'
.model trace W MODELTYPE=RLGC N=1 Lo=320n Co=120p Ro=4 Rs=1.1m Gd=12p
.tran {step} {bits * BIT}
.probe v(tx) v(near) v(rx)
.end
"""


def main() -> None:
    with scratch() as folder:
        run, out = run_deck(folder, link(BIT / 32, 31250), rounds=3), folder / "out.csv"
        commands: dict[str, list[object]] = {
            "plot": [out, "-o", folder / "out.png"],
            "eye": [out, "--rate", 1 / BIT, "--signal", "rx", "-o", folder / "out.png"],
            "report": [out, "--rate", 1 / BIT, "-o", folder / "out.html"],
            "compare": [out, out],
        }
        costs: dict[str, Cost] = {"run": run} | {name: measure(IBISIM, name, *words, rounds=3) for name, words in commands.items()}
        print(f"A million rows, {out.stat().st_size / 1e6:.0f} MB:\n")
        rows = [[name, cost.cpu_seconds, cost.cpu_seconds / run.cpu_seconds, cost.megabytes] for name, cost in costs.items()]
        print_table(["Command", "CPU seconds", "Ratio to the run", "MB"], rows)

        (folder / "long.sp").write_text(link(BIT / 32, 100000))
        eye = [IBISIM, "eye", folder / "long.sp", "--signal", "rx"]
        few, all_bits = measure(*eye, "--to", 100 * BIT, rounds=3), measure(*eye, rounds=3)
        print("A run of 100,000 bits:\n")
        rows = [[name, cost.cpu_seconds, cost.cpu_seconds / few.cpu_seconds, cost.megabytes] for name, cost in (("100", few), ("all", all_bits))]
        print_table(["Bits in the eye", "CPU seconds", "Ratio", "MB"], rows)


if __name__ == "__main__":
    main()
