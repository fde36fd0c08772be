"""The norms entries, points and normal against NumPy: their values, floors, arrays and missing entries."""
import json
import math
import unittest

import numpy as np

from support import (BUILD, ROOT, ROUNDS, Case, array_of, distinct_indices, gaussian, known_entries, lines_of,
                     normal_norm, packed, planted, powers, records_in, values_at)

CUBE = gaussian(3, 3)


def r_norm(numbers, weights, r):
    sizes = np.abs(numbers)
    return (sizes * (weights > 0)).max() if r == math.inf else np.sum(weights * sizes**r) ** (1 / r)


def random_norms(n, d, seed):
    """Each as its name, its parameters and a function of a full array."""
    rng = np.random.default_rng(seed)
    positive = np.exp(gaussian(n, d, seed + 1))
    holed = positive * known_entries(n, d, 0.8, seed)
    holed.flat[0] = 1
    for r in 1, 1.5, 2, 5, math.inf:
        for weights in positive, holed:
            yield "entries", {"r": r, "weights": weights}, lambda g: r_norm(g, weights, r)
        for count in 2, 3 * math.comb(n + d - 1, d):
            points = rng.standard_normal((count, n))
            yield "points", {"r": r, "points": points}, lambda g: r_norm(values_at(g, points), 1 / count, r)
    if n >= d:
        yield "entries", {"keep": "distinct"}, lambda g: np.linalg.norm(g * distinct_indices(n, d))
    for rank in {n, max(n - 1, 1)}:
        factor = rng.integers(1, 3, (n, rank)) + 3.0 * np.eye(n, rank)
        yield "normal", {"covariance": factor @ factor.T}, lambda g: normal_norm(g, factor)


