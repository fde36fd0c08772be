"""A table gives one tensor, or one question, as a file and as a frame."""
import pickle
import re
import unittest
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd

from package import Case, srank, without_time
from support import DATA, ROUNDS, WINE, adjacency, gaussian, moment, packed

NAMED = DATA / "named"


def outcome(source, options):
    """The tensor with its variables, or the options that the question names."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tensor = srank.Tensor(source, **options)
        except ValueError as error:
            message = str(error).partition("--columns")[0]  # what follows counts the index among a file's columns
            return re.findall(r"--[a-z-]+(?: [\w,]+)?", message)
    return tensor.to_array().tolist(), tensor.variables


def draw_samples(random):
    rows, width = random.choice([6, 30, 260]), random.integers(2, 5)
    frame = pd.DataFrame(random.standard_normal((rows, width)).round(random.integers(2, 17)), columns=[*"pqrs"[:width]])
    options = {random.choice(["moment", "cumulant"]): 3, "whiten": random.random() < 0.3}
    extras = {
        "count": random.poisson(20, rows),
        "flag": np.arange(rows) % 3 == 0,
        "grade": pd.Categorical(np.arange(rows) % 4),
        "town": random.choice(["Ely, UK", "# 1", "Rome"], rows),
        "day": pd.date_range("2020-01-01", periods=rows),
        "id": np.arange(rows),
        "rest": -frame.sum(axis=1).round(2),
        "typed": random.standard_normal(rows).astype(str),
    }
    frame = frame.assign(**{name: column for name, column in extras.items() if random.random() < 0.15})
    if random.random() < 0.3:
        frame.iloc[random.integers(rows), 1] = np.nan
        options["missing"] = random.choice(["refuse", "drop", "mean"])
    if random.random() < 0.3:
        frame = pd.concat([frame, frame.sum(numeric_only=True).to_frame("Total").T])
        options["footer"] = random.choice(["auto", "0", "1"])
    if random.random() < 0.5:
        options["drop_columns"] = [name for name in frame if name in ("town", "day", "id")]
    return frame, options


def draw_edges(random):
    names = [["source", "target"], ["a", "b", "c"]][random.integers(2)]
    vertices = [np.arange(9), np.array([f"tree {k}" for k in range(9)])][random.integers(2)]
    edges = [np.sort(random.choice(9, len(names), replace=False)) for _ in range(random.choice([4, 12, 300]))]
    frame = pd.DataFrame(vertices[np.array(edges)], columns=names)
    weights = random.integers(1, 9, len(frame))
    extras = {"Type": "Undirected", "weight": weights, "capacity": weights, "score": weights / 2}
    frame = frame.assign(**{name: column for name, column in extras.items() if random.random() < 0.3})
    options = {"format": "edges"}
    if random.random() < 0.4:
        frame.iloc[-2, -1] = None
        options["missing"] = random.choice(["refuse", "drop"])
    if random.random() < 0.3:
        options["order"] = len(names)
    if random.random() < 0.2:
        options["columns"] = names
    return frame, options


def draw_entries(random):
    kind = random.integers(4)
    array = gaussian(3, [2, 3, 4, 4][kind], random.integers(1000))
    pairs = [first + second for first in "xyz" for second in "xyz"]
    if kind == 3:
        names = sorted({"".join(sorted(first + second)) for first in pairs for second in pairs})
        frame = pd.DataFrame([packed(array)], columns=["W" + name for name in names])
    else:
        sides = [[*"xyz"], [*"xyz"], pairs][kind], [[*"xyz"], pairs, pairs][kind]
        frame = pd.DataFrame(array.reshape(len(sides[0]), -1), *sides)
    told = {"format": ["matrix", "comoment", "comoment", "packed"][kind], "order": array.ndim}
    return frame[random.permutation(frame.columns)], told if random.random() < 0.7 else {}


class AsItsFile(Case):
    def test_random_tables(self):
        random = np.random.default_rng(0)
        for draw in draw_samples, draw_edges, draw_entries:
            kinds = set()
            for _ in range(100 * ROUNDS):
                frame, options = draw(random)
                frame.to_csv("t.csv", index=frame.index.dtype == object)
                # A frame knows its header, which a file of names alone does not show.
                expected = outcome("t.csv", {**options, "header": True if draw is draw_edges else None})
                self.assertEqual(outcome(frame, options), expected, (options, list(frame)))
                kinds.add(type(expected))
            self.assertEqual(kinds, {list, tuple})

    def test_tables_that_were_misread(self):
        edges = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [3, 4]})
        self.assert_close(outcome(edges, {"format": "edges"})[0], adjacency(3, [(1, 2), (2, 3)], [3, 4]))
        self.assert_refused(lambda: srank.norm(edges.set_index("source"), format="edges"), "reset_index")
        totalled = pd.DataFrame({"a": [1.5, 2.5, 7], "b": [3, 1, 9]}, ["x", "y", "Total"])
        self.assert_refused(lambda: srank.moment(totalled, 2), "row 3", "--footer 1")
        kurtosis = pd.read_csv(NAMED / "cokurtosis.csv", index_col=0)
        self.assert_refused(lambda: srank.norm(kurtosis), "--format comoment --order 4", "--format matrix")
        self.assertAlmostEqual(srank.norm(kurtosis, format="comoment", order=4).value, 3.389514, 6)
        self.assertAlmostEqual(srank.norm(pd.read_csv(NAMED / "named-entries.csv").iloc[0], order=4).value, 2.150683, 6)

    def test_a_symmetric_frame_needs_no_format(self):
        for frame in (pd.DataFrame([[2, 1], [1, 3]], columns=["a", "b"]), pd.read_csv(WINE).iloc[:, :4].cov()):
            self.assert_close(srank.Tensor(frame).to_array(), frame.to_numpy())

    def test_tables_of_other_libraries_keep_their_names(self):
        frame = pd.read_csv(WINE)
        options = {"moment": 2, "columns": ["hue", "ash"]}
        for table in (SimpleNamespace(__dataframe__=frame.__dataframe__), frame.to_records(index=False)):
            self.assertEqual(outcome(table, options), outcome(frame, options))

    def test_a_table_that_offers_only_arrow(self):
        self.source("mock/pyarrow.py", "class Table: pass\ndef table(value): return value.__arrow_c_stream__()")
        script = """
            import types, pandas, srank
            frame = pandas.DataFrame({"a": [1, 3], "b": [2, 7]})
            import sys; sys.path.insert(0, "mock"); sys.modules.pop("pyarrow", None)
            print(srank.moment(types.SimpleNamespace(__arrow_c_stream__=lambda: frame), 1).variables)
        """
        self.assertEqual(self.python(script).stdout, "['a', 'b']\n")


class Frames(Case):
    def test_a_frame_gives_the_record_of_its_file(self):
        frame = pd.read_csv(WINE, float_precision="round_trip")
        record = self.json("approx", WINE, "--rank", 2, "--cumulant", 3, "--whiten", "--drop-columns", "ash,hue")
        options = {"whiten": True, "drop_columns": ["ash", "hue"]}
        for fit in (
            srank.approximate(frame, rank=2, cumulant=3, **options),
            srank.approximate(srank.cumulant(frame, 3, **options), rank=2),
        ):
            self.assertEqual(without_time(fit.to_dict()), without_time(record))
            np.testing.assert_array_equal(fit.directions.T, record["directions"])

    def test_the_whitening_matrix(self):
        samples = np.random.default_rng(0).laplace(size=(50, 3)) @ np.triu(np.ones((3, 3)))
        for scales in (1, [1e-9, 1, 1e9]):
            centred = (samples - samples.mean(0)) * scales
            for options in ({"whiten": True}, {"standardize": True}, {"whiten": True, "standardize": True}):
                tensor = pickle.loads(pickle.dumps(srank.moment(samples * scales, 3, **options)))
                self.assert_close(tensor.to_array(), moment(centred @ tensor.whitening.T, 3), 1e-11)
        self.assertIsNone(srank.moment(samples, 3).whitening)

    def test_columns_of_every_type(self):
        frame = pd.DataFrame(
            {
                "a, b": pd.array([2, None, 7, 5], "Int64"),
                "flag": [True, False, False, True],
                "small": np.float32([0.1, 0.2, 0.4, 0.3]),
                "name": list("wxyz"),
                "class": pd.Categorical([1, 2, 1, 2]),
                "day": pd.date_range("2020-01-01", periods=4),
            },
            index=[10, 20, 30, 40],
        )
        self.assert_refused(lambda: srank.moment(frame, 3), '"name"', "--drop-columns name,day")
        self.assert_refused(lambda: srank.norm(frame), "--moment")
        self.assert_refused(lambda: srank.moment(frame, 3, columns=["a, b"]), "row 2", "--missing")
        with self.assertWarnsRegex(UserWarning, "dropped 1"):
            tensor = srank.moment(frame, 3, drop_columns=["name", "class", "day"], missing="drop")
        self.assertEqual(tensor.variables, ["a, b", "flag", "small"])
        self.assert_close(tensor.to_array(), moment(frame.iloc[[0, 2, 3], :3].to_numpy(float), 3))

    def test_a_number_that_is_a_name_and_a_position_is_refused(self):
        self.assert_refused(lambda: srank.moment(pd.DataFrame(np.eye(3)), 2, columns=[1]), "position:1")


if __name__ == "__main__":
    unittest.main()
