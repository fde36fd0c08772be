"""Ordinary files that are easy to read wrongly, and lines of numbers that could be several things."""
import gzip
import itertools
import unittest

import numpy as np

from support import DATA, KOFIDIS, Case, adjacency, gaussian, lines_of, moment, packed

MISREAD = DATA / "misread"
SKEWNESS = ["--moment", 3, "--standardize"]


class Samples(Case):
    def assert_norm(self, name, words, value):
        self.assertAlmostEqual(self.json("norm", MISREAD / name, *words)["value"], value, delta=1e-6)

    def test_those_with_one_reading(self):
        for name, words, value in [
            ("matrix-market.mtx", [], 3),
            ("octave-text.mat", [], 1.732051),
            ("zip64.npz", [], 3.257833),
            ("scipy-sparse.npz", [], 5.567764),
            ("round-index.txt", [], 1.414214),
            ("float32-literal.txt", [], 2.915476),
            ("julia-juxtaposed.txt", ["--variables", "x,y"], 2.081666),
            ("filtered-index.csv", SKEWNESS, 2.320242),
            ("pandas-default.csv", SKEWNESS, 2.320242),
            ("pandas-default.csv", [*SKEWNESS, "--drop-columns", 1], 2.320242),
            ("late-starters.csv", ["--moment", 3, "--columns", 2], 250.925),
        ]:
            with self.subTest(name=name):
                self.assert_norm(name, words, value)

    def test_those_with_two(self):
        for name, words, meant, other, value in [
            ("plain-matrix.txt", [], "--format matrix", "--format frostt", 6.164414),
            ("edge-list.txt", [], "--format edges", "--format frostt", 4.242641),
            ("edge-list.txt", ["--fill-permutations"], "--format edges", "--format frostt", 4.242641),
            ("coskewness.csv", [], "--format comoment", "--moment", 4),
            ("toolbox-matrix.tns", ["--moment", 2], "--format toolbox-columns", "--format toolbox-rows", 26.677081),
            ("numeric-header.csv", SKEWNESS, "--header yes", "--header no", 2.213382),
            ("total-row.csv", [*SKEWNESS, "--drop-columns", "k"], "--footer 1", "--footer 0", 1.487173),
        ]:
            with self.subTest(name=name):
                self.refused(["norm", MISREAD / name, *words], name, meant, other)
                self.assert_norm(name, words + meant.split(), value)
        self.assertEqual(self.read(MISREAD / "edge-list.txt", "--format", "edges").shape, (4, 4, 4))
        self.assertEqual(self.read(MISREAD / "coskewness.csv", "--format", "comoment").shape, (2, 2, 2))

    def test_singular_s_short_form_gets_a_note(self):
        self.assertRegex(self.srank("norm", MISREAD / "singular-short.txt").stderr, "--format singular.*d = 3")
        self.assertEqual(self.json("norm", MISREAD / "singular-short.txt", "--format", "singular")["d"], 3)

    def test_those_that_are_refused(self):
        self.refused(["norm", MISREAD / "nan-coefficient.txt"], "NaN", "not finite")
        self.refused(["norm", MISREAD / "macaulay2-screen.txt"], "raised exponents", "toString")
        self.refused(["run", MISREAD / "deep.yaml"], "limit of 32")
        message = self.srank("run", MISREAD / "shift-jis.yaml", status=2).stderr
        self.assertIn("save it as UTF-8", message)
        self.assertNotIn("--encoding", message)


