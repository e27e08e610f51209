"""Links and sweeps, against closed forms and the command."""
import csv
import math
from importlib import import_module
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ibisim
from support import JUDGED_LAG, LAG, RX, TX, Case, command_json

TRACE = "z0=50,length=10cm"
LINK = ["link", "--tx", TX, "--rx", RX, "--rate", "400M", "--channel", TRACE, "--bits", 32]


class Links(Case):
    def test_a_link_is_the_command_s(self) -> None:
        printed = command_json(*LINK, "--series", 22, "--limit", "eye_height=3V", "--mask", "0.4UI,0.2",
                               "--write-deck", "link.sp")
        link = ibisim.Link(TX, RX, 400e6, TRACE, series=22, bits=32, limits={"eye_height": 3})
        with open("link.sp") as saved:
            self.assertEqual(link.text, saved.read())
        result = link.run(mask=("0.4UI", 0.2))
        self.assertEqual((result.verdict.outcome, result.verdict.summary), ("fail", printed["verdict"]["summary"]))
        values = {check["name"]: check["value"] for check in printed["receivers"][0]["checks"]}
        eye = result.eye
        assert_allclose([eye.height, eye.width, eye.jitter_pp, eye.bit_time],
                        [values["eye_height"], values["eye_width"], values["eye_jitter"], 2.5e-9], rtol=1e-8)
        self.assertGreater(eye.mask_margin, 0)
        volts = np.linspace(*eye.extent[2:], len(eye.density))
        crossed = volts[eye.density[:, eye.density.shape[1] // 2] > 0]
        self.assertAlmostEqual(np.diff(crossed).max(), eye.height, delta=0.03)

    def test_choices_are_ranked_as_the_command_ranks_them(self) -> None:
        printed = command_json(*LINK, "--series", "0,27", "--corner", "all", "-o", "table.csv")
        sweep = ibisim.Link(TX, RX, "400M", TRACE, series=[0, 27], corner="all", bits=32).sweep(jobs=2)
        with open("table.csv", newline="") as file:
            header, *rows = csv.reader(file)
        self.assertEqual(list(sweep), header)
        for name, cells in zip(header, zip(*rows)):
            if sweep[name].dtype == object:
                self.assertEqual(tuple(sweep[name]), cells)
            else:
                assert_allclose(sweep[name], [float(cell or "nan") for cell in cells], rtol=1e-6)
        self.assertEqual(sweep.verdict.summary, printed["verdict"]["summary"])
        self.assertEqual(list(zip(sweep.choices["series"], sweep.choices["status"])),
                         [(choice["parameters"]["series"], choice["status"]) for choice in printed["choices"]])

    def test_one_run_refuses_choices_and_another_rate(self) -> None:
        self.assertRaisesRegex(ibisim.InputError, "2 points", ibisim.link, TX, RX, 4e8, series="0,22")
        self.assertRaisesRegex(ibisim.InputError, "keeps its rate", ibisim.Link(TX, RX, 4e8).run, {"rate": 1e9})
        self.assertRaisesRegex(ibisim.InputError, "demo_in", ibisim.link, TX, RX + "n", 4e8)


class Sweeps(Case):
    def test_values_multiply_and_pandas_takes_the_table(self) -> None:
        over: dict[str, Any] = {"r": np.array([1e3, 2e3, 3e3]), "most": ["1n", "3n"]}
        sweep = ibisim.sweep(JUDGED_LAG, over)
        assert_allclose(sweep["half"], np.repeat([1, 2, 3], 2) * 1e-9 * math.log(2), rtol=2e-3)
        frame = import_module("pandas").DataFrame(sweep)
        self.assertEqual(list(frame[frame.status == "fail"].point), [3, 5])
        self.assertEqual(list(frame[frame.worst == "yes"].r), [3e3])
        self.assertTrue(frame.equals(sweep.to_pandas()))
        self.assertEqual((sweep.passed, sweep.verdict.failed), (False, 2))
        assert_array_equal(ibisim.sweep(JUDGED_LAG, over, jobs=3)["half"], sweep["half"])

    def test_a_point_that_cannot_run_fails_the_verdict(self) -> None:
        with self.assertWarns(ibisim.SimulationWarning):
            sweep = ibisim.sweep(JUDGED_LAG, {"r": [1e3, -1]})
        self.assertEqual((list(sweep["status"]), sweep.verdict.outcome), (["pass", "error"], "fail"))
        self.assertRaisesRegex(ibisim.InputError, "no point", ibisim.sweep, JUDGED_LAG + "R2 a\n", {"r": [1]})

    def test_a_measure_cannot_pose_as_the_status(self) -> None:
        sweep = ibisim.sweep(JUDGED_LAG + ".measure tran status PARAM='r'\n", {"r": [2e3]})
        self.assertEqual((sweep["status"][0], sweep["status.1"][0]), ("fail", 2e3))

    def test_parameters_may_set_the_deck_s_own_sweep(self) -> None:
        deck = ibisim.Deck(LAG.replace("6n", "6n SWEEP r first 3k 1k") + ".param first=1k\n")
        assert_array_equal(deck.sweep(params={"first": 2e3})["r"], [2e3, 3e3])
        with self.assertWarns(ibisim.SimulationWarning):
            assert_allclose(deck.run({"first": 2e3}).measures["half"], 2e-9 * math.log(2), rtol=2e-3)
        self.assertRaisesRegex(ibisim.InputError, "swept twice", deck.sweep, {"r": [1]})
        self.assertRaisesRegex(ibisim.InputError, "cannot also be set", deck.sweep, params={"r": 1})
        self.assertRaisesRegex(ibisim.InputError, "no values", deck.sweep, {"most": []})
        self.assertRaisesRegex(ibisim.InputError, "more than", deck.sweep, {"most": range(999), "first": range(999)})
