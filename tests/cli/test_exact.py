"""--exact. Every identity is multiplied out again, in Python's fractions."""
import json
import math
import unittest
from collections import defaultdict
from fractions import Fraction

import numpy as np

from rational import monomials, multiplicity, value_of
from reports import ReportCase
from support import KOFIDIS, ROUNDS, array_of, powers

PERMANENT = {(0, 4, 8): 1, (0, 5, 7): 1, (1, 3, 8): 1, (1, 5, 6): 1, (2, 3, 7): 1, (2, 4, 6): 1}


def terms_of(record):
    exact = record["exact"]
    return {tuple(map(int, vector)): Fraction(weight) for vector, weight in zip(exact["vectors"], exact["weights"])}


def expanded(terms, n, d):
    form = defaultdict(Fraction)
    for monomial in monomials(n, d):
        form[monomial] = multiplicity(monomial) * sum(w * value_of(monomial, vector) for vector, w in terms.items())
    return {monomial: coefficient for monomial, coefficient in form.items() if coefficient}


def text_of(form, n):
    sum_text = " + ".join(f"({value})*{'*'.join(f'x{i + 1}' for i in monomial)}" for monomial, value in form.items())
    return f"f({', '.join(f'x{i + 1}' for i in range(n))}) = {sum_text}"


def planted_terms(n, rank, rng):
    terms = {}
    while len(terms) < rank:
        vector = tuple(map(int, rng.integers(-9, 10, n)))
        if math.gcd(*vector) == 1 and vector > (0,) * n:
            terms[vector] = Fraction(int(rng.choice([-3, -1, 1, 2])), int(rng.integers(1, 4)))
    return terms