class LinesOfNumbers(Case):
    def test_a_plain_sparse_list_needs_no_ending(self):
        triangles = adjacency(6, [(2, 3, 4), (3, 5, 6)])
        for array, value in itertools.product((triangles, np.eye(3)), (1, 9, 2.5)):
            rows = [[*(at + 1), value] for at in np.argwhere(array)]
            self.assert_close(self.read(self.write("f.txt", lines_of(rows))), value * array)
        self.assert_close(self.read(self.write("f.txt", "2 3 4 1\n3 5 6 1"), "--fill-permutations"), triangles)
        self.refused(["norm", self.write("f.txt", "1 1 0.5\n2 2 0.5\n3 3\n4 4 1.5")], ":3:", "2 indices")

    def test_the_ending_tns_settles_it(self):
        for name, pack in [("f.tns", bytes), ("F.TNS.gz", gzip.compress)]:
            self.assert_close(self.read(self.write(name, pack(b"1 2\n2 1\n"))), [2, 1])

    def test_no_other_lines_pass_for_a_sparse_list(self):
        for rows in [
            [[1, 2], [2, 1]],
            [[1, 0.5], [2, 0.7], [3, 0.9]],
            np.eye(4, dtype=int),
            [[1, 1, 1], [1, 1, 1], [1, 1, 1]],
            [[1, 0, 0], [0, 1, 0], [1, 1, 0], [2, 0, 0]],
            itertools.permutations([1, 2, 3]),
            [[1, 1, 1, 1], [1, 1, 1, 1]],
        ]:
            self.refused(["norm", self.write("f.txt", lines_of(rows))], "--format frostt", "--moment")

    def test_a_large_file_gets_the_same_offers(self):
        for rows, *expected in [
            (gaussian(300, 2), "(n = 300, d = 2): --format matrix"),
            (gaussian(45, 3).reshape(-1, 45), "(n = 45, d = 3): --format comoment"),
            (np.random.default_rng(0).integers(1, 10**6, (60_000, 3)), "(d = 3): --format edges"),
        ]:
            file = self.write("f.txt", lines_of(rows))
            self.assertGreater(file.stat().st_size, 1_100_000)
            self.refused(["norm", file], *expected, "--moment")

    def test_edge_lists(self):
        edges = [(1, 2, 3), (4, 2, 1), (2, 3, 5)]
        plain, weighted = adjacency(5, edges), adjacency(5, edges, [2, 0.5, -3])
        for text, expected in [
            (lines_of(edges, ","), plain),
            ("% sym\n# 3 edges\n" + lines_of(np.subtract(edges, 1), "\t"), plain),
            (lines_of([*edges, (3, 2, 1), (1, 2, 3)]), plain),
            ("u;v;x\n" + lines_of(edges, ";"), plain),
            ("ann bo cy\ndi bo ann\nbo cy ed\n", plain),
            ("1 2 3 2\n4 2 1 0.5\n2 3 5 -3 # a comment\n", weighted),
            ("1 2 3 1.5\n1 2 3 0.5\n4 2 1 0.5\n1 2 4 0.5\n2 3 5 -3\n", weighted),
            ("Ann B\tbo\tcy\t2\ndi\tbo\tAnn B\t0.5\nbo\tcy\ted\t-3\n", weighted),
            ("source,target,weight\n1,2,3\n2,2,4\n", adjacency(2, [(1, 2), (2, 2)], [3, 4])),
            ("1 2 {}\n2 3 {}\n", adjacency(3, [(1, 2), (2, 3)])),
        ]:
            with self.subTest(text=text):
                self.assert_close(self.read(self.write("f.txt", text), "--format", "edges"), expected)
        self.assert_close(self.read(self.write("f.npy", np.array(edges)), "--format", "edges"), plain)
        self.assertEqual(self.read("f.npy", "--format", "edges", "--size", 7).shape, (7, 7, 7))
        for text, *expected in [
            ("1 2 3\n1 2.5 3", ":2:", '"2.5"'),
            ("1 2\n2 x", ":2:", '"x"'),
            ("a b 1\nb c", ":2:", "no weight"),
            ("1 2 {'weight': 4}", "write_weighted_edgelist"),
            ("1 2 0.5\n2 1 1.5", "differ by 1"),
            ("1 999999999\n1 2\n999999999 1", "100000000"),
            (" ".join(["1"] * 500), "limit of 400"),
        ]:
            self.refused(["norm", self.write("f.txt", text), "--format", "edges"], *expected)

    def test_a_number_past_the_order_is_a_weight_with_a_note(self):
        words = [self.write("f.txt", "1 2 3 7\n1 2 4 5"), "--format", "edges", "--order", 3]
        self.assert_close(self.read(*words), adjacency(4, [(1, 2, 3), (1, 2, 4)], [7, 5]))
        self.assertIn("its weight", self.srank("norm", *words).stderr)

    def test_unfolded_and_packed_tensors(self):
        for n, d in [(1, 3), (2, 3), (3, 4), (4, 3), (2, 6), (5, 2)]:
            array = gaussian(n, d)
            order = ["--order", d] if n == 1 else []
            for matrix in (array.reshape(n, -1), array.reshape(-1, n)):
                for file in (self.write("f.npy", matrix), self.write("f.csv", lines_of(matrix, ","))):
                    self.assert_close(self.read(file, "--format", "comoment", *order), array)
            for vector in (packed(array)[None, :], packed(array)[:, None]):
                self.write("f.txt", lines_of(vector))
                self.assert_close(self.read("f.txt", "--format", "packed", "--order", d), array)
            self.assert_close(self.read(self.write("f.npy", packed(array)), "--order", d), array)
        self.refused(["norm", self.write("f.npy", np.ones(11)), "--order", 3], "order 3 has 11")
        self.refused(["norm", self.write("f.npy", np.ones((3, 8))), "--format", "comoment"], "3×8")

    def test_a_matrix_is_as_symmetric_as_its_digits(self):
        self.write("f.txt", "1.000000;0,333333\n0,333334;2".replace(".", ","))
        self.assert_close(self.read("f.txt", "--format", "matrix"), [[1, 1 / 3], [1 / 3, 2]], 1e-6)
        self.refused(["norm", self.write("f.txt", "1 0.3\n0.4 2"), "--format", "matrix"], "not symmetric")
        self.refused(["norm", self.write("f.txt", "1\n0.4 2"), "--format", "matrix"], ":2:", "2 numbers")

    def test_a_matrix_loses_no_number_to_its_labels(self):
        for text in ("covariance\n1 2\n2 5", '"V1" "V2"\n"1" 1 2\n"2" 2 5', ",0,1\n0,1,2\n1,2,5", "p 1 2\nq 2 5"):
            self.assert_close(self.read(self.write("f.txt", text), "--format", "matrix"), [[1, 2], [2, 5]])
        self.refused(["norm", self.write("f.txt", "NaN\n2\n5"), "--format", "matrix"], ":1:", "NaN")

    def test_a_constant_among_numbers_is_no_comment(self):
        for text, format in [("%pi 1\n1 2", "matrix"), ("1 %e\n%e 1", "matrix"), ("1 2 %pi", "edges")]:
            self.refused(["norm", self.write("f.txt", text), "--format", format], "f.txt")
        self.write("f.txt", "%gamma 0.5\n%e = 2\n3 1 %i think\n1 4")
        self.assert_close(self.read("f.txt", "--format", "matrix"), [[3, 1], [1, 4]])

    def test_a_toolbox_matrix_as_each_program_writes_it(self):
        samples = np.array([[1, 3], [-1, 2], [5, 7.5]])
        pyttb = self.write("f.tns", "matrix\n2\n3 2\n" + lines_of(samples.reshape(-1, 1)))
        self.assert_close(self.read(pyttb, "--moment", 2), moment(samples, 2))
        row_by_row = self.write("f.tns", "matrix\n2 \n3 2 \n" + lines_of(samples))
        self.assert_close(self.read(row_by_row, "--moment", 2), moment(samples, 2))
        self.assert_close(self.read(self.write("f.tns", "matrix\n2 \n2 2 \n1\n2\n2\n5")), [[1, 2], [2, 5]])

    def test_an_option_is_never_passed_over(self):
        self.refused(["norm", MISREAD / "matrix-market.mtx", "--format", "frostt"], "not in the format frostt")
        self.refused(["norm", DATA / "format-1/powers.npz", "--format", "comoment"], "not in the format")
        self.refused(["norm", KOFIDIS, "--order", 3], "order 4, not 3")
        self.refused(["norm", KOFIDIS, "--format", "edges", "--moment", 2], "a tensor already")

    def test_standard_input(self):
        for file in (DATA / "good").iterdir():
            with open(file, "rb") as stream:
                self.srank("convert", "-", "out.npy", stdin=stream)
            self.assert_close(np.load(self.dir / "out.npy"), np.load(KOFIDIS), 1e-7)
        self.srank("verify", "--poly", "x^2", "-", "--epsilon", 0.2, input="1.1*(x)^2")
        self.refused(["norm", "-"], "standard input: is empty", input="")
        self.refused(["verify", "-", "-", "--epsilon", 1], "only one", input="x^2")


if __name__ == "__main__":
    unittest.main()
