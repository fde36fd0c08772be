"""A time limit ends a plugin in Python, or says that it cannot. The plugins here would run for an hour or for ever."""
import signal
import subprocess
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from package import Case, srank
from support import PATIENCE, SRANK, with_enough_time

SLEEPY = """
    import time
    import srank


    class Sleepy(srank.Decomposer):
        def __init__(self, setup):
            self.where = setup.choice("where", ["decompose", "constructor", "loop", "stubborn"], "Where it stays")
            if self.where == "constructor":
                time.sleep(3600)

        def decompose(self, request):
            while self.where == "loop":
                pass
            while self.where == "stubborn":
                try:
                    time.sleep(3600)
                except BaseException:
                    pass
            time.sleep(3600)
"""
APPROX = ["approx", "--poly", "x*y*z", "--epsilon", 0.1, "--algorithm", "sleepy", "--plugin-dir", "plugins"]


class Offering(srank.Decomposer):
    def __init__(self, stay):
        self.stay = stay

    def decompose(self, request):
        request.error(srank.Decomposition([2], np.eye(2, 1)))
        self.stay()


def spin():
    while True:
        pass


class TimeLimits(Case):
    def setUp(self):
        super().setUp()
        self.source("plugins/sleepy.py", SLEEPY)

    def first_note(self, *words):
        with subprocess.Popen([SRANK, *map(str, words)], stderr=subprocess.PIPE, text=True) as process:
            try:
                return process.stderr.readline()
            finally:
                process.kill()

    def test_the_command_ends_a_sleep_and_a_loop(self):
        for where in "decompose", "loop":
            words = [*APPROX, "--set", f"algorithm.where={where}"]
            record = self.json(*words, "--time-limit", 0.1, status=1, timeout=PATIENCE)
            self.assertEqual((record["status"], record["stop"]), ("timeout", "interrupted"))
        self.assertEqual(self.signalled(signal.SIGTERM, *APPROX)["status"], "timeout")

    def test_a_constructor_is_ended_and_its_place_is_named(self):
        study = "plugin_dirs: [plugins]\nn: 3\nd: 3\nepsilon: 0.1\nalgorithm: {name: sleepy, where: constructor}\n"
        for words in [
            ["run", self.write("e.yaml", study + "timeout: 0.1")],
            [*APPROX, "--set", "algorithm.where=constructor", "--time-limit", 0.1],
        ]:
            self.refused(words, "ran past the time limit", 'sleepy.py", line 10', timeout=PATIENCE)

    def test_what_cannot_be_ended_gets_a_note(self):
        stubborn = [*APPROX, "--set", "algorithm.where=stubborn", "--time-limit", 0.1]
        self.assertIn("cannot be ended", self.first_note(*stubborn))
        self.source("plugins/sleepy.py", SLEEPY + "\n    time.sleep(3600)")
        self.assertIn("cannot be ended", self.first_note(*APPROX, "--time-limit", 0.1))

    def test_a_call_keeps_the_best_offer_and_leaves_the_interpreter_as_it_was(self):
        def fit(stay, seconds):
            return srank.approximate("2*x^3 + y^3", 0.1, algorithm=Offering(stay), time_limit=seconds)

        def check(seconds):
            with ThreadPoolExecutor(1) as pool:
                fits = [pool.submit(fit, spin, seconds).result()]
            fits += [fit(stay, seconds) for stay in (spin, lambda: time.sleep(3600), threading.Event().wait)]
            self.assertEqual([(each.status, each.rank) for each in fits], [("timeout", 1)] * 4)

        handlers = [signal.getsignal(number) for number in signal.valid_signals()]
        with_enough_time(check)
        self.assertEqual([signal.getsignal(number) for number in signal.valid_signals()], handlers)

    def test_a_norm_is_ended_in_each_part_of_a_run(self):
        class Endless(srank.Norm):
            has_slept = False

            def measure(self, request):
                time.sleep(3600)

            def facts(self, n, d):
                if not self.has_slept:
                    self.has_slept = True
                    time.sleep(3600)
                return srank.NormFacts(hs_upper=1)

        record = srank.approximate("x*y*z", 0.1, norm=Endless, time_limit=0).to_dict()
        self.assertEqual((record["status"], record["rank_lower_bound_omitted"]), ("timeout", "time ran out"))
        self.assertEqual(record["error"]["method"], "magnitude")

    def test_a_thread_that_workers_would_not_inherit_gets_a_note(self):
        start = "\n    import threading\n    threading.Thread(target=threading.Event().wait, daemon=True).start()"
        self.source("plugins/sleepy.py", SLEEPY + start)
        study = self.write("e.yaml", "plugin_dirs: [plugins]\nn: 3\nd: 3\nepsilon: 0.1\nalgorithm: sleepy")
        self.assertIn("has started a thread", self.first_note("run", study))


if __name__ == "__main__":
    unittest.main()
