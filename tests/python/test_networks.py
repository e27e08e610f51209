"""S-parameters to and from scikit-rf."""
from importlib import import_module
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

import ibisim
from support import RX, TX, Case

skrf = import_module("skrf")
HERTZ = np.linspace(0, 10e9, 51)


def network(s: Any, z0: Any = 50, name: str = "n") -> Any:
    return skrf.Network(frequency=skrf.Frequency.from_f(HERTZ, unit="hz"), s=s, z0=z0, name=name)


def attenuator(gain: float) -> Any:
    return network(np.tile([[0, gain], [gain, 0]], (len(HERTZ), 1, 1)), name=f"gain {gain}")


def measuring_deck(ohms: list[float]) -> str:
    ports = "".join(f"P{k} n{k} 0 z0={z0}\n" for k, z0 in enumerate(ohms, 1))
    nodes = " ".join(f"n{k + 1}" for k in range(len(ohms)))
    return (f"ports\n.param part=str('')\n{ports}S1 {nodes} 0 MNAME=m\n.model m S TSTONEFILE=str(part)\n"
            ".ac lin 51 0 10g\n.measure ac gain MAX s21(m)\n")


class Networks(Case):
    def test_a_resistor_between_unequal_ports(self) -> None:
        result = ibisim.run("r\nP1 a 0 z0=50\nR1 a b 25\nP2 b 0 z0=75\n.ac lin 3 1g 3g\n.lin\n")
        found, through = result.to_network(), 2 * (50 * 75) ** 0.5 / 150
        assert_allclose(found.f, [1e9, 2e9, 3e9])
        assert_allclose(found.z0[1], [50, 75])
        assert_allclose(found.s[1], [[1 / 3, through], [through, 0]], atol=1e-6)
        assert_allclose(result["s21"], through, atol=1e-6)

    def test_a_network_comes_back_as_it_went_in(self) -> None:
        for ohms in ([50.0, 75.0], [50.0, 40.0, 30.0, 60.0, 45.0]):
            entries = np.random.default_rng(1).uniform(-0.15, 0.15, (len(ohms), len(ohms)))
            given = network(entries * np.exp(-2j * np.pi * HERTZ * 1e-10)[:, None, None], np.tile(ohms, (51, 1)))
            found = ibisim.run(measuring_deck(ohms) + ".lin\n", {"part": given}).to_network()
            assert_allclose(found.s, given.s, atol=1e-6)

    def test_networks_are_swept_by_name(self) -> None:
        sweep = ibisim.sweep(measuring_deck([50, 50]), {"part": [attenuator(0.5), attenuator(0.25)]})
        self.assertEqual(list(sweep["part"]), ["gain 0.5", "gain 0.25"])
        assert_allclose(sweep["gain"], [0.5, 0.25], atol=1e-6)

    def test_a_network_is_a_link_s_channel(self) -> None:
        with self.assertWarnsRegex(ibisim.SimulationWarning, "saw no edge"):
            result = ibisim.link(TX, RX, 2e8, [attenuator(0.9), (attenuator(0.8), "2,1")], termination=50, bits=16)
        self.assertFalse(result.passed)
        self.assertAlmostEqual(result["v(rx)"].max() / result["v(tx)"].max(), 0.72, delta=0.03)

    def test_a_complex_reference_is_refused(self) -> None:
        self.assertRaisesRegex(ibisim.InputError, "renormalize", ibisim.link, TX, RX, 2e8,
                               network(attenuator(0.5).s, 50 + 1j))