class DataNorms(Case):
    def words(self, name, parameters):
        words = ["--norm", name]
        for key, value in parameters.items():
            words += ["--set", f"norm.{key}={self.write(f'{key}.npy', value) if np.ndim(value) else value}"]
        return words

    def test_values_on_every_storage(self):
        for seed, (n, d) in enumerate([(1, 3), (3, 1), (4, 2), (4, 3), (3, 6)]):
            vectors = np.random.default_rng(seed).standard_normal((2, n))
            terms = {"format": 1, "n": n, "d": d, "weights": [2, -1], "vectors": vectors.tolist()}
            terms["radial"] = 0.5 * (d % 2 == 0)
            sparse = {"format": 1, "n": n, "d": d, "indices": [[n - 1] * d], "values": [3]}
            stored = [
                (self.write("f.npy", gaussian(n, d)), gaussian(n, d)),
                (self.write("powers.json", json.dumps(terms)), array_of(terms)),
                (self.write("sparse.json", json.dumps(sparse)), powers([3], np.eye(n)[-1:], d)),
            ]
            for turn, (name, parameters, norm) in enumerate(random_norms(n, d, seed), seed):
                file, array = stored[turn % len(stored)]
                with self.subTest(n=n, d=d, name=name, parameters=parameters, file=file.name):
                    self.assert_inside(self.json("norm", file, *self.words(name, parameters)), norm(array),
                                       1e-10 * norm(array))

    def test_no_floor_is_above_terms_that_pass(self):
        reached = set()
        for seed in range(2 * ROUNDS):
            n, d, rank = [(4, 4, 3), (6, 3, 2), (3, 5, 2), (6, 2, 3)][seed % 4]
            rest = 1e-3 * gaussian(n, d, seed)
            self.write("f.npy", planted(n, d, rank, True, seed + 1) + rest)
            for name, parameters, norm in random_norms(n, d, seed):
                if name == "normal" and n > 4:
                    continue  # the rule has (d + 1)^n nodes
                words = [*self.words(name, parameters), "--epsilon", 1.000001 * norm(rest), "--prove"]
                with self.subTest(n=n, d=d, name=name, parameters=parameters):
                    found = self.json("approx", "f.npy", *words, "--set", "algorithm.max_rank=1", status=None)
                    self.assertLessEqual(found["rank_lower_bound"], rank)
                    if found["rank_lower_bound"] == rank:
                        reached.add((name, found["rank_lower_bound_method"] == "known-block"))
        self.assertEqual(reached, {("entries", True), ("entries", False), ("points", False), ("normal", False)})

    def test_the_contracts_hold_with_arrays(self):
        for name, parameters, _ in random_norms(3, 3, 0):
            if parameters.get("r") in (None, 1, 5, math.inf):
                self.srank("check-plugin", BUILD / f"lib/srank/plugins/{name}.so", *self.words(name, parameters)[2:])

    def test_normal_is_l2_in_other_variables(self):
        tensor, factor = gaussian(4, 4), np.tril(np.random.default_rng(0).uniform(0.5, 1.5, (4, 4)))
        turned = np.einsum("abcd,ai,bj,ck,dl->ijkl", tensor, *[factor] * 4)
        goal = ["--epsilon", 0.02, "--relative", "--prove"]
        words = self.words("normal", {"covariance": factor @ factor.T})
        own = self.json("approx", self.write("f.npy", tensor), *goal, *words)
        plain = self.json("approx", self.write("g.npy", turned), *goal, "--norm", "l2")
        self.assertEqual([own["rank"], own["rank_lower_bound"]], [plain["rank"], plain["rank_lower_bound"]])
        self.assert_close(own["error"]["value"], normal_norm(tensor - array_of(own), factor), 1e-9)

    def test_the_count_of_algorithm_2_follows_the_largest_power(self):
        """The points hardly see the first axis, and the second term has the norm 1000."""
        terms = {"format": 1, "n": 3, "d": 3, "weights": [1, 1], "vectors": [[1, 0, 0], [0, 1, 0]]}
        words = ["approx", self.write("f.json", json.dumps(terms)), "--epsilon", 500, "--algorithm", "maurey"]
        words += self.words("points", {"points": np.array([[0.1, 10, 0], [0.1, -10, 1]])})
        found = self.json(*words, "--set", "algorithm.count=type-2")
        self.assertIn(found["theorem_bound"] - 4 * (2 * 1000 / 500) ** 2, (0, 1))
        self.assertIn("not proved", self.json(*words, "--set", "algorithm.count=linf")["message"])

    def test_algorithm_3_keeps_its_bound_and_says_where_it_descends(self):
        tensor = planted(5, 3, 3)
        words = [self.write("f.npy", tensor), "--epsilon", 0.2, "--algorithm", "frank-wolfe"]
        found = self.json("approx", *words, *self.words("entries", {"keep": "distinct"}))
        self.assertLessEqual(np.linalg.norm(distinct_indices(5, 3) * (tensor - array_of(found))), 0.2)
        self.assertLessEqual(found["rank"], found["theorem_bound"])
        self.assertIn("in HS", found["note"])

    def test_bad_arrays(self):
        skewed = np.ones((3, 3, 3))
        skewed[0, 1, 2] = 2
        for name, parameters, cause in [
            ("entries", {"weights": -np.ones((3, 3, 3))}, "not be negative"),
            ("entries", {"weights": skewed}, "not symmetric"),
            ("entries", {"weights": np.ones((4, 4, 4))}, "4×4×4"),
            ("entries", {"weights": np.ones((3, 3))}, "the tensor has 3×3×3"),
            ("entries", {"weights": np.ones((3, 3, 2))}, "equal sides"),
            ("entries", {"weights": np.zeros((3, 3, 3))}, "nothing is known"),
            ("entries", {"weights": np.full((3, 3, 3), np.nan)}, "NaN"),
            ("entries", {"weights": "absent.npy"}, "absent.npy"),
            ("entries", {"keep": "listed"}, "no sparse list"),
            ("points", {}, "norm.points is missing"),
            ("points", {"points": np.ones((3, 5))}, "5 coordinates, but the tensor has n = 3"),
            ("points", {"points": np.zeros((5, 3))}, "nothing is known"),
            ("normal", {"covariance": np.diag([1.0, -1, 1])}, "not positive semidefinite"),
            ("normal", {"covariance": 1.9 * np.eye(3) - 0.9}, "not positive semidefinite"),
            ("normal", {"covariance": np.triu(np.ones((3, 3)))}, "not symmetric"),
            ("normal", {"covariance": np.eye(2)}, "2 rows"),
        ]:
            with self.subTest(name=name, cause=cause):
                self.refused(["norm", self.write("f.npy", CUBE), *self.words(name, parameters)], cause, "norm.")

    def test_a_table_of_points_must_order_its_columns_as_the_variables(self):
        words = ["norm", "--poly", "x^2 + 2*y^2", "--norm", "points", "--set", "norm.points=p.csv"]
        self.write("p.csv", "x,y\n1.5,0.5\n1.5,-0.5\n-1.5,0.5\n")
        self.assert_inside(self.json(*words), 2.75, 1e-12)
        self.write("p.csv", "y,x\n0.5,1.5\n-0.5,1.5\n0.5,-1.5\n")
        self.refused(words, "p.csv", "one order")

    def test_a_covariance_as_text(self):
        """E (xy)^2 is the product of the variances, plus twice the squared covariance."""
        words = ["norm", "--poly", "x*y", "--norm", "normal", "--set", "norm.covariance=c.csv"]
        for text in "2 0.5\n0.5 1", "x,y,\n2,0.5,\n0.5,1,\n", ";x;y\r\nx;2;0,5\r\ny;0,5;1\r\n":
            self.write("c.csv", text)
            self.assert_inside(self.json(*words), math.sqrt(2.5), 1e-12)
        self.write("c.csv", "x,y\n2,NA\n0.5,1\n")
        self.refused(words, "c.csv:2", "a parameter's file takes no options")

    def test_an_arrays_content_is_part_of_the_id(self):
        self.write("study/f.npy", CUBE)
        text = "task: norm\ntensor: {file: f.npy}\nnorm: {name: entries, weights: w.npy}"
        experiment, ids = self.write("study/e.yaml", text), []
        for out, weight in ("a", 1), ("b", 4), ("c", 4):
            self.write("study/w.npy", np.full((3, 3, 3), weight))
            self.srank("run", experiment, "--out", out, "--no-report")
            (record,) = records_in(self.dir / out)
            self.assert_inside(record, math.sqrt(weight) * np.linalg.norm(CUBE), 1e-12)
            ids.append(record["id"])
        self.assertEqual([ids[0] == ids[1], ids[1] == ids[2]], [False, True])
        self.assertEqual(self.json("rerun", "c", ids[2])["value"], record["value"])

    def test_the_mixtures_means_come_back_from_the_distinct_entries_alone(self):
        self.srank("run", ROOT / "experiments/mixture.yaml", "rank=4", "repeats=1", "--out", "out", "--no-report")
        found = {record["params"]["norm"]: record["recovery"]["recovered"] for record in records_in(self.dir / "out")}
        self.assertEqual(found["entries"], 4)
        self.assertLess(found["hs"], 4)


