"""Threads, and stopping a run. The run that is stopped would take hours, so a test that ends has stopped it."""
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

from numpy.testing import assert_array_equal

import ibisim
from support import LAG, Case

ENDLESS = """a rectifier
.param stop=0.1
V1 a 0 SIN(0 1 1g)
D1 a b d
.model d D
R1 b 0 1k
C1 b 0 1p
.tran 'stop/100' stop
.measure tran top MAX v(b)
"""


class Stopping(Case):
    def test_ctrl_c_stops_a_run_or_a_sweep_and_the_deck_lives_on(self) -> None:
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        deck = ibisim.Deck(ENDLESS)
        for is_sweep in (False, True):
            with self.assertRaises(KeyboardInterrupt):
                threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()  # it needs the GIL, too
                deck.sweep({"stop": [0.1] * 5}, jobs=2) if is_sweep else deck.run()
            for thread in threading.enumerate():
                if thread.name == "ibisim":
                    thread.join()
            self.assertGreater(deck.run({"stop": 1e-8}).measures["top"], 0.1)

    def test_another_thread_cancels(self) -> None:
        deck = ibisim.Deck(ENDLESS)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(deck.run, {"stop": 0.1})
            threading.Timer(0.05, deck.cancel).start()
            self.assertRaises(ibisim.Cancelled, running.result)
        self.assertEqual(deck.run({"stop": 1e-8}).rows, 101)

    def test_threads_give_what_one_does(self) -> None:
        shared, choices = ibisim.Deck(LAG), [{"r": 100.0 * k} for k in range(1, 17)]
        with ThreadPoolExecutor(4) as pool:
            own, in_turn = pool.map(lambda params: ibisim.run(LAG, params), choices), pool.map(shared.run, choices)
        for params, *results in zip(choices, own, in_turn):
            for result in results:
                assert_array_equal(result["v(out)"], ibisim.run(LAG, params)["v(out)"])
