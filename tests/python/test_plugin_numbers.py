"""The kernel checks a plugin's numbers before it uses them."""
import dataclasses
import math
import unittest

import numpy as np

from package import Case, srank
from support import records_in

# Two terms come within 0.01.
QUARTIC = "x^4 + y^4 + 0.001*z^4"
LOUD = """
    import srank


    class Loud(srank.Decomposer):
        def decompose(self, request):
            raise ValueError("first " + "é" * 2_500_000 + " last")
"""


def hs_with(facts=None, floor=None, **fields):
    """The HS norm, with these facts, this function for its floor, and these fields in each measurement."""

    class Own(srank.Norm):
        def measure(self, request):
            return dataclasses.replace(srank.Measurement.exact(request.tensor.hs_norm()), **fields)

        def facts(self, n, d):
            return srank.NormFacts(**facts or {})

    if floor:
        Own.rank_floor = lambda self, request: floor(request)
    return Own


def one_term(norm, tensor=QUARTIC):
    return srank.approximate(tensor, 0.01, norm=norm, set={"algorithm.max_rank": 1})


class PluginNumbers(Case):
    def assert_failed(self, result, text):
        self.assertEqual(result.status, "failed")
        self.assertIn(text, result.message)

    def test_a_ratio_that_is_not_positive_gives_no_floor(self):
        self.assertEqual(one_term(hs_with({"hs_lower": 1})).rank_lower_bound, 2)
        for ratio in -1e-17, -1, -math.inf, -0.0, 5e-324:
            self.assertLessEqual(one_term(hs_with({"hs_lower": ratio})).rank_lower_bound, 1)
        for carry in srank.toolkit.hs_floor, srank.toolkit.l2_floor, srank.toolkit.sup_floor:
            for factor in -1e-17, math.nan, math.inf:
                result = one_term(hs_with(floor=lambda request: carry(request, factor)))
                self.assertLessEqual(result.rank_lower_bound, 1)

    def test_facts_that_no_norm_has(self):
        for name, value in [
            ("hs_lower", math.nan),
            ("hs_lower", math.inf),
            ("hs_upper", math.nan),
            ("hs_upper", -1),
            ("hs_upper", 0),
            ("type2", 0.5),
            ("type2", math.nan),
            ("exponent", -2),
            ("exponent", math.nan),
        ]:
            self.assert_failed(one_term(hs_with({name: value})), f"{name} = {value}")
        self.assert_failed(one_term(hs_with({"hs_lower": 2, "hs_upper": 1})), "no norm has")

    def test_a_floor_above_any_rank(self):
        three_powers = srank.Tensor.from_powers(4, np.ones(3), np.eye(3))
        for tensor, rank in (QUARTIC, 13), (three_powers, 4), (np.eye(3), 4), (np.zeros((2, 2)), 1):
            self.assert_failed(one_term(hs_with(floor=lambda request: srank.RankFloor(rank)), tensor), "is wrong")
        self.assertLessEqual(one_term(hs_with(floor=lambda request: srank.RankFloor(-5))).rank_lower_bound, 1)

    def test_measurements(self):
        for fields, text in [
            ({"lower": -1}, "in order"),
            ({"upper": math.nan}, "in order"),
            ({"evidence": "statistical", "confidence": 95}, "confidence 95"),
            ({"evidence": "statistical", "confidence": math.nan}, "confidence nan"),
            ({"point": np.ones(2)}, "n is 3"),
            ({"point": np.zeros(3)}, "zero"),
            ({"decomposition": srank.Decomposition([math.inf], np.ones((3, 1)))}, "NaN or infinity"),
        ]:
            self.assert_failed(one_term(hs_with(**fields)), text)
        record = srank.norm(QUARTIC, hs_with(lower=0, point=np.array([3, 4, 0]), method="m" * 10**6)).to_dict()
        self.assertEqual(record["evidence"], "bounds")
        self.assert_close(record["point"], [0.6, 0.8, 0])
        self.assertLess(len(record["method"]), 250)

    def test_a_norm_inside_another_plugin_is_checked_too(self):
        dual = hs_with({"exponent": math.inf}, lower=-1)
        self.assert_failed(srank.norm(QUARTIC + " + x*y*z^2", "nuclear", set={"norm.dual": dual}), "lower = -1")

    def test_reports_that_are_no_errors_are_passed_over(self):
        class Reporting(srank.Decomposer):
            def decompose(self, request):
                for rank, error in (-1, 1), (1, math.nan), (2, -1), (3, 0.5):
                    request.progress(rank, error)
                return srank.DecomposeResult(request.start)

        self.assertEqual(srank.approximate(QUARTIC, 0.01, algorithm=Reporting).to_dict()["trace"], [[3, 0.5]])

    def test_a_long_message_keeps_its_start_and_its_end(self):
        self.source("plugins/loud.py", LOUD)
        self.sweep("plugin_dirs: [plugins]\nn: 3\nd: 3\nepsilon: 0.1\nalgorithm: loud", status=1)
        self.assertRegex(records_in("out")[0]["message"], r"ValueError: first é+ \[\d+ bytes left out\] é+ last$")
        for name in "records.jsonl", "results.csv", "report.html":
            self.assertLess((self.dir / "out" / name).stat().st_size, 100_000)


if __name__ == "__main__":
    unittest.main()