class Missing(Case):
    def test_each_format_gives_the_norm_of_what_is_known(self):
        matrix = gaussian(4, 2)
        holed = np.where(known_entries(4, 2, 0.6, 1) | np.eye(4, dtype=bool), matrix, np.nan)
        for name, content, words in [
            ("f.npy", holed, []),
            ("packed.npy", packed(holed), ["--format", "packed", "--order", 2]),
            ("f.txt", lines_of(holed), ["--format", "matrix"]),
            ("gaps.csv", lines_of(holed, ",").replace("nan", ""), ["--format", "matrix"]),
            ("r.csv", "a,b,c,d\n" + lines_of(holed, ",").replace("nan", "NA"), ["--format", "matrix"]),
        ]:
            with self.subTest(name):
                words = ["norm", self.write(name, content), *words]
                self.assert_inside(self.json(*words, "--missing", "ignore"), np.sqrt(np.nansum(holed**2)), 1e-12)
                self.refused(words, *([] if name == "gaps.csv" else ["--missing ignore"]))

    def test_a_known_copy_of_an_entry_counts_alone(self):
        holed = CUBE.copy()
        holed[0, 1, 2] = np.nan
        found = self.json("norm", self.write("f.npy", holed), "--missing", "ignore")
        self.assert_inside(found, np.sqrt(np.nansum(holed**2)), 1e-12)

    def test_nothing_reads_a_hole_as_zero(self):
        self.write("f.npy", np.where(distinct_indices(3, 3), CUBE, np.nan))
        ignore = ["f.npy", "--missing", "ignore"]
        for norm in "hs", "l4", "nuclear", "normal":
            self.refused(["norm", *ignore, "--norm", norm], "depends on the unknown entries")
        self.refused(["maximize", *ignore], "needs every entry")
        self.refused(["convert", *ignore, "g.npy"], "no unknown entries")
        self.refused(["norm", *ignore, "--moment", 2], "drop or mean")
        self.refused(["norm", self.write("none.npy", CUBE * np.nan), "--missing", "ignore"], "nothing is known")
        self.refused(["norm", self.write("inf.npy", CUBE * np.inf), "--missing", "ignore"], "infinite")


if __name__ == "__main__":
    unittest.main()
