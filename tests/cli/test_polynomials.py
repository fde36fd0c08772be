import json
import math
import unittest

import numpy as np

from support import Case, values_at


class Polynomials(Case):
    def test_spellings_against_python_s_own_arithmetic(self):
        points = np.random.default_rng(0).standard_normal((20, 2))
        x, y = points.T
        for text, expected in [
            ("x**2*y - y**3/3", x**2 * y - y**3 / 3),
            ("-x^2 + -y^2 - (-x)^2", -2 * x**2 - y**2),
            ("(x + y)(x − y)·2x", (x + y) * (x - y) * 2 * x),
            (
                "sqrt(2)*x*y + Sqrt[3] x^2 + √5 y² + 2^(1/2)*x^2",
                2**0.5 * x * (y + x) + 3**0.5 * x**2 + 5**0.5 * y**2,
            ),
            ("3//4*x + Rational(1, 8)*y + 1/2y + pi*x", (0.75 + math.pi) * x + 0.625 * y),
            ("1.5*^2 x + 2.5`16. y + 1e-1x + .5p53e1*y", 150.1 * x + 7.5 * y),
            (r"\frac{1}{2} x^{2} + \sqrt{2} \left(x + y\right)^2", x**2 / 2 + 2**0.5 * (x + y) ** 2),
            ("Out[3]= 2^-1*(2x - y)^5 + x^2*y^3 # a comment", (2 * x - y) ** 5 / 2 + x**2 * y**3),
            ("(x + 1)^2 - 2x - 1 + y^2", x**2 + y**2),
            ("(x^2 + 2y^2)^3 - 2(x^2 + y^2)^3", (x**2 + 2 * y**2) ** 3 - 2 * (x**2 + y**2) ** 3),
            ("x^2^2 + y^4 + 0.1*x*y + 0.2*x*y - 0.3*x*y", x**4 + y**4),
            ("x₁²x₂ +\n x₂³;", x**2 * y + y**3),
        ]:
            with self.subTest(text=text):
                self.assert_close(values_at(self.read(f"--poly={text}"), points), expected)

    def test_the_order_of_variables(self):
        for words, order, vector in [
            (["10*x10 + 2*x2 + x1"], ["x1", "x2", "x10"], [1, 2, 10]),
            (["x[10] + 2 x[9]"], ["x[9]", "x[10]"], [2, 1]),
            (["x + 2y", "--variables", "z,y,x"], ["z", "y", "x"], [0, 2, 1]),
            (["Poly(x + 2*y, y, x, domain='ZZ')"], ["y", "x"], [2, 1]),
            (["f(y, x) = x + 2*y"], ["y", "x"], [2, 1]),
            (["xy + 2x", "--variables", "x,xy"], ["x", "xy"], [2, 1]),
            (["height + 2 age + 3α"], ["age", "height", "α"], [2, 1, 3]),
            (["x + 3", "--homogenize"], ["x", "h"], [1, 3]),
        ]:
            self.assertEqual(self.json("norm", "--poly", *words)["variables"], order)
            self.assert_close(self.read("--poly", *words), vector)
        self.assertIn("x2, x10", self.srank("norm", "--poly", "x10*x2").stdout)

    def test_what_is_refused(self):
        for text, *expected in [
            ("x^2 + xy + y^2", ":1:7:", "x*y"),
            ("xyz", "x*y*z"),
            ("x1x2", "x1*x2"),
            ("p*q + pq*p", "p*q"),
            ("x^2/y", "divided only by a number"),
            ("x/0", "zero"),
            ("x^0.5", "exponent"),
            ("x^-1", "exponent"),
            ("sqrt(x)", "must be a number"),
            ("sqrt(-1)*x", "not a finite real"),
            ("sin(x)", "unknown function"),
            ("I*x", "imaginary"),
            ("0,5*x", "comma"),
            ("(x + y", 'expected ")"'),
            ("x +", "expected a number"),
            ("x 2", "no operator"),
            ("x^2\ny^2", ":2:1:", "one polynomial"),
            ("7", "constant"),
            ("x^2 + y^2 = 1", "equation"),
            ("1e999*x", "double"),
            ("(" * 5000 + "x", "nested"),
            ("x^99999999", "exponent"),
            ("(x*y)^300", "limit of 400"),
        ]:
            with self.subTest(text=text[:40]):
                self.refused(["norm", "--poly", text], *expected)

    def test_a_power_of_a_linear_form_is_not_expanded(self):
        self.srank("convert", "--poly", "(" + " + ".join(f"x{i}/10" for i in range(100)) + ")^60", "f.json")
        stored = json.loads((self.dir / "f.json").read_text())
        self.assert_close(stored["weights"], [1])
        self.assert_close(stored["vectors"], [[0.1] * 100])


if __name__ == "__main__":
    unittest.main()
