"""What a call leaves as it was: other threads, signals, thread settings, and the interpreter itself."""
import shutil
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

from package import PACKAGES, Case, srank, without_time
from support import PATIENCE, fixture, gaussian, records_in

# The algorithm heedless never returns by itself.
FOLDER = str(fixture("heedless"))
ENDLESS = f"srank.approximate('x*y*z', 0.1, algorithm='heedless', plugin_dir={FOLDER!r}, output='fit.json')"
CTRL_C = """
import glob, os, signal, threading, time, srank
signal.signal(signal.SIGINT, signal.default_int_handler)
class Spinning(srank.Decomposer):
    def decompose(self, request):
        while True:
            pass
def press():
    while time.sleep(0.3) or not ({ready}):
        pass
    os.kill(os.getpid(), signal.SIGINT)
try:
    threading.Thread(target=press, daemon=True).start()
    {call}
except KeyboardInterrupt:
    print("stopped", srank.norm("3*x").value, os.path.exists("fit.json"))
"""


class Interpreter(Case):
    def test_ctrl_c_stops_any_call_and_the_next_one_works(self):
        # The signal comes from a thread of Python's, so these also show that the lock is free.
        for call in (
            ENDLESS,
            "srank.approximate('x*y*z', 0.1, algorithm=Spinning, output='fit.json')",
            f"srank.approximate_many(['x*y*z'] * 3, 0.1, algorithm='heedless', plugin_dir={FOLDER!r}, threads=2)",
        ):
            done = self.python(CTRL_C.format(call=call, ready="True"), timeout=PATIENCE)
            self.assertEqual(done.stdout, "stopped 3.0 False\n")

    def test_ctrl_c_stops_a_sweep_and_keeps_what_is_done(self):
        self.write("study.yaml", f"n: 3\nd: 3\nepsilon: 0.1\nalgorithm: [auto, heedless]\nplugin_dirs: [{FOLDER}]")
        ready = "any(map(os.path.getsize, glob.glob('results/study/*.jsonl')))"
        done = self.python(CTRL_C.format(call="srank.run('study.yaml', jobs=2)", ready=ready), timeout=PATIENCE)
        self.assertEqual(done.stdout, "stopped 3.0 False\n")
        self.assertEqual([record["params"]["algorithm"] for record in records_in("results/study")], ["auto"])

    def test_a_long_call_shows_progress_on_a_terminal_unless_told_not_to(self):
        slow = f"algorithm='heedless', plugin_dir={FOLDER!r}, time_limit"
        for call, expected in [
            (f"approximate('x*y*z', 0.1, {slow}=1.5)", r"\d s"),
            (f"approximate('x*y*z', 0.1, {slow}=1.5, progress=False)", r"\A\Z"),
            (f"approximate_many(['x*y*z'] * 3, 0.1, {slow}=0.5)", r"\d of 3 tensors"),
        ]:
            script = f"import sys; sys.path.insert(0, {str(PACKAGES)!r}); import srank; srank.{call}"
            self.assertRegex(self.on_terminal(sys.executable, "-B", "-c", script), expected)

    def test_the_interpreter_ends_quietly_during_a_call_in_another_thread(self):
        script = f"import threading, time, srank\nthreading.Thread(target=lambda: {ENDLESS}, daemon=True)"
        self.assertEqual(self.python(script + ".start()\ntime.sleep(0.2)", timeout=PATIENCE).stderr, "")

    def test_calls_from_several_threads_give_the_same_records(self):
        tensor = srank.Tensor(gaussian(5, 4))
        start = threading.Barrier(4)

        def record(seed):
            return without_time(srank.approximate(tensor, 0.3, norm="l4", relative=True, seed=seed).to_dict())

        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(lambda seed: (start.wait(), record(seed))[1], range(4)))
        self.assertEqual(together, [record(seed) for seed in range(4)])

    def test_thread_settings_are_left_as_found(self):
        done = self.python(
            """
            import ctypes, srank
            blas, openmp = ctypes.CDLL("libopenblas.so.0"), ctypes.CDLL("libgomp.so.1")
            blas.openblas_set_num_threads(3)
            openmp.omp_set_num_threads(5)
            before = blas.openblas_get_num_threads(), openmp.omp_get_max_threads()
            for options in ({}, {"threads": 2}, {"threads": 2, "norm": "none"}):
                try:
                    srank.approximate("x*y*z", 0.1, **options).to_array()
                except ValueError:
                    pass
                print(before == (blas.openblas_get_num_threads(), openmp.omp_get_max_threads()))
            """
        )
        self.assertEqual(done.stdout.split(), ["True"] * 3)

    def test_importing_loads_no_optional_library(self):
        done = self.python("import sys, srank; srank.norm([1]); print({'pandas', 'sympy', 'scipy'} & set(sys.modules))")
        self.assertEqual(done.stdout, "set()\n")

    def test_a_library_that_changes_after_loading_is_refused(self):
        library = shutil.copytree(fixture("schatten"), self.dir / "plugins") / "schatten.so"
        self.assertEqual(srank.norm("x^2", "schatten", plugin_dir="plugins").status, "ok")
        self.write("rebuilt", library.read_bytes() + b"more").replace(library)
        self.assert_refused(lambda: srank.norm("x^2", "schatten", plugin_dir="plugins"), "has changed")


if __name__ == "__main__":
    unittest.main()
