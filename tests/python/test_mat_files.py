"""MATLAB's files: by way of SciPy, damaged, and from several threads."""
import io
import struct
import unittest
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.io

from package import Case, srank
from support import DATA, gaussian

ARRAY = gaussian(12, 3)
HEADER_SIZE = 128


def mat_bytes(**options):
    file = io.BytesIO()
    scipy.io.savemat(file, {"A": ARRAY}, **options)
    return file.getvalue()


def damaged_files():
    """Each lacks numbers, under outer tags that agree with its length."""
    plain = mat_bytes()
    header, element = plain[:HEADER_SIZE], plain[HEADER_SIZE:]

    def tagged(kind, data):
        return header + struct.pack("=II", kind, len(data)) + data

    for lacking in 8, 800, 8000:
        yield tagged(14, element[8:-lacking])
        yield tagged(15, zlib.compress(element[:-lacking]))
        yield tagged(15, zlib.compress(element)[: -lacking // 4 - 8])


class MatFiles(Case):
    def test_arrays_from_scipy_and_in_either_byte_order(self):
        loaded = scipy.io.loadmat(io.BytesIO(mat_bytes()))["A"]
        vector = scipy.io.loadmat(io.BytesIO(mat_bytes()))["A"][:, 0, 0]
        for array in loaded, loaded.T, vector, ARRAY.astype(">f8"), ARRAY.astype(np.dtype(float).newbyteorder("<")):
            self.assertAlmostEqual(srank.norm(array).value, np.linalg.norm(array))

    def test_damaged_files_are_refused_also_among_other_threads(self):
        def outcome(file):
            try:
                return round(srank.norm(file).value, 9)
            except ValueError as error:
                return "damaged" if "damaged" in str(error) else error

        expected = {self.write(f"{number}.mat", data): "damaged" for number, data in enumerate(damaged_files())}
        expected[self.write("whole.mat", mat_bytes(do_compression=True))] = round(np.linalg.norm(ARRAY), 9)
        for file in (DATA / "good").glob("*.mat"):
            expected[file] = round(np.linalg.norm(np.load(DATA / "cases/kofidis-regalia.npy")), 9)
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(outcome, list(expected) * 20)), list(expected.values()) * 20)


if __name__ == "__main__":
    unittest.main()
