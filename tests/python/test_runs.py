"""One run: its arrays, measures, verdict, errors and warnings."""
import math
import pickle
import shutil
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import ibisim
from support import EXAMPLES, JUDGED_LAG, LAG, Case, command_json


class Runs(Case):
    def test_a_text_gives_the_closed_form(self) -> None:
        for ohms in (2e3, "2k", "4k/2", np.array([2000]).sum()):
            result = ibisim.run(LAG, params={"R": ohms})
            assert_allclose(result.time, np.arange(61) * 1e-10, rtol=1e-12)
            assert_allclose(result["V( out )"], -np.expm1(-result.time / 2e-9), atol=5e-4)
            self.assertAlmostEqual(result.measures["half"] / 2e-9, math.log(2), delta=1e-3)

    def test_a_number_arrives_exactly(self) -> None:
        deck = ibisim.Deck(LAG + ".measure tran seen PARAM='most'\n")
        for number in (0.1 + 0.2, -1e-300, 1e22 / 3, 7):
            self.assertEqual(deck.run({"most": number}).measures["seen"], number)

    def test_it_agrees_with_the_command(self) -> None:
        deck = EXAMPLES / "spi_read.sp"
        result = ibisim.run(deck, corner="min")
        printed = command_json("run", deck, "--corner", "min", "-o", "out.csv")
        assert_allclose(np.array(list(result.values())).T, np.loadtxt("out.csv", delimiter=",", skiprows=1), rtol=1e-6)
        for key in ("outcome", "summary", "judged", "failed", "worst"):
            self.assertEqual(getattr(result.verdict, key), printed["verdict"][key])
        expected = [(receiver["name"], check) for receiver in printed["receivers"] for check in receiver["checks"]]
        self.assertGreater(len(expected), 10)
        self.assertEqual(len(result.checks), len(expected) + len(printed["checks"]))
        for check, (subject, other) in zip(result.checks, expected):
            self.assertEqual((check.subject, check.name, check.status), (subject, other["name"], other["status"]))
            for key in ("value", "limit", "margin"):
                assert_allclose(getattr(check, key), math.nan if other[key] is None else other[key], rtol=1e-8)

    def test_a_deck_forgets_the_settings_of_earlier_runs(self) -> None:
        deck = ibisim.Deck(LAG)
        first = deck.run()
        self.assertFalse(list(deck.run({"r": 3e3}, waveforms=False)))
        self.assertEqual(deck.sweep({"r": [1e3, 2e3]}).rows, 2)
        self.assertRaises(ibisim.InputError, deck.run, {"nothing": 1})
        assert_array_equal(deck.run()["v(out)"], first["v(out)"])

    def test_other_analyses_lie_beside_the_transient(self) -> None:
        others = ".ac dec 2 1meg 1g\n.probe ac v(out)\n.dc V1 0 2 1\n.probe dc v(out)\n.op\n"
        result = ibisim.run(LAG.replace("PWL", "AC 1 PWL") + others)
        assert_allclose(result.ac["v(out)"], 1 / (1 + 2j * np.pi * result.frequency * 1e-9), rtol=1e-6)
        assert_allclose(result.dc["v(out)"], [0, 1, 2], atol=1e-6)
        self.assertEqual((result.rows, result.op["v(out)"]), (61, 0.0))

    def test_a_string_parameter_may_be_any_path(self) -> None:
        folder = Path("modèles d'été 模型")
        folder.mkdir()
        shutil.copy(EXAMPLES / "models/demo.ibs", folder)
        (folder / "déck.sp").write_text(
            "t\n.param file=str('none yet')\nV1 d 0 1\nB1 pu pd pad d file=str(file) model='demo_out'\n.op\n.end\n")
        result = ibisim.run(folder / "déck.sp", {"file": (folder / "demo.ibs").resolve()})
        self.assertAlmostEqual(result.op["v(pad)"], 1.8, delta=0.01)

    def test_a_result_survives_pickling(self) -> None:
        result = ibisim.run(JUDGED_LAG)
        copy = pickle.loads(pickle.dumps(result))
        assert_array_equal(copy.time, result.time)
        self.assertEqual((copy.verdict, copy.measures), (result.verdict, result.measures))


