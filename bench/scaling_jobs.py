"""Jobs whose size can be chosen, for scaling.py. Each writes its files into a folder and gives ibisim's arguments."""
import cmath
import math
from pathlib import Path

from circuits import LOSSES, bus, plane
from harness import DEMO

Arguments = list[str | Path]
RC = "title\nV1 in 0 PULSE(0 1 0 0.2n 0.2n 0.8n 2n)\nR1 in out 50\nC1 out 0 2p\n"


def run(folder: Path, deck: str, *options: str) -> Arguments:
    (folder / "deck.sp").write_text(deck + ".end\n")
    return ["run", folder / "deck.sp", "-o", folder / "out.csv", *options]


def transient(folder: Path, deck: str, stop: str, probe: str) -> Arguments:
    return run(folder, f"{deck}.tran 10p {stop}\n.probe {probe}\n")


def stop_time(folder: Path, microseconds: int) -> Arguments:
    return transient(folder, bus(1, 1, None, LOSSES), f"{microseconds}u", "v(rx0)")


def lanes(folder: Path, count: int) -> Arguments:
    return transient(folder, bus(count, 8, None), "200n", "v(rx0)")


def mesh(folder: Path, junctions: int) -> Arguments:
    return transient(folder, plane(round(math.sqrt(junctions))), "5n", "v(load)")


def ringing_plane(folder: Path, side: int) -> Arguments:
    """Almost without loss, and with nothing to soften its one load."""
    load, far = f"n{2 * side // 3}_{side // 2}", f"n{5 * side // 16}_{5 * side // 16}"
    lines = ["plane", "Vdd vrm 0 1", "Rvrm vrm n0_0 0.01", f"Iload {load} 0 PULSE(0 0.5 0.1n 0.5n 0.5n 1n 4n)"]
    for i in range(side):
        for j in range(side):
            lines.append(f"C{i}_{j} n{i}_{j} 0 2p")
            for axis, p, q in (("x", i + 1, j), ("y", i, j + 1)):
                if max(p, q) < side:
                    middle = f"{axis}{i}_{j}"
                    lines += [f"R{middle} n{i}_{j} {middle} 0.5m", f"L{middle} {middle} n{p}_{q} 100p"]
    return transient(folder, "\n".join(lines) + "\n", "10n", f"v({load}) v({far})")


