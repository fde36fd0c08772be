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
            ("x(1)^3 + 2x(2)^2*x(1)", x**3 + 2 * y**2 * x),
            ("x[[1]]^2 - 3 x[[1]] x[[2]]", x**2 - 3 * x * y),
            ("x(1)(1)^2 + sqrt(4)*x(1)(2)^2", x**2 + 2 * y**2),
            ("x(x + y) + y (2)*y", x * (x + y) + 2 * y**2),
            ("1.5f0x² + 2.5f-1x*y - 1f1*y^2", 1.5 * x**2 + 0.25 * x * y - 10 * y**2),
            ("1.5D+02*x + 2d0*y + .5d1*y", 150 * x + 7 * y),
            ("2d1 + 3d2", 2 * x + 3 * y),
            ("1.5f1*f2 + 2.5f2^2 + f1^2", 1.5 * x * y + 2.5 * y**2 + x**2),
            ("(2d+3e)^2", (2 * x + 3 * y) ** 2),
            ("f(x, y) = xy² + 2yx^2", x * y**2 + 2 * y * x**2),
            ("x₁²x₂ +\n x₂³;", x**2 * y + y**3),
            ("%pi*x^2\n+%e^2*y^2 - x*y/%pi$", math.pi * x**2 + math.e**2 * y**2 - x * y / math.pi),
            ("(1 + %pi) x + y*\n%e\n+ %pi y", (1 + math.pi) * x + (math.e + math.pi) * y),
            ("%pi is absent\nx + %first\n%x*y +\n%i think\ny %e", x + y),
            (r"\tfrac{3}{2}\alpha\beta + \dfrac{\pi}{2}\beta^{2}", 1.5 * x * y + math.pi / 2 * y**2),
            (r"\xi x + 2\xi^2", x * y + 2 * y**2),
            ("2.5.*x.^2.*y + 3.*y.^3./4 - 1e-1.*x.^3", 2.5 * x**2 * y + 0.75 * y**3 - 0.1 * x**3),
            ("f := x^2 - y^2: # Maple", x**2 - y**2),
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
            (["x(2,1) + 2x(1,2)", "--variables", "x(2,1),x(1,2)"], ["x(2,1)", "x(1,2)"], [1, 2]),
            (["inf + 2 Infl", "--variables", "inf,Infl"], ["inf", "Infl"], [1, 2]),
            (["Info + 2 nano"], ["Info", "nano"], [1, 2]),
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
            ("x\n+%i*y\n+z", ":2:2:", '"%i"'),
            ("x + %c*y\n+z", '"%c"'),
            ("x : y", "more follows"),
            ("exp(1)*x", "unknown function"),
            ("x(2) + x", "ambiguous"),
            ("Inf*x + y", "not finite"),
            ("NaNx² + y²", "not finite"),
            ("-Infx² + y²", "not finite"),
            ("Poly(nan*x**2 + oo*y**2, x, y)", "not finite"),
            ("Indeterminate x", "not finite"),
            ("x^2 + 1f99999*y^2", "double"),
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

    def test_listed_variables_split_a_word(self):
        points = np.random.default_rng(1).standard_normal((20, 3))
        x, y, z = points.T
        for text, variables, expected in [
            ("xy² - 2zyx", "x,y,z", x * y**2 - 2 * x * y * z),
            ("x1x2 + x12x1 + x2x12", "x1,x2,x12", x * y + z * x + y * z),
            ("alphabeta*(c + beta)", "alpha,beta,c", x * y * (z + y)),
            ("2d1x + 1.5d0yx", "x,y,d1", 2 * z * x + 1.5 * y * x),
        ]:
            self.assert_close(values_at(self.read("--poly", text, "--variables", variables), points), expected)
        self.refused(["norm", "--poly", "xyz", "--variables", "x,xy,yz,z"], "x*yz", "xy*z")

    def test_singular_s_short_form(self):
        points = np.random.default_rng(2).standard_normal((20, 3))
        e, x, y = points.T
        for text, expected in [
            ("1/2x2y+y3+2xe2-3e3", x**2 * y / 2 + y**3 + 2 * x * e**2 - 3 * e**3),
            ("x12+(1.500e+00)*x10ye-0.3e+1*y12", x**12 + 1.5 * x**10 * y * e - 3 * y**12),
        ]:
            self.assert_close(values_at(self.read("--poly", text, "--format", "singular"), points), expected, 1e-11)
        self.refused(["norm", "--poly", "x2^2", "--format", "singular"], "short form")
        for words in (["x1+x2+x3"], ["x3+y3", "--format", "polynomial"]):
            self.assertEqual(self.srank("norm", "--poly", *words).stderr, "")

    def test_padding_keeps_the_values_on_the_sphere(self):
        points = np.random.default_rng(3).standard_normal((20, 3))
        x, y, z = (points / np.linalg.norm(points, axis=1, keepdims=True)).T
        for text, expected in [
            ("x^6 - 2x*y^3 + y*z - 0.3", x**6 - 2 * x * y**3 + y * z - 0.3),
            ("(x + 2y)^5 - x*y*z + z", (x + 2 * y) ** 5 - x * y * z + z),
            ("(x + y - z)^4 + 2", (x + y - z) ** 4 + 2),
        ]:
            self.assert_close(values_at(self.read("--poly", text, "--on-sphere"), np.c_[x, y, z]), expected)
        # With t = x^2 this is t^2 + 2(1 - t) - 3 on [0, 1].
        for goal, value in [("max", -1), ("min", -2)]:
            self.assert_inside(self.json("maximize", "--poly", "x^4 + 2y^2 - 3", "--on-sphere", "--goal", goal), value)
        odd = self.srank("maximize", "--poly", "x^2 + y", status=2).stderr
        self.assertIn("odd number", odd)
        self.assertNotIn(" --", odd)
        self.assertIn("not that of", self.srank("maximize", "--poly", "x^2 + y", "--homogenize").stderr)

    def test_a_power_of_a_linear_form_is_not_expanded(self):
        self.srank("convert", "--poly", "(" + " + ".join(f"x{i}/10" for i in range(100)) + ")^60", "f.json")
        stored = json.loads((self.dir / "f.json").read_text())
        self.assert_close(stored["weights"], [1])
        self.assert_close(stored["vectors"], [[0.1] * 100])


if __name__ == "__main__":
    unittest.main()
