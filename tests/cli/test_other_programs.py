"""Files that SciPy, NumPy, pandas and Octave write, against the arrays that those programs hold."""
import itertools
import unittest
import unittest.mock
import zipfile

import numpy as np
import pandas
import scipy.io
import scipy.sparse

from support import DATA, Case, adjacency, gaussian, moment

RANDOM = np.random.default_rng(0)
HALF = np.round(9 * RANDOM.standard_normal((6, 6)), 4) * (RANDOM.random((6, 6)) < 0.3)
MATRIX = HALF + HALF.T
SAMPLES = RANDOM.standard_normal((30, 4))
CUBE = gaussian(3, 3)


class SciPy(Case):
    def test_matrix_market(self):
        for wrap, symmetry, field in itertools.product(
            (np.array, scipy.sparse.coo_matrix), ("general", "symmetric"), ("real", "integer", "pattern")
        ):
            if field == "pattern" and wrap is np.array:
                continue
            with self.subTest(wrap=wrap, symmetry=symmetry, field=field):
                matrix = wrap(MATRIX.astype(int) if field == "integer" else MATRIX)
                scipy.io.mmwrite(self.dir / "f.mtx", matrix, "a\ncomment", field, symmetry=symmetry)
                held = scipy.sparse.coo_matrix(scipy.io.mmread(self.dir / "f.mtx")).toarray()
                self.assert_close(self.read("f.mtx"), held, 0)

    def test_matrix_market_of_other_shapes(self):
        for wrap in (np.array, scipy.sparse.coo_matrix):
            for matrix, words, expected in [
                (SAMPLES, ["--moment", 3], moment(SAMPLES, 3)),
                (SAMPLES[:, :1], [], SAMPLES[:, 0]),
                (CUBE.reshape(3, 9), ["--format", "comoment"], CUBE),
            ]:
                scipy.io.mmwrite(self.dir / "f.mtx", wrap(matrix))
                self.assert_close(self.read("f.mtx", *words), expected)
            for matrix, cause in [(HALF - HALF.T, "skew"), (1j * MATRIX, "complex"), (HALF, "not symmetric")]:
                scipy.io.mmwrite(self.dir / "f.mtx", wrap(matrix))
                self.refused(["norm", "f.mtx"], cause)

    def test_damaged_matrix_market(self):
        for rest, *expected in [
            ("coordinate real general\n2 2 2\n1 1 1", "2 entries are declared"),
            ("coordinate real general\n2 2 1\n3 1 1", ":3:", "from 1 to 2"),
            ("coordinate real general\n2 2 1\n0 1 1", ":3:", "from 1 to 2"),
            ("coordinate pattern general\n2 2 1\n1 1 5", ":3:", "no value"),
            ("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "one triangle"),
            ("coordinate real\n2 2 0", ":1:", "symmetry"),
            ("array real general\n2 2\n1\n2\n2\n1\n7", ":7:", "more than"),
            ("array real symmetric\n9999 9999\n1", "too short"),
        ]:
            self.refused(["norm", self.write("f.mtx", "%%MatrixMarket matrix " + rest)], *expected)

    def test_sparse_archives(self):
        def blocks(matrix):
            return scipy.sparse.bsr_matrix(matrix, blocksize=(3, 1 if matrix.shape[1] == 4 else 3))

        layouts = [getattr(scipy.sparse, f"{name}_matrix") for name in ("csr", "csc", "coo", "dia")] + [blocks]
        for layout, (matrix, words, expected) in itertools.product(
            layouts,
            [
                (MATRIX, [], MATRIX),
                (MATRIX != 0, [], 1.0 * (MATRIX != 0)),
                (np.triu(MATRIX), ["--fill-permutations"], MATRIX),
                (SAMPLES, ["--moment", 2], moment(SAMPLES, 2)),
                (CUBE.reshape(3, 9), ["--format", "comoment"], CUBE),
            ],
        ):
            scipy.sparse.save_npz(self.dir / "f.npz", layout(matrix), compressed=bool(words))
            self.assert_close(self.read("f.npz", *words), expected)

    def test_sparse_archives_by_their_arrays(self):
        where = np.argwhere(CUBE).T
        np.savez(self.dir / "f.npz", format="coo", shape=CUBE.shape, coords=where, data=CUBE[tuple(where)])
        self.assert_close(self.read("f.npz"), CUBE)
        self.refused(["norm", "f.npz", "--moment", 2], "not a table")
        good = {"format": b"csr", "shape": [2, 2], "indptr": [0, 1, 2], "indices": [0, 1], "data": [1.0, 2.0]}
        for change, cause in [
            ({"indptr": [0, 2, 1]}, "indptr"),
            ({"indptr": [0, 1, 3]}, "indptr"),
            ({"indices": [0, 2]}, "indices"),
            ({"data": [1.0]}, "indices"),
            ({"data": [1.0, np.nan]}, "(1, 1) is NaN"),
            ({"format": b"lil"}, "lil"),
        ]:
            np.savez(self.dir / "f.npz", **{**good, **change})
            self.refused(["norm", "f.npz"], cause)

    def test_a_repeated_truth_value_counts_once(self):
        for kind in (bool, int):
            places = [0, 0, 0, 1, 1, 1], [1, 1, 1, 0, 0, 1]
            matrix = scipy.sparse.coo_matrix((np.array([1, 0, 1, 1, 1, 1], kind), places))
            scipy.sparse.save_npz(self.dir / "f.npz", matrix)
            self.assert_close(self.read("f.npz"), matrix.toarray())

    def test_a_large_sparse_matrix_stays_sparse(self):
        matrix = scipy.sparse.coo_matrix(([3.0, 3.0], ([5, 9_999_999], [9_999_999, 5])))
        scipy.sparse.save_npz(self.dir / "f.npz", matrix)
        scipy.io.mmwrite(self.dir / "f.mtx", matrix)
        for name in ("f.npz", "f.mtx"):
            self.assert_inside(self.json("norm", name), 18**0.5)


class NumPy(Case):
    def test_the_form_of_archives_above_2_gib(self):
        for save in (np.savez, np.savez_compressed):
            with unittest.mock.patch.object(zipfile, "ZIP64_LIMIT", 100):
                save(self.dir / "f.npz", first=SAMPLES, second=CUBE)
            self.assertIn(b"PK\6\6", (self.dir / "f.npz").read_bytes())
            self.assert_close(self.read("f.npz", "--array", "second"), CUBE)

    def test_a_changed_byte_is_noticed(self):
        np.savez(self.dir / "f.npz", CUBE)
        content = (self.dir / "f.npz").read_bytes().replace(CUBE[0, 0, 0].tobytes(), np.float64(1).tobytes())
        self.refused(["norm", self.write("f.npz", content)], "damaged")


class Pandas(Case):
    def test_tables_with_any_index(self):
        days = pandas.date_range("2020-01-30", periods=30)
        for names, sep in itertools.product((list("abcd"), None, [400, 402, 404, 410]), (",", "\t")):
            frame = pandas.DataFrame(SAMPLES, columns=names)
            for variant in [
                frame,
                frame[SAMPLES[:, 0] > 0],
                frame.sample(frac=1, random_state=1),
                frame.set_index(days),
                frame.set_index(days.strftime("%Y%m%d")),
                frame.set_index([np.repeat(["p", "q"], 15), np.arange(30)]),
            ]:
                with self.subTest(names=names, index=variant.index[:2]):
                    variant.to_csv(self.dir / "f.csv", sep=sep)
                    self.assert_close(self.read("f.csv", "--moment", 3), moment(variant.values, 3))

    def test_missing_cells_are_dropped_and_filled_as_pandas_does(self):
        frame = pandas.DataFrame(SAMPLES.copy(), pandas.date_range("2020-01-31", periods=30, freq="7D"), list("abcd"))
        for column, start in enumerate([2, 9, 9, 12]):
            frame.iloc[:start, column] = np.nan
        frame.to_csv(self.dir / "f.csv")
        for way, expected in [("drop", frame.dropna()), ("mean", frame.fillna(frame.mean()))]:
            self.assert_close(self.read("f.csv", "--moment", 3, "--missing", way), moment(expected.values, 3))

    def test_matrices_with_their_names(self):
        for names, index in itertools.product((list("abcd"), None), (True, False)):
            covariance = pandas.DataFrame(SAMPLES, columns=names).cov()
            covariance.to_csv(self.dir / "f.csv", index=index)
            words = [] if names or index else ["--header", "yes"]
            self.assert_close(self.read("f.csv", "--format", "matrix", *words), covariance.values)
        pandas.DataFrame(CUBE.reshape(3, 9), list("xyz")).to_csv(self.dir / "f.csv")
        self.assert_close(self.read("f.csv", "--format", "comoment"), CUBE)
        self.assertEqual(self.json("norm", "f.csv", "--format", "comoment")["variables"], list("xyz"))

    def test_edges(self):
        edges, weights = [(1, 2), (2, 4), (4, 3)], [2, 7, 1]
        for index in (True, False):
            frame = pandas.DataFrame(edges, columns=["source", "target"]).assign(weight=weights)
            frame.to_csv(self.dir / "f.csv", index=index)
            self.assert_close(self.read("f.csv", "--format", "edges"), adjacency(4, edges, weights))


class Octave(Case):
    WORKSPACE = DATA / "octave/workspace.txt"

    def test_every_numeric_type(self):
        held = {name: array for name, array in scipy.io.loadmat(DATA / "octave/arrays.mat").items() if name[0] != "_"}
        special = {
            "column": ([], held["column"][:, 0]),
            "permutation": (["--moment", 3], moment(held["permutation"], 3)),
            "samples": (["--moment", 3, "--missing", "drop"], moment(held["samples"][:-1], 3)),
            "whole_samples": (["--moment", 3], moment(held["whole_samples"], 3)),
            "unfolded": (["--format", "comoment"], held["cube"]),
        }
        self.assertEqual(len(held), 13)
        for name, array in held.items():
            with self.subTest(name=name):
                words, expected = special.get(name, ([], array))
                self.assert_close(self.read(self.WORKSPACE, "--array", name, *words), expected)

    def test_what_is_no_real_array(self):
        causes = {"a_cell": "cell", "a_text": "string", "complex_matrix": "complex", "trap": "no array"}
        for name, cause in causes.items():
            self.refused(["norm", self.WORKSPACE, "--array", name], cause)
        self.refused(["norm", self.WORKSPACE], "a_cell, a_handle, a_struct, a_text, bools, column,")
        self.refused(["norm", self.write("f", b"Octave-1-L\0\1")], "save -v7")

    def test_a_list_with_like_comments_is_no_workspace(self):
        self.assert_close(self.read(self.write("f.tns", "# name: graph\n# type: matrix\n1 1 0.5")), [[0.5]])

    def test_a_damaged_file(self):
        head = "# name: A\n# type: matrix\n# rows: 2\n"
        for rest, *expected in [
            ("# columns: 2\n 1 2\n 2", "file ends"),
            ("# columns: 2\n 1 2\n 2 NaN", ":6:", "finite"),
            (" 1 2\n 2 1", ":1:", "columns"),
            ("# columns: 1\n 1\n 2\n" + head, ":7:", "second time"),
        ]:
            self.refused(["norm", self.write("f.txt", head + rest)], *expected)


if __name__ == "__main__":
    unittest.main()
