"""Every kind of argument, against plain NumPy."""
import pickle
import unittest
import warnings
from collections import deque
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import scipy.sparse
import sympy

from package import Case, srank
from support import adjacency, gaussian, moment, packed, powers, symmetrized, values_at

x, y, z = sympy.symbols("x y z")


def array_of(source, **options):
    return srank.Tensor(source, **options).to_array()


class Arrays(Case):
    def test_every_real_type_and_layout(self):
        array = np.rint(symmetrized(np.arange(64.0).reshape(4, 4, 4) % 7) * 6)
        unaligned = np.frombuffer(b"x" + array.tobytes(), offset=1).reshape(array.shape)
        spread = np.zeros((8, 8, 8))
        spread[::-2, ::2, ::2] = array
        forms = [array.astype(kind) for kind in ("i1", "u2", ">i4", "u8", "f2", "f4", ">f8", np.longdouble, object)]
        forms += [np.asfortranarray(array), spread[::-2, ::2, ::2], unaligned, array.tolist(), memoryview(array)]
        for form in forms:
            np.testing.assert_array_equal(array_of(form), array)
        np.testing.assert_array_equal(array_of(array > 9), array > 9)
        np.testing.assert_array_equal(array_of(np.broadcast_to(2, (3, 3))), np.full((3, 3), 2))
        np.testing.assert_array_equal(array_of([Fraction(1, 3), 10**30]), [1 / 3, 1e30])
        np.testing.assert_array_equal(array_of(scipy.sparse.csr_matrix(array[0])), array[0])

    def test_an_array_is_read_as_its_file_is(self):
        rng = np.random.default_rng(0)
        rough = np.asfortranarray(rng.standard_normal((3, 3, 3)))
        for array, options, words in [
            (rough, {"symmetrize": True}, ["--symmetrize"]),
            ((gaussian(3, 3) + 1e-7 * rough).astype("f4"), {}, []),
            (rough[0].T, {"moment": 3, "columns": [1, 3]}, ["--moment", 3, "--columns", "1,3"]),
            (gaussian(3, 3).reshape(3, 9), {"format": "comoment"}, ["--format", "comoment"]),
            (rough.ravel()[:10], {"order": 3}, ["--order", 3]),
            (np.array([[1, 2, 3], [2, 3, 4]]), {"format": "edges"}, ["--format", "edges"]),
        ]:
            np.testing.assert_array_equal(array_of(array, **options), self.read(self.write("a.npy", array), *words))
        message = self.assert_refused(lambda: srank.norm(rough), "[0, 0, 1] = ", "--symmetrize")
        self.refused(["norm", self.write("a.npy", rough)], message.removeprefix("array"))

    def test_what_is_no_real_tensor_is_refused(self):
        for value, expected in [
            (np.eye(2) * 1j, "complex"),
            (np.array([np.complex128(1j), 1], object), "entry [0]"),
            (np.array(["1", "2"], object), "entry [0]"),
            (np.array(["1", "2"]), "not a float"),
            (np.array([1], "m8[s]"), "not a float"),
            (np.ma.masked_equal(np.eye(2), 0), "entry [0, 1] is NaN"),
            (np.full(2, np.longdouble("1e400")), "infinite"),
            ([10**400], "entry [0]"),
            (np.zeros((2, 3)), "equal sides"),
            (np.zeros((0, 0)), "a side must be"),
            (3.0, "single number"),
            (None, "expected an array"),
            ("x^2 + y", "degree"),
            ("missing.npy", "No such file"),
        ]:
            self.assert_refused(lambda: srank.norm(value), expected)

    def test_a_text_with_two_readings_is_refused(self):
        self.write("x", "3*y")
        self.assert_refused(lambda: srank.norm("x"), '"./x"', '"(x)"')
        self.assertEqual([srank.norm(text).value for text in ("./x", "(x)")], [3, 1])
        self.write("array", "(y + z)^2")
        self.assertEqual(srank.verify(np.full((2, 2), 2), Path("array"), 5).rank, 1)

    def test_notes_are_warnings_at_the_callers_line(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            srank.moment([[1, 2], [3, np.nan], [2, 5]], 2, missing="drop")
        self.assertEqual([item.filename for item in caught], [__file__])
        self.assertIn("dropped 1 of 3", str(caught[0].message))


class OtherLibraries(Case):
    """Stand-ins have just what srank may use of a library that the tests do not install."""

    MATRIX = np.array([[1.0, 2], [2, 5]])

    def test_arrays_by_their_protocols(self):
        for protocol in ("__array__", "__array_interface__", "__array_struct__"):
            offered = {protocol: getattr(self.MATRIX, protocol)}
            self.assert_close(array_of(type("Array", (), offered)()), self.MATRIX)
        self.assert_close(array_of(deque([range(1, 3), (2, 5)])), self.MATRIX)
        # As xarray's, whose Arrow table lists its cells.
        both = SimpleNamespace(__array__=self.MATRIX.__array__, __arrow_c_stream__=None, ndim=2)
        self.assert_close(array_of(both, moment=2), moment(self.MATRIX, 2))

    @unittest.skipUnless(hasattr(np, "from_dlpack"), "needs NumPy 1.22")
    def test_dlpack(self):
        class Offered:
            def __dlpack__(_, **options):
                return self.MATRIX.__dlpack__(**options)

        self.assert_close(array_of(Offered()), self.MATRIX)

    def test_an_unknown_type_is_never_taken_for_a_list(self):
        class Graph:
            __len__, __getitem__ = [1, 2].__len__, [1, 2].__getitem__

        for value in (Graph(), [Graph(), Graph()], {1, 2}, {"a": [1, 2]}):
            with self.assertRaisesRegex(TypeError, "type (Graph|set|dict); pass a NumPy array"):
                srank.norm(value)

    def test_dictionaries_that_are_no_records(self):
        self.assert_close(array_of(scipy.sparse.dok_matrix(self.MATRIX)), self.MATRIX)
        _, second, first = sympy.ring("y,x", sympy.QQ)
        self.assert_close(array_of(second**2 / 2 + 6 * first * second), [[0.5, 3], [3, 0]])

    def test_a_factor_for_each_mode(self):
        weights, factor = np.array([2.0, -1]), np.random.default_rng(0).standard_normal((4, 2))
        factors = [factor, -factor, 2 * factor]
        for value in (SimpleNamespace(weights=weights, factors=factors), (weights, factors)):
            self.assert_close(array_of(value), -2 * powers(weights, factor.T, 3))
            self.assertEqual(srank.Tensor(value).terms().rank, 2)
        self.assert_refused(lambda: srank.norm((weights, [factor, factor[::-1]])), "not symmetric")

    def test_a_scalar_array_is_a_number(self):
        scalar = type("Scalar", (), {"__array__": np.array(0.5).__array__})()
        self.assertEqual(srank.approximate(self.MATRIX, scalar).to_dict()["epsilon"], 0.5)


class Symbols(Case):
    def test_expressions_have_sympys_values(self):
        odd = sympy.symbols("pi I xy x+y x*y 2") + (sympy.Symbol("a b"), sympy.Symbol(r"\alpha_{1}"))
        indexed = sympy.IndexedBase("x")
        for expression in [
            sympy.E * x**2 + sympy.sqrt(2) * x * y - sympy.Float(1 / 3) * y**2 - (x - z) ** 2 / sympy.pi,
            sum((i + 1) * symbol * x * y for i, symbol in enumerate(odd)) * sympy.pi,
            indexed[10] * indexed[1, 2] - sympy.Rational(2, 7) * indexed[2] ** 2,
        ]:
            tensor = srank.Tensor(expression)
            point = np.random.default_rng(0).uniform(1, 2, tensor.n)
            symbols = expression.atoms(sympy.Indexed) or expression.free_symbols
            exact = expression.xreplace({symbol: point[tensor.variables.index(str(symbol))] for symbol in symbols})
            self.assert_close(tensor(point), float(exact), 1e-14)
        self.assertEqual(array_of(sympy.Float(0.1 + 0.2) * x)[0], 0.1 + 0.2)

    def test_the_order_of_the_variables(self):
        x2, x10 = sympy.symbols("x2 x10")
        self.assertEqual(srank.Tensor(x10 * x2).variables, ["x2", "x10"])
        self.assertEqual(srank.Tensor(x**2 + y, homogenize=True).variables, ["x", "y", "h"])
        self.assertEqual(list(array_of(sympy.Poly(sympy.pi * x + 2 * y, y, x))), [2, np.pi])
        self.assertEqual(list(array_of(x + 2 * y, variables=[z, y, x])), [0, 2, 1])
        with self.assertWarnsRegex(UserWarning, "only its distance"):
            self.assertEqual(srank.verify(sympy.Poly(x**2 + 3 * y**2, y, x), x**2, 5).error.value, 3)

    def test_powers_are_not_expanded(self):
        self.assertEqual(srank.Tensor(sum(sympy.symbols("x:200")) ** 20).terms().rank, 1)

    def test_what_is_no_polynomial_is_refused(self):
        twin = sympy.Symbol("x", real=True)
        for expression in (sympy.I * x, sympy.oo * x, sympy.sin(x), x / y, x * twin, sympy.Poly(x * z, x)):
            self.assert_refused(lambda: srank.norm(expression), "expression")
        self.assert_refused(lambda: srank.norm(x * y, variables=[x]), "must list y")


class Tensors(Case):
    def test_against_the_full_array(self):
        rng = np.random.default_rng(1)
        weights, vectors, dense = rng.standard_normal(3), rng.standard_normal((4, 3)), gaussian(4, 3)
        tensor = (
            srank.Tensor.from_powers(3, weights, vectors)
            - np.float64(2) * srank.Tensor.from_sparse(4, [[2, 0], [1, 1], [0, 3]], [5, 6])
            + srank.Tensor.from_entries(4, 3, packed(dense))
        )
        array = powers(weights, vectors.T, 3) - 2 * adjacency(4, [(1, 2, 3), (1, 2, 4)], [5, 6]) + dense
        for other in (tensor, pickle.loads(pickle.dumps(tensor))):
            self.assert_close(other.to_array(), array)
        self.assert_close(tensor.values(vectors), values_at(array, vectors.T))
        self.assert_close(tensor.evaluate(vectors)[1], 3 * np.einsum("ijk,jp,kp->ip", array, vectors, vectors))
        self.assert_close(tensor.trace().to_array(), np.einsum("iik", array))
        self.assert_close(tensor.spectrum()[0], np.linalg.svd(array.reshape(4, 16))[1])
        self.assert_close(tensor.substituted(vectors)(weights), tensor(vectors @ weights))
        self.assert_inside(vars(tensor.hs_bounds()), np.linalg.norm(array), 1e-13)
        for ending in ("npy", "npz", "json", "tns", "txt"):
            srank.write(tensor, f"tensor.{ending}")
            self.assert_close(srank.read(f"tensor.{ending}").to_array(), array)

    def test_huge_tensors_are_never_expanded(self):
        n = 100_000
        spike = srank.Tensor.from_powers(6, [3], np.eye(n, 1))
        sparse = srank.Tensor.from_sparse(n, np.full((6, 1), n - 1), [4])
        both = pickle.loads(pickle.dumps(spike + sparse))
        self.assertAlmostEqual(srank.norm(both).value, 5)
        self.assertEqual(srank.approximate(srank.Tensor.from_powers(9, [3, 1], np.eye(900, 2)), 1.5).rank, 1)
        self.assert_refused(both.to_array, "cannot fit in memory")

    def test_a_pickle_keeps_what_rounding_has_lost(self):
        with self.assertWarnsRegex(UserWarning, "known only to within"):
            tensor = srank.Tensor("(0.1 + 1e15)*x*y - 1e15*x*y")
        with self.assertWarnsRegex(UserWarning, "known only to within"):
            self.assert_inside(srank.norm(pickle.loads(pickle.dumps(tensor))).to_dict(), 0.1 / np.sqrt(2))

    def test_wrong_shapes_are_refused(self):
        tensor = srank.Tensor("x*y*z")
        for call, expected in [
            (lambda: srank.Tensor.from_sparse(3, np.nonzero(tensor.to_array()), np.ones(6)), "occur twice"),
            (lambda: srank.Tensor.from_sparse(3, [[2**32]], [1]), "outside 0 to 2"),
            (lambda: srank.Tensor.from_sparse(3, [[0.5]], [1]), "whole"),
            (lambda: srank.Tensor.from_powers(3, [1, 2], np.ones((2, 3))), "2 weights but 3 vectors"),
            (lambda: srank.Tensor.from_entries(2, 2, [1, 2]), "3"),
            (lambda: tensor.values(np.ones((5, 3))), "each point is a column"),
            (lambda: tensor.flattening(4), "k must be"),
            (lambda: tensor + srank.Tensor("x*y"), "cannot add"),
            (lambda: srank.norm(srank.Tensor("x*y").trace()), "at least 1"),
            (lambda: srank.moment(tensor, 3), "not a table"),
        ]:
            self.assert_refused(call, expected)


if __name__ == "__main__":
    unittest.main()
