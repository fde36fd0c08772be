import gzip
import io
import itertools
import json
import resource
import unittest

import h5py
import numpy as np
import scipy.io
from scipy.io.matlab import MatlabObject

from support import DATA, KOFIDIS, SANITIZED, Case, array_of, gaussian, packed, powers, symmetrized

EXPECTED = np.load(KOFIDIS)
ENDINGS = ["json", "npy", "npz", "mat", "tns", "txt"]


def cap_memory():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def toolbox_object(class_name, **fields):
    record = np.zeros((1, 1), dtype=[(name, object) for name in fields])
    for name, value in fields.items():
        record[name][0, 0] = value
    return MatlabObject(record, class_name)


class Reading(Case):
    def test_every_good_file(self):
        files = sorted((DATA / "good").iterdir())
        self.assertEqual(len(files), 17)
        for file in files:
            with self.subTest(file=file.name):
                nameless = self.write("input", file.read_bytes())
                self.assert_close(self.read(nameless), EXPECTED, 1e-7 if "float32" in file.name else 1e-15)

    def test_every_bad_file(self):
        causes = {
            "not-symmetric.npy": ["[0, 1, 2, 2]", "[0, 2, 1, 2]", "0.5", "--symmetrize"],
            "sorted-indices-only.tns": ["only sorted indices", "--fill-permutations"],
            "nan.npy": ["[0, 1, 2, 2] is NaN"],
            "unequal-sides.npy": ["3×3×4"],
            "complex.npy": ["are complex"],
            "truncated.npy": ["expected 776 bytes"],
            "two-arrays.mat": ["A and B", "--array"],
            "index-past-size.tns": [":6:", "index 3", "size 2"],
            "mixed-degrees.txt": ["2*x*y", "degree 2", "degree 4", "--homogenize"],
            "too-large-to-expand.txt": ["limit is 20000000 terms"],
        }
        for file in (DATA / "bad").iterdir():
            self.refused(["norm", file], file.name, *causes[file.name], preexec_fn=cap_memory)

    def test_the_options_that_the_messages_name(self):
        bad = DATA / "bad"
        self.assert_close(
            self.read(bad / "not-symmetric.npy", "--symmetrize"), symmetrized(np.load(bad / "not-symmetric.npy"))
        )
        self.assert_close(self.read(bad / "sorted-indices-only.tns", "--fill-permutations"), EXPECTED)
        self.assert_close(
            self.read(bad / "two-arrays.mat", "--array", "B"), scipy.io.loadmat(bad / "two-arrays.mat")["B"]
        )

    def test_cut_files_are_refused(self):
        for name in (
            "matlab-array.mat",
            "matlab-symtensor.mat",
            "numpy-compressed.npz",
            "numpy.npy",
            "toolbox-sparse.tns",
        ):
            content = (DATA / "good" / name).read_bytes()
            for size in (0, 9, 100, 140, len(content) // 2, len(content) - 40):
                self.refused(["norm", self.write("cut", content[:size])], "cut", preexec_fn=cap_memory)

    def test_number_types(self):
        array = np.round(3 * gaussian(3, 3))
        for dtype in ("<f2", ">f4", "<i1", ">i2", "<i8", ">u4", "?", np.longdouble):
            typed = (np.abs(array) if dtype == ">u4" else array).astype(dtype)
            self.assert_close(self.read(self.write("f.npy", typed)), typed.astype(float))
        self.refused(["norm", self.write("f.npy", np.array([{}, {}]))], "pickled")

    def test_long_doubles_of_another_processor_are_refused(self):
        x87 = (3 << 62 | 16383 << 64).to_bytes(16, "little")  # 1.5 in both layouts
        binary128 = (1 << 111 | 16383 << 112).to_bytes(16, "little")
        own, foreign = (x87, binary128) if np.finfo(np.longdouble).nmant == 63 else (binary128, x87)
        header = self.write("f.npy", np.zeros(2, np.longdouble)).read_bytes()[:-32]
        self.assert_close(self.read(self.write("f.npy", header + 2 * own)), [1.5, 1.5])
        self.refused(["norm", self.write("f.npy", header + 2 * foreign)], "f.npy", "another kind of processor")

    def test_asymmetry_is_judged_by_the_rounding_of_the_file(self):
        array = EXPECTED.copy()
        array[0, 0, 1, 2] *= 1 + 2e-7
        self.assert_close(self.read(self.write("f.npy", array.astype("f4"))), EXPECTED, 1e-6)
        self.refused(["norm", self.write("f.npy", array)], "--symmetrize")
        self.assert_close(
            self.read(self.write("f.tns", "1 2 0.333333\n2 1 0.333334")), np.array([[0, 1], [1, 0]]) / 3, 1e-6
        )
        self.refused(["norm", self.write("f.tns", "1 2 0.3\n2 1 0.4")], "(1, 2) = 0.3", "(2, 1) = 0.4")

    def test_sparse_lists(self):
        self.assert_close(
            self.read(self.write("f.tns", "1 2 1\n2 1 3\n1 2 2"), "--size", 3), [[0, 3, 0], [3, 0, 0], [0, 0, 0]]
        )
        self.assert_close(self.read(self.write("f.tns", "sptensor\n2\n2 2\n1\n0 0 5")), [[5, 0], [0, 0]])
        self.assert_close(self.read(self.write("f.tns", "1 2 4"), "--symmetrize"), [[0, 2], [2, 0]])
        self.assert_close(self.read(self.write("f.gz", gzip.compress(b"1 1 5"))), [[5]])
        self.refused(["norm", self.write("f.tns", "1 1 2 1\n2 1 1 1")], "(1, 2, 1) = 0", "--fill-permutations")
        self.refused(["norm", self.write("f.tns", "1 2 1\n2 1 2"), "--fill-permutations"], "differ by 1")
        self.refused(["norm", self.write("f.tns", "sptensor\n2\n2 2\n9999999999999\n1 1 5")], "9999999999999 entries")
        self.refused(["norm", self.write("f.tns", "tensor\n3\n9999 9999 9999\n1")], "memory", preexec_fn=cap_memory)

    def test_toolbox_objects(self):
        weights, factor = np.array([[2.0], [-1.0]]), np.array([[1.0, 0.5], [0, 2], [-1, 1]])
        array = powers(weights.ravel(), factor.T, 3)
        cells = np.empty((3, 1), dtype=object)
        cells[0, 0], cells[1, 0], cells[2, 0] = factor, -2 * factor, -0.5 * factor
        size = np.array([[3.0, 3, 3]])
        sorted_entries = packed(array)[:, None]
        for value in [
            toolbox_object("tensor", data=array, size=size),
            toolbox_object("sptensor", subs=np.argwhere(array) + 1.0, vals=array[array != 0][:, None], size=size),
            toolbox_object("ktensor", **{"lambda": weights, "u": cells}),
            toolbox_object("symtensor", val=sorted_entries, m=3, n=3),
            toolbox_object("symktensor", **{"lambda": weights, "u": factor, "m": 3}),
        ]:
            for compressed in (False, True):
                scipy.io.savemat(self.dir / "f.mat", {"X": value}, do_compression=compressed)
                self.assert_close(self.read("f.mat"), array)
        for value in (toolbox_object("ttensor", core=array), {"field": array}):
            scipy.io.savemat(self.dir / "f.mat", {"X": value})
            self.refused(["norm", "f.mat"], "double(full(X))")

    def test_mat_version_7_3(self):
        with h5py.File(self.dir / "f.mat", "w", userblock_size=512) as file:
            file.create_dataset("T", data=EXPECTED, compression="gzip").attrs["MATLAB_class"] = np.bytes_("double")
            file["object"] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4")
            file["object"].attrs["MATLAB_class"] = np.bytes_("tensor")
        with open(self.dir / "f.mat", "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
        self.assert_close(self.read("f.mat", "--array", "T"), EXPECTED)
        self.refused(["norm", "f.mat", "--array", "object"], "double(full(X))")

    def test_bad_json(self):
        good = {"format": 1, "n": 2, "d": 2, "weights": [1], "vectors": [[1, 0]]}
        for change, expected in [
            ({"format": 2}, "newer release"),
            ({"radail": 1}, 'did you mean "radial"'),
            ({"vectors": [[1]]}, "list of 2 numbers"),
            ({"weights": [float("nan")]}, "NaN"),
            ({"weights": ["1"]}, "number should be"),
            ({"d": 3, "radial": 1}, "even order"),
            ({"d": 0}, "from 1"),
        ]:
            self.refused(["norm", self.write("f.json", json.dumps({**good, **change}))], "f.json", expected)
        self.refused(["norm", self.write("f.json", '{"n": 1, "n": 2}')], "duplicate")
        self.refused(["norm", self.write("f.json", '{"n": ' + "[" * 100000)], "nested")


class Writing(Case):
    def test_every_storage_reads_back_from_every_format(self):
        terms = {"format": 1, "n": 3, "d": 4, "weights": [1e-3, -7], "vectors": [[0.6, 0, -0.8], [1, 0, 0]]}
        inputs = [
            KOFIDIS,
            DATA / "good/frostt.tns",
            self.write("powers.json", json.dumps(terms)),
            self.write("radial.json", json.dumps({**terms, "radial": 0.1})),
            self.write("vector.npy", np.arange(3.0)),
            self.write("zero.npy", np.zeros((2, 2, 2))),
            self.write("mixed.txt", "(x + 2y)^3 - x^2*y"),
            self.write("matrix.npy", gaussian(3, 2)),
        ]
        for file, ending in itertools.product(inputs, ENDINGS):
            with self.subTest(file=file.name, ending=ending):
                self.srank("convert", file, f"out.{ending}")
                self.assert_close(self.read(f"out.{ending}"), self.read(file), 4e-16 if ending == "txt" else 0)

    def test_results_open_in_numpy_and_scipy_with_the_very_numbers(self):
        words = ["approx", "--poly", "alpha^2*beta - 3*beta*gamma^2 + gamma^3", "--epsilon", 0.1]
        for ending in ENDINGS + ["ktensor"]:
            record = self.json(*words, "--output", f"out.{ending}")
            self.srank("verify", *words[1:], f"out.{ending}")
        for stored in (np.load(self.dir / "out.npz"), scipy.io.loadmat(self.dir / "out.mat")):
            self.assertEqual(stored["weights"].ravel().tolist(), record["weights"])
            self.assertEqual(stored["factors"].T.tolist(), record["vectors"])
            self.assertEqual((int(stored["order"]), int(stored["format"])), (3, 1))
        self.assert_close(np.load(self.dir / "out.npy"), array_of(record))
        lines = (self.dir / "out.ktensor").read_text().splitlines()
        self.assertEqual(lines[:4] + lines[5:7], ["ktensor", "3", "3 3 3", str(record["rank"]), "matrix", "2"])
        self.assertEqual(np.loadtxt(io.StringIO("\n".join(lines[8:11]))).T.tolist(), record["vectors"])
        self.assertRegex((self.dir / "out.txt").read_text(), r"\*alpha [-+] .*\*beta [-+] .*\*gamma\)\^3")

    def test_a_failed_write_leaves_the_old_file(self):
        for ending in ENDINGS:
            old = self.write(f"out.{ending}", "precious")
            self.refused(
                ["convert", DATA / "cases/wine-4.npy", old],
                old.name,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)),
            )
            self.assertEqual(old.read_text(), "precious")
        self.assertEqual(len(list(self.dir.iterdir())), len(ENDINGS))

    def test_files_of_format_1_still_open(self):
        folder = DATA / "format-1"
        expected = {
            "packed": EXPECTED,
            "sparse": EXPECTED,
            "powers": array_of(json.loads((folder / "powers.json").read_text())),
        }
        files = [file for file in folder.iterdir() if file.is_file()]
        self.assertEqual(len(files), 9)
        for file in files:
            self.assert_close(self.read(file), expected[file.stem])
        for file in (folder / "sweep").iterdir():
            self.write(f"sweep/{file.name}", file.read_bytes())
        self.assertIn("4 runs: 4 ok", self.srank("report", "sweep").stdout)


if __name__ == "__main__":
    unittest.main()
