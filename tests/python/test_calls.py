"""The calls, against NumPy and against the command line."""
import contextlib
import copy
import inspect
import io
import json
import math
import pickle
import re
import unittest

import numpy as np
import pandas as pd
import sympy

from package import EXAMPLES, Case, srank, without_time
from support import CASES, DATA, KOFIDIS, WINE, gaussian, planted, powers, records_in, values_at

QUARTIC = np.load(KOFIDIS)


class Calls(Case):
    def test_wine_has_rank_27_and_numpy_confirms_the_error(self):
        wine = np.load(CASES / "wine-4.npy")
        fit = srank.approximate(wine, 0.1, relative=True)
        self.assertEqual((fit.status, fit.rank, fit.factors.shape), ("ok", 27, (13, 27)))
        approximation = powers(fit.weights, fit.factors.T, 4)
        self.assert_close(fit.error.upper, np.linalg.norm(wine - approximation), 1e-10)
        self.assertLessEqual(fit.error.upper, 0.1 * np.linalg.norm(wine))
        self.assert_close(fit.to_array(), approximation)
        points = np.random.default_rng(0).standard_normal((13, 13))
        self.assert_close(fit.values(points), values_at(approximation, points.T))
        self.assert_close(fit(points[:, 3]), values_at(approximation, points.T)[3])

    def test_each_call_gives_the_command_lines_record(self):
        for call, command, options, words in [
            (srank.approximate, "approx", {"epsilon": 0.1, "seed": 7}, "--epsilon 0.1 --seed 7"),
            (srank.approximate, "approx", {"rank": np.int8(2), "curve": True}, "--rank 2 --curve"),
            (
                srank.approximate,
                "approx",
                {"epsilon": 0.3, "norm": "l3", "relative": True, "prove": False, "set": {"algorithm": {"max_rank": 4}}},
                "--epsilon 0.3 --norm l3 --relative --set algorithm.max_rank=4",
            ),
            (
                srank.approximate,
                "approx",
                {"epsilon": 1e-9, "algorithm": "energy-increment", "threads": 2, "set": {"algorithm.max_rank": 2}},
                "--epsilon 1e-9 --algorithm energy-increment --threads 2 --set algorithm.max_rank=2",
            ),
            (srank.norm, "norm", {"norm": "nuclear"}, "--norm nuclear"),
            (srank.norm, "norm", {"norm": "linf", "prove": True}, "--norm linf --prove"),
            (srank.maximize, "maximize", {"goal": "min", "time_limit": 100}, "--goal min --time-limit 100"),
        ]:
            with self.subTest(words):
                record = self.json(command, KOFIDIS, *words.split(), status=None)
                self.assertEqual(without_time(call(QUARTIC, **options).to_dict()), without_time(record))

    def test_bad_input_has_the_command_lines_message(self):
        for options, words in [
            ({"epsilon": -1}, ["--epsilon=-1"]),
            ({"epsilon": math.nan}, ["--epsilon", "nan"]),
            ({}, []),
            ({"epsilom": 1}, ["--epsilom", 1]),
            ({"epsilon": 1, "norm": "frobenius"}, ["--epsilon", 1, "--norm", "frobenius"]),
            ({"rank": 1.5}, ["--rank", 1.5]),
            ({"rank": 1, "set": {"algorithm.efort": 2}}, ["--rank", 1, "--set", "algorithm.efort=2"]),
            ({"rank": 1, "output": "terms.doc"}, ["--rank", 1, "--output", "terms.doc"]),
        ]:
            message = self.assert_refused(lambda: srank.approximate(QUARTIC, **options))
            self.assertEqual(message + "\n", self.srank("approx", KOFIDIS, *words, status=2).stderr)
        self.assert_refused(lambda: srank.approximate(QUARTIC, 1, relative="false"), "--relative", "True or False")
        self.assert_refused(lambda: srank.approximate(QUARTIC, [0.1, 0.2]), "--epsilon")
        self.assert_refused(lambda: srank.approximate(QUARTIC, 1, norm=srank.Norm), "must define measure")
        self.assert_refused(lambda: srank.norm(QUARTIC, set=["a=1"]), "dictionary")
        self.assert_refused(lambda: srank.moment(QUARTIC[0, 0], 0), "at least 1")

    def test_closed_forms(self):
        self.assertAlmostEqual(srank.norm("x*y*z", "linf").upper, 3**-1.5, 6)
        self.assertAlmostEqual(srank.norm("x^2 + 0*y^2", "l2").value, math.sqrt(3 / 8))
        least = srank.maximize("x^4 + y^4 - 3*x^2*y^2", goal="min")
        self.assertTrue(least.lower <= -0.25 <= least.upper)
        np.testing.assert_allclose(abs(least.point), math.sqrt(0.5), 1e-6)

    def test_verify_and_start_take_terms_in_any_form(self):
        array = planted(4, 3, 3)
        fit = srank.approximate(array, 1e-6, output="fit.ktensor")
        srank.write(fit, "fit.json")
        self.assertEqual(json.loads((self.dir / "fit.json").read_text()), fit.to_dict())
        own = srank.Tensor.from_powers(3, fit.weights, fit.factors)
        pair = fit.weights, fit.factors
        for terms in (fit, fit.to_dict(), fit.terms, pair, own, "fit.json", self.dir / "fit.ktensor"):
            self.assertEqual(srank.verify(array, terms, 1e-6).status, "ok")
            self.assertEqual(srank.verify(2 * array, terms, 1e-6).status, "unmet")
            resumed = srank.approximate(array, 1e-6, algorithm="frank-wolfe", start=terms)
            self.assertEqual((resumed.rank, resumed.metrics["steps"]), (3, 0))
        self.assert_refused(lambda: srank.verify(QUARTIC, fit, 1), "n = 4, d = 3")
        self.assert_refused(lambda: srank.norm(fit.terms), "do not tell their order")

    def test_exact_terms_become_an_identity_in_sympy(self):
        x, y, z = sympy.symbols("x y z")
        for form in (x * y * z / 5, "x*y*z/5", srank.Tensor("x*y*z/5")):
            fit = srank.approximate(form, exact=True, keep_trying=True, time_limit=600, output=self.dir / "f.tex")
            self.assertEqual(sympy.expand(fit.to_sympy()), x * y * z / 5)
        self.assertIn(-((x + y - z) ** 3) / 120, fit.to_sympy().args)
        self.assertEqual(pickle.loads(pickle.dumps(fit)).exact["weights"][0], "1/120")
        self.assertEqual(srank.verify("x*y*z/5", str(self.dir / "f.tex"), 1e-12).rank, 4)
        rough = srank.approximate(KOFIDIS, rank=2)
        self.assertIsNone(rough.exact)
        self.assertAlmostEqual(rough.to_sympy([z, y, x]).subs({z: 1, y: 2, x: 3}), rough([1, 2, 3]))
        self.assertRaisesRegex(ValueError, "n is 3", rough.to_sympy, [x, y])
        self.assertRaisesRegex(ValueError, "exact coefficients", srank.approximate, x * y * sympy.sqrt(2), exact=True)

    def test_a_certificate(self):
        srank.norm(QUARTIC, "linf", certificate="proof.npz")
        checked = srank.verify(QUARTIC, certificate="proof.npz")
        self.assertEqual((checked.status, checked.floor, round(checked.bound["upper"], 4)), ("ok", None, 1.0954))
        self.assertEqual(srank.verify(2 * QUARTIC, certificate="proof.npz").status, "uncertified")

    def test_a_result_prints_pickles_and_keeps_its_record(self):
        fit = srank.approximate(QUARTIC, 0.5)
        self.assertIn(f"rank       {fit.rank} (", repr(fit))
        fit.to_dict()["rank"] = fit.weights[0] = 99
        for other in (fit, pickle.loads(pickle.dumps(fit)), copy.deepcopy(fit)):
            self.assertEqual(without_time(other.to_dict()), without_time(srank.approximate(QUARTIC, 0.5).to_dict()))
        nothing = srank.approximate(QUARTIC, 100)
        self.assertEqual((nothing.factors.shape, nothing.to_array().any()), ((3, 0), False))

    def test_a_run_without_numbers_says_why(self):
        declined = srank.approximate(np.eye(2), 0.1, algorithm="subspace-power")
        self.assertEqual(declined.status, "skipped")
        with self.assertRaisesRegex(AttributeError, "no rank, since its status is skipped"):
            declined.rank
        self.assert_refused(lambda: srank.write(declined, "fit.json"), "no terms")

    def test_pickles_of_format_1_open(self):
        fit, tensor = pickle.loads((DATA / "pickle-1" / "result-and-tensor.pickle").read_bytes())
        self.assert_close(fit.to_array(), powers([2, -1], np.eye(2), 4), 1e-9)
        self.assertEqual(fit.variables, ["x", "y"])
        x, y = 0.3, 0.7
        self.assertAlmostEqual(tensor([x, y]), (x + y) ** 4 + 2 * (x * x + y * y) ** 2 + 4 * x**3 * y + 5 * y**4)
        self.assert_refused(lambda: fit.__setstate__({"format": 2}), "format 2")

    def test_each_task_has_its_own_result_and_every_result_the_attributes_of_all(self):
        fit = srank.approximate(QUARTIC, 0.5)
        size = srank.norm(QUARTIC)
        for result, kind in [
            (fit, srank.ApproximationResult),
            (size, srank.NormResult),
            (srank.maximize(QUARTIC), srank.MaximumResult),
            (srank.verify(QUARTIC, fit, 0.5), srank.VerificationResult),
        ]:
            self.assertIsInstance(result, srank.Result)
            self.assertIs(type(pickle.loads(pickle.dumps(result))), kind)
        self.assertNotIn("optimal", dir(size))
        self.assertEqual((size.optimal, size.rank_lower_bound), (False, None))
        stored = srank.Result(json.dumps(fit.to_dict()))
        self.assertEqual((stored.rank, stored.error.upper), (fit.rank, fit.error.upper))
        self.assertRaisesRegex(AttributeError, "no attribute 'rnak'", lambda: fit.rnak)

    def test_the_curve_the_trace_and_the_recovery(self):
        array = powers([12, -5, 4], np.eye(3), 4)
        fit = srank.approximate(array, rank=2, curve=True, truth=np.eye(3))
        self.assertEqual([point.rank for point in fit.curve], [1, 2])
        for point, error in zip(fit.curve, [math.sqrt(41), 4]):
            self.assertAlmostEqual(point.error.value, error, 3)
            rest = array - powers(point.terms.weights, point.terms.vectors.T, 4)
            self.assertAlmostEqual(point.error.value, np.linalg.norm(rest))
        self.assertEqual((fit.trace[-1][0], round(fit.trace[-1][1], 3)), (2, 4))
        self.assertEqual((fit.recovery["true_rank"], fit.recovery["recovered"]), (3, 2))
        self.assertEqual(srank.approximate(array, rank=2).curve, [])
        self.assert_refused(lambda: srank.approximate(array, 1, truth=np.eye(2)), "truth", "n is 3")

    def test_generate_draws_what_an_experiment_does(self):
        text = "task: norm\nn: 4\nd: 3\nseed: 5\nrepeats: 2\ntensor: {name: planted, m: 2, noise: 0}"
        for record in self.sweep(text, "--no-report"):
            parameters = {"tensor": {"m": 2, "noise": 0}}
            made = srank.generate("planted", 4, 3, seed=5, repeat=record["params"]["repeat"], set=parameters)
            self.assertEqual(made.tensor.hs_norm(), record["value"])
            self.assert_close(made.tensor.to_array(), powers(made.truth.weights, made.truth.vectors.T, 3))
        self.assertIsNone(srank.generate("gaussian", 2, 2).truth)
        self.assert_refused(lambda: srank.generate("gausian", 2, 2), "gaussian")

    def test_every_option_of_a_command_is_a_keyword_with_a_type(self):
        for command, calls in [
            ("approx", [srank.approximate]),
            ("norm", [srank.norm]),
            ("maximize", [srank.maximize]),
            ("verify", [srank.verify]),
            ("convert", [srank.Tensor, srank.read, srank.write]),
        ]:
            flags = re.findall(r"(?m)^ +--([\w-]+)", self.srank(command, "--help").stdout)
            options = {flag.replace("-", "_") for flag in flags} - {"poly", "json", "help"}
            self.assertIn("drop_columns", options)
            for call in calls:
                parameters = inspect.signature(call).parameters
                self.assertLessEqual(options, set(parameters), call)
                for parameter in parameters.values():
                    self.assertNotEqual(parameter.kind, parameter.VAR_KEYWORD)
                    self.assertNotEqual(parameter.annotation, parameter.empty)
        self.assertRaisesRegex(TypeError, "time-limit", srank.norm, QUARTIC, time_limt=1)

    def test_progress(self):
        heard = []
        fit = srank.approximate(gaussian(4, 3), 0.1, progress=lambda rank, error: heard.append([rank, error]))
        self.assertIn(fit.to_dict()["trace"][-1], heard)
        for progress in (True, False):
            with contextlib.redirect_stderr(io.StringIO()) as shown:
                srank.approximate(gaussian(4, 3), 0.1, progress=progress)
            self.assertEqual("rank" in shown.getvalue(), progress)
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            srank.norm(QUARTIC, progress=True)
        self.assertRegex(shown.getvalue(), r"\d+ s *\n$")
        with self.assertRaises(ZeroDivisionError):
            srank.approximate(gaussian(4, 3), 0.1, progress=lambda *_: 1 / 0, output="fit.json")
        self.assertFalse((self.dir / "fit.json").exists())

    def test_plugins(self):
        self.assertEqual(srank.plugins(), self.json("plugins"))
        (ring,) = srank.plugins("ring", plugin_dir=[EXAMPLES])
        self.assertEqual((ring["kind"], ring["parameters"][0]["allowed"]), ("generator", "from 0 to 1"))

    def test_every_public_name_has_a_docstring(self):
        for module in (srank, srank.toolkit):
            for name in module.__all__:
                public = getattr(module, name)
                members = vars(public).values() if inspect.isclass(public) else []
                methods = [item for item in members if inspect.isfunction(item)]
                for item in [public, *(method for method in methods if method.__name__[0].isalpha())]:
                    self.assertTrue(item.__doc__, item)