def elements(folder: Path, count: int) -> Arguments:
    """Mostly text to read: every element is its own line, and the run is short."""
    rungs = "".join(f"R{k} n{k} n{k + 1} 'r*{1 + k % 3}'\nC{k} n{k + 1} 0 1f\n" for k in range(count // 2))
    return transient(folder, f"ladder\n.param r=0.1\nV1 n0 0 PWL(0 0 1n 1)\n{rungs}", "10p", "v(n1)")


def coupled_buffers(folder: Path, count: int) -> Arguments:
    """Drivers on one package, in whose model each pin couples to the three on either side."""
    pins = range(1, count + 1)
    part = "[IBIS Ver] 5.0\n[Component] large\n[Package]\nR_pkg 0.1\nL_pkg 1n\nC_pkg 0.3p\n"
    part += "[Pin] signal_name model_name\n" + "".join(f"{pin} s{pin} demo_io\n" for pin in pins)
    part += "[Package Model] ring\n[Define Package Model] ring\n[Pin Numbers]\n" + "".join(f"{pin}\n" for pin in pins)
    rows = {"Resistance": "0.1 0 0 0", "Inductance": "1n 0.2n 0.05n 0.01n", "Capacitance": "0.3p -30f -5f -1f"}
    for matrix, row in rows.items():
        part += f"[{matrix} Matrix] Banded_matrix\n[Bandwidth] 3\n" + "".join(f"[Row] {pin}\n{row}\n" for pin in pins)
    demo = DEMO.read_text()
    (folder / "part.ibs").write_text(part + demo[demo.index("[Model] "):])
    loads = "".join(
        f"Vi{n} u1_{n}_i 0 LFSR(0 1 0 20p 20p 800meg {n % 127 + 1} [7,6])\nVe{n} u1_{n}_en 0 1\n"
        f"T{n} u1_{n} 0 far{n} 0 Z0=50 TD=1n\nR{n} far{n} 0 60\n" for n in pins)
    return transient(folder, f"package\n.ibis u1 file='part.ibs'\n{loads}", "20n", "v(far1)")


def line_mode(frequency: float, ohms: float, delay: float) -> tuple[complex, complex]:
    """Reflection and transmission of a line with skin loss and 0.2 pF at each end."""
    s = 2j * math.pi * frequency
    angle = s * delay + 0.005 + 2400 * delay * cmath.sqrt(s)
    cosh, sinh, shunt = cmath.cosh(angle), cmath.sinh(angle), s * 0.2e-12
    a, b = cosh + ohms * sinh * shunt, ohms * sinh
    c = sinh / ohms + shunt * (cosh + a)
    total = 2 * a + b / 50 + c * 50
    return (b / 50 - c * 50) / total, 2 / total


def coupled_lines(folder: Path, ports: int, delay: float) -> Arguments:
    """A Touchstone file of lines side by side, to 10 GHz. Their modes are sines across the bus."""
    n = ports // 2
    angles = [math.pi * (k + 1) / (n + 1) for k in range(n)]
    path = folder / f"lines.s{ports}p"
    with path.open("w") as file:
        file.write("# Hz S RI R 50\n")
        for frequency in (k * 50e6 for k in range(201)):
            modes = [line_mode(frequency, 48 + 8 * math.cos(a), delay * (1 + 0.03 * math.cos(a))) for a in angles]
            sums = [[sum(mode[end] * math.cos(k * a) for mode, a in zip(modes, angles)) / (n + 1)
                     for k in range(2 * n + 1)] for end in (0, 1)]
            file.write(f"{frequency:g}")
            for i in range(ports):
                for j in range(ports):
                    terms = sums[i // n != j // n]
                    value = terms[abs(i % n - j % n)] - terms[i % n + j % n + 2]
                    file.write(f" {value.real:.7g} {value.imag:.7g}" + "\n" * (j % 4 == 3))
    return ["fit", path]


def package_ports(folder: Path, ports: int) -> Arguments:
    return coupled_lines(folder, ports, 0.1e-9)


def channel_ports(folder: Path, ports: int) -> Arguments:
    return coupled_lines(folder, ports, 2e-9)


def measures(folder: Path, count: int) -> Arguments:
    """One for each bit of a pattern, which grows with them."""
    lines = "".join(f".measure tran m{k} FIND v(out) AT={k + 0.7}n\n" for k in range(count))
    return run(folder, f"{RC}{lines}.tran 100p {count}n\n.probe v(out)\n")


def crossings(folder: Path, count: int) -> Arguments:
    lines = "".join(f".measure tran m{k} TRIG v(in)=0.5 RISE={k} TARG v(out)=0.5 RISE={k}\n"
                    for k in range(1, count + 1))
    return run(folder, f"{RC}{lines}.tran 100p {2 * count}n\n.probe v(out)\n")


def sections(folder: Path, count: int) -> Arguments:
    (folder / "parts.lib").write_text("".join(f".lib s{k}\n.param p{k}={k}\n.endl\n" for k in range(count)))
    return transient(folder, RC + "".join(f".lib 'parts.lib' s{k}\n" for k in range(count)), "2n", "v(out)")


def sweep_points(folder: Path, count: int) -> Arguments:
    deck = "receivers\n.param r=50\nV1 in 0 PULSE(0 1.8 0 0.2n 0.2n 0.8n 2n)\n" + "".join(
        f"R{k} in rx{k} r\nB{k} pc{k} gc{k} rx{k} z{k} file='{DEMO}' model='demo_in'\n" for k in range(32))
    return run(folder, f"{deck}.tran 100p 2n SWEEP r LIN {count} 20 80\n", "--check")


def alters(folder: Path, count: int) -> Arguments:
    blocks = "".join(f".alter case{k}\nR1 in out {50 + k / 100}\n.param p={k}\n" for k in range(count))
    return run(folder, f"{RC}.measure tran peak MAX v(out)\n.tran 100p 2n\n{blocks}")


def columns(folder: Path, count: int) -> Arguments:
    header = "time," + ",".join(f"v(n{k})" for k in range(count)) + "\n"
    for name, gain in (("result", 1.0), ("reference", 1.001)):
        rows = (f"{row}e-10" + f",{gain * math.sin(row / 4):.5f}" * count + "\n" for row in range(50))
        (folder / f"{name}.csv").write_text(header + "".join(rows))
    return ["compare", folder / "result.csv", folder / "reference.csv"]