class Verdicts(Case):
    def test_only_a_pass_reads_as_one(self) -> None:
        for deck, ohms, outcome in ((JUDGED_LAG, 1e3, "pass"), (JUDGED_LAG, 2e3, "fail"), (LAG, 1e3, "none")):
            result = ibisim.run(deck, {"r": ohms})
            self.assertEqual(result.verdict, outcome)
            self.assertEqual(result.verdict != "fail", outcome != "fail")
            for reading in (result.passed, bool(result.verdict), any(result.checks), "PASS" in str(result.verdict)):
                self.assertEqual(reading, outcome == "pass")
            self.assertRaises(TypeError, bool, result)

    def test_a_measure_that_finds_nothing_fails(self) -> None:
        with self.assertWarnsRegex(ibisim.SimulationWarning, "half"):
            result = ibisim.run(LAG, {"r": 1e6})
        self.assertTrue(math.isnan(result.measures["half"]))
        self.assertEqual(result.verdict, "fail")

    def test_the_first_point_does_not_pass_a_sweep(self) -> None:
        deck = ibisim.Deck(JUDGED_LAG.replace("6n", "6n SWEEP r POI 2 1k 2k"))
        with self.assertWarnsRegex(ibisim.SimulationWarning, "only the first"):
            self.assertEqual(deck.run().verdict, "none")
        self.assertEqual([deck.run(point=k).verdict.outcome for k in (1, 2)], ["pass", "fail"])
        self.assertRaisesRegex(ibisim.InputError, "from 1 to 2", deck.run, point=3)


class Messages(Case):
    def test_an_error_has_its_file_and_line(self) -> None:
        Path("bäd.sp").write_text("title\n\nR1 a 0\n.tran 1n 2n\n.end\n")
        with self.assertRaises(ibisim.InputError) as caught:
            ibisim.run("bäd.sp")
        for error in (caught.exception, pickle.loads(pickle.dumps(caught.exception))):
            self.assertEqual((error.file, error.line), ("bäd.sp", 3))
            self.assertIn("bäd.sp:3: error", str(error))

    def test_wrong_arguments_say_what_is_wrong(self) -> None:
        self.assertRaisesRegex(ibisim.InputError, "absent.sp", ibisim.run, "absent.sp")
        self.assertRaisesRegex(ibisim.InputError, "nearest name is 'r'", ibisim.run, LAG, {"rr": 1})
        self.assertRaisesRegex(ibisim.InputError, "not finite", ibisim.run, LAG, {"r": math.nan})
        self.assertRaisesRegex(ibisim.InputError, "twice", ibisim.run, LAG, {"r": 1, "R": 2})
        self.assertRaisesRegex(ibisim.InputError, "'hot'", ibisim.run, LAG, corner="hot")
        self.assertRaisesRegex(ibisim.InputError, "null", ibisim.run, LAG + "\0.check no 1 MAX=0\n")
        self.assertRaisesRegex(TypeError, "not list", ibisim.run, LAG, {"r": [1, 2]})
        self.assertRaisesRegex(KeyError, r"nearest are v\(out\)", lambda: ibisim.run(LAG)["v(ot)"])

    def test_a_run_that_cannot_finish_is_a_run_error(self) -> None:
        with self.assertWarnsRegex(ibisim.SimulationWarning, "negative"), self.assertRaises(ibisim.RunError):
            ibisim.run(LAG, {"r": -1})

    def test_a_forgotten_title_is_pointed_out(self) -> None:
        for first in ("V2 a 0 1", "R2 a b 1k", "vin a 0 PULSE(0 1)"):
            self.assertWarnsRegex(ibisim.SimulationWarning, "title", ibisim.Deck, LAG.replace("lag", first))
        for title in ("", "DDR3 at 1600 MT/s", "U1 to U2 through 5 cm", "Lane 0"):
            self.assertIn(title, ibisim.Deck(LAG.replace("lag", title)).text)

    def test_a_warning_is_laid_at_the_caller(self) -> None:
        with self.assertWarns(ibisim.SimulationWarning) as caught:
            ibisim.run(LAG + ".option unheard_of=1\n")
        self.assertEqual((caught.filename, getattr(caught.warning, "line")), (__file__, 9))