class Exact(ReportCase):
    def assert_identity(self, form, *words):
        record = self.json("approx", *words, "--exact")
        terms, d = terms_of(record), record["d"]
        self.assertEqual(expanded(terms, record["n"], d), form)
        self.assertEqual(record["rank"], len(terms))
        # The numerical terms are the same ones, in the same order.
        lengths = np.linalg.norm(np.array(list(terms), float), axis=1)
        self.assert_close(record["weights"], np.array(list(terms.values()), float) * lengths**d)
        self.assert_close(record["vectors"], np.array(list(terms), float) / lengths[:, None])
        return record

    def assert_none_found(self, rank, *words):
        record = self.json("approx", *words, "--exact")
        self.assertNotIn("exact", record)
        self.assertIn("no rational terms were found", record["note"])
        self.assertEqual((record["status"], record["rank"]), ("ok", rank))

    def test_families_of_terms_give_the_known_ranks_in_plain_numbers(self):
        for form, n, rank in [({(0, 1, 2): 1}, 3, 4), ({(0, 1, 2, 3, 4): 1}, 5, 16), (PERMANENT, 9, 16),
                              ({(0, 0, 1): 1}, 2, 3), ({(0, 1, 2, 3): 1}, 4, 8)]:
            record = self.assert_identity(form, "--poly", text_of(form, n))
            self.assertEqual(record["rank"], rank)
            self.assertLessEqual(np.abs(list(terms_of(record))).max(), 4)

    def test_unique_terms_come_back(self):
        rng = np.random.default_rng(0)
        for n, d, rank in [(2, 7, 3), (3, 6, 7), (5, 4, 10), (8, 3, 10)] * ROUNDS:
            terms = planted_terms(n, rank, rng)
            self.write("f.txt", text_of(expanded(terms, n, d), n))
            self.assertEqual(terms_of(self.json("approx", "f.txt", "--exact")), terms)

    def test_coefficients_are_read_as_they_are_written(self):
        big = 3**40
        for words, form in [
            (["0.1*x*y + 2.50e-1*x^2 + 0.007*y^2"], {(0, 0): "1/4", (0, 1): "1/10", (1, 1): "7/1000"}),
            ([r"\frac{(x/3 - 2^-1*y)^3}{1 + 1/2} + x^3 + 0e5*y^3"],
             expanded({(2, -3): Fraction(1, 324), (1, 0): 1}, 2, 3)),
            ([f"{big + 1}*x^3 + {big}*(x + y)^3"], expanded({(1, 0): big + 1, (1, 1): big}, 2, 3)),
            (["x*y*z*1e-200"], {(0, 1, 2): Fraction(1, 10**200)}),
            (["x/7 + 2*y"], {(0,): "1/7", (1,): 2}),
            (["x*y + 1", "--homogenize"], {(0, 1): 1, (2, 2): 1}),
            (["x^2 + 1 + 0*y^2", "--on-sphere"], {(0, 0): 2, (1, 1): 1}),
            (["x2y", "--format", "singular"], {(0, 0, 1): 1}),
        ]:
            self.assert_identity({monomial: Fraction(value) for monomial, value in form.items()}, "--poly", *words)

    def test_whole_arrays_and_generators_of_formulas_are_exact(self):
        terms = {(1, 2, 0): 3, (1, -1, 2): -1, (0, 1, 1): 7}
        for d in (3, 5):
            self.write("f.npy", powers(list(terms.values()), list(terms), d))
            self.assert_identity(expanded(terms, 3, d), "f.npy")
        cases = "[{tensor: monomial, d: 3}, {tensor: radial, d: 2}, {tensor: gaussian, d: 2}]"
        product, squares, noise = self.sweep(f"n: 3\nexact: true\ncases: {cases}", "--jobs", 1, "--no-report")
        self.assertEqual(expanded(terms_of(product), 3, 3), {(0, 1, 2): 1})
        self.assertEqual(expanded(terms_of(squares), 3, 2), {(0, 0): 1, (1, 1): 1, (2, 2): 1})
        self.assertIn("exact coefficients", noise["note"])
        self.assertEqual([row["exact"] for row in self.csv()], ["true", "true", "false"])

    def test_any_other_input_is_refused_with_the_cause(self):
        self.srank("approx", "--poly", "x*y", "--rank", 2, "--output", "powers.json")
        self.srank("convert", "--poly", "x*y*z", "sixths.npy")
        for words, cause in [
            ([KOFIDIS], "may have been rounded"),
            (["sixths.npy"], "0.1666"),
            (["powers.json"], "unit vectors"),
            (["--poly", "sqrt(2)*x*y"], "root of 2"),
            (["--poly", "pi*x*y"], "pi"),
            (["--poly", "0.3333333333333333*x*y"], "looks rounded"),
        ]:
            self.refused(["approx", *words, "--exact"], "--exact", "exact coefficients", cause)

    def test_nothing_is_claimed_that_holds_only_in_doubles(self):
        self.assert_none_found(2, "--poly", "x^3 + 6*x*y^2")  # its terms have the root of 2
        self.assert_none_found(2, "--poly", "x^4 + y^4 + x^2*y^2/10^30")
        self.assert_none_found(2, "--poly", "x*y*z", "--rank", 2)

    def test_the_rules_on_weights_hold(self):
        record = self.assert_identity({(0, 1, 2): 1}, "--poly", "x*y*z", "--set", "algorithm.positive=true")
        self.assertGreater(min(terms_of(record).values()), 0)

    def test_the_files_show_the_terms_as_a_person_would_and_read_back(self):
        record = self.json("approx", "--poly", "x*y*z", "--exact", "--output", "f.json")
        self.assertIn("-1/24", record["exact"]["weights"])
        for name in ("f.txt", "f.tex"):
            self.srank("convert", "f.json", name)
            self.assert_close(self.read(name), array_of(record))
        self.assert_close(self.read(self.write("g.tex", self.text("f.tex").replace("\n", " \r\n"))), array_of(record))
        self.assertIn("\n  - 1/24*(x + y - z)^3\n", self.text("f.txt"))
        self.assertIn("= x y z\n= \\frac{1}{24} {(x + y + z)^{3}}\n", self.text("f.tex"))
        self.assertIn("- 1/24*(x - y + z)^3", self.srank("approx", "--poly", "x*y*z", "--exact").stdout)

    def test_latex_takes_any_name_and_number_and_fits_a_column(self):
        forms = ["(x1^2+x2^2+x3^2+x4^2+x5^2+x6^2+x7^2)^2", "alpha*a[1,2]*e_3", "ash_content*x"]
        for i, form in enumerate(forms):
            self.srank("approx", "--poly", form, "--exact", "--output", f"{i}.tex")
            self.srank("verify", "--poly", form, f"{i}.tex", "--epsilon", 1e-12)
        names = ["\\input{x}$", "a\n\\bad = %"]
        self.write("f.json", json.dumps({"format": 1, "n": 2, "d": 2, "entries": [1e-7, 2, -1], "variables": names}))
        self.srank("convert", "f.json", "3.tex")
        self.assert_close(self.read("3.tex"), self.read("f.json"))
        self.assertIn("= (x_{1}^{2} + ", self.text("0.tex"))
        self.assertIn("\\alpha", self.text("1.tex"))
        self.assertNotIn("Overfull", self.latex("\n".join(f"\\input{{{i}.tex}}" for i in range(4))))

    def test_damaged_exact_terms_and_formulas_are_refused(self):
        record = self.json("approx", "--poly", "x*y", "--exact", "--output", "f.tex")
        for weight in ("\\input{x}", "1/0", "", 1):
            record["exact"]["weights"][0] = weight
            self.refused(["convert", self.write("f.json", json.dumps(record)), "g.tex"], "f.json", "texts")
        del record["weights"][0], record["vectors"][0]
        record["exact"]["weights"][0] = "1"
        self.refused(["convert", self.write("f.json", json.dumps(record)), "g.tex"], "not those of the tensor")
        formula = self.text("f.tex")
        self.refused(["norm", self.write("g.tex", formula[: formula.rindex("  - ")])], "g.tex", "cut short")
        self.refused(["norm", self.write("g.tex", formula.replace("format 1", "format 2"))], "newer release")


if __name__ == "__main__":
    unittest.main()