class Sweeps(Case):
    def setUp(self):
        super().setUp()
        self.write("study.yaml", f"tensor: {{file: {WINE}, moment: 3, whiten: true}}\nrelative: true\nepsilon: 0.9")
        shown = contextlib.redirect_stderr(io.StringIO())
        self.shown = shown.__enter__()
        self.addCleanup(shown.__exit__, None, None, None)

    def test_rows_are_those_of_the_table_and_the_command_line_resumes_them(self):
        options = {"epsilon": np.array([0.8, 0.7]), "norm": ["hs", "l2"], "set": {"algorithm.max_rank": 2}}
        frame = pd.DataFrame(srank.run("study.yaml", jobs=2, **options))
        table = pd.read_csv("results/study/results.csv", float_precision="round_trip", dtype={"id": str})
        self.assertEqual(list(frame), list(table))
        for name in ["id", "status", "rank", "error.upper", "params.epsilon", "relative", "timeout", "norm"]:
            self.assertEqual(list(frame[name]), list(table[name]))
        self.assertEqual((len(frame), frame["rank"].dtype.kind), (4, "i"))
        self.assertIn("unmet", set(frame.status))
        again = self.srank("run", "study.yaml", "epsilon=[0.8,0.7]", "norm=[hs,l2]", "algorithm.max_rank=2", status=1)
        self.assertIn("0 run now, 4 kept", again.stderr)

    def test_a_row_leads_to_its_terms_and_its_folder_is_a_start(self):
        file = self.write("seeds.yaml", f"tensor: {{file: '{KOFIDIS}'}}\nrank: [1, 2]")
        for row in srank.run(file, out=self.dir / "seeds", no_report=True):
            fit = srank.read_result(self.dir / "seeds", row)
            self.assertAlmostEqual(np.linalg.norm(np.load(KOFIDIS) - fit.to_array()), row["error.value"])
        self.assertIn("fit of 2 terms", srank.approximate(KOFIDIS, rank=3, start=str(self.dir / "seeds")).note)
        self.assertRaisesRegex(ValueError, "no record has the id", srank.read_result, self.dir / "seeds", "z")

    def test_options(self):
        planned = srank.run(self.dir / "study.yaml", dry_run=True, repeats=3, out="a")
        self.assertEqual([(row["state"], row["repeat"]) for row in planned], [("to do", i) for i in range(3)])
        rows = srank.run("study.yaml", repeats=3, out="a", no_report=True, progress=True, name="=1: [a, #")
        self.assertEqual([row["id"] for row in rows], [row["id"] for row in planned])
        self.assertEqual(len(records_in("a")), 3)
        self.assertEqual(self.shown.getvalue().count("3 run now"), 1)
        self.assertNotIn("\x1b", self.shown.getvalue())

    def test_progress_comes_from_a_file_of_the_program(self):
        self.srank("run", "study.yaml", "repeats=3", "--no-report", "--progress-file", "progress")
        last = json.loads((self.dir / "progress").read_text().splitlines()[-1])
        self.assertEqual(last, {"total": 3, "finished": 3, "troubles": {}, "seconds_left": 0})
        srank.run("study.yaml", repeats=4, no_report=True, progress=True)
        self.assertIn("4/4 done, 0:00:00 left", self.shown.getvalue())

    def test_bad_input(self):
        message = self.assert_refused(lambda: srank.run("study.yaml", epsilom=1))
        self.assertEqual(message + "\n", self.srank("run", "study.yaml", "epsilom=1", status=2).stderr)
        self.assert_refused(lambda: srank.run("-none.yaml"), "-none.yaml: cannot read")
        self.assert_refused(lambda: srank.run("study.yaml", algorithm=srank.Decomposer), "plugin_dir")


if __name__ == "__main__":
    unittest.main()
