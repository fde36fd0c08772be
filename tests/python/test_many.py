"""approximate_many, and the search for tiny tensors that it leans on."""
import pickle
import unittest

import numpy as np
from scipy.optimize import least_squares

from package import Case, srank, without_time
from support import DATA, ROUNDS, gaussian, packed, planted, powers


def noisy_pairs(count, n=3, d=4):
    return np.array([planted(n, d, 2, seed=seed) + 0.02 * gaussian(n, d, seed) for seed in range(1, count + 1)])


def records(results):
    return [without_time(result.to_dict()) for result in results]


def least_error_by_scipy(array, rank, starts):
    """With positive weights."""
    n, d = len(array), array.ndim
    random = np.random.default_rng(0)

    def miss(flat):
        return (powers(np.ones(rank), flat.reshape(rank, n), d) - array).ravel()

    return min(np.linalg.norm(least_squares(miss, random.standard_normal(rank * n)).fun) for _ in range(starts))


class Stacks(Case):
    def test_each_result_is_that_of_a_single_call_on_any_number_of_threads(self):
        stack = noisy_pairs(6)
        for options in (
            {"rank": 2},
            {"epsilon": 0.1, "relative": True, "seed": 5},
            {"epsilon": 0.3, "norm": "l4", "relative": True},
            {"rank": 2, "curve": True},
            {"rank": 1, "algorithm": "energy-increment", "set": {"sampler.count": 8}},
        ):
            singly = records(srank.approximate(array, **options) for array in stack)
            for threads in (None, 3):
                results = srank.approximate_many(stack, threads=threads, **options)
                self.assertEqual(records(results), singly)
                self.assertEqual(results.ranks.tolist(), [record["rank"] for record in singly])
                self.assertEqual(results.errors.tolist(), [record["error"]["value"] for record in singly])

    def test_packed_rows_lists_and_other_layouts_give_the_same_errors(self):
        stack = noisy_pairs(5)
        expected = srank.approximate_many(stack, rank=2).errors
        for other, options in [
            (np.array([packed(array) for array in stack]), {"order": 4}),
            (list(stack), {}),
            (stack.tolist(), {}),
            (np.asfortranarray(stack), {}),
            (stack.astype(np.float32), {}),
        ]:
            self.assert_close(srank.approximate_many(other, rank=2, **options).errors, expected, 1e-4)
        self.assertEqual(srank.approximate_many(["x^3", "x*y*z", "x^4 + y^4"], 1e-6).ranks.tolist(), [1, 4, 2])

    def test_a_bad_tensor_costs_only_its_own_result(self):
        stack = noisy_pairs(5)
        expected = srank.approximate_many(stack, rank=2).errors
        stack[0, 0, 0, 0, 0] = np.nan
        stack[3, 0, 1, 2, 2] += 1
        for given in (stack, list(stack)):
            results = srank.approximate_many(given, rank=2, threads=2)
            self.assertEqual([result.status for result in results], ["failed", "ok", "ok", "failed", "ok"])
            self.assertEqual(results.ranks.tolist(), [-1, 2, 2, -1, 2])
            np.testing.assert_array_equal(results.errors, np.where(results.ranks < 0, np.nan, expected))
            self.assertIn("stack[3]", results[3].message)
            self.assertIn("symmetric", results[3].message)

    def test_what_is_wrong_with_the_call_is_raised(self):
        stack = noisy_pairs(2)
        self.assert_refused(lambda: srank.approximate_many(stack), "epsilon")
        self.assert_refused(lambda: srank.approximate_many(stack, 0.1, norm="l22x"), "l22x")
        self.assert_refused(lambda: srank.approximate_many(stack, 0.1, threads=0), "threads")
        self.assert_refused(lambda: srank.approximate_many(np.ones(15), 0.1), "first axis")
        self.assert_refused(lambda: srank.approximate_many(np.ones((4, 14)), 0.1, order=4), "14")

    def test_the_results_are_a_sequence_that_pickles(self):
        self.assertEqual(len(srank.approximate_many(np.zeros((0, 3, 3, 3)), 0.1)), 0)
        results = srank.approximate_many(noisy_pairs(4), rank=2)
        self.assertEqual(records(results[1::2]), records([results[1], results[-1]]))
        with self.assertRaises(IndexError):
            results[4]
        self.assertEqual(records(pickle.loads(pickle.dumps(results))), records(results))

    def test_pickles_of_format_1_open(self):
        results = pickle.loads((DATA / "pickle-1" / "results.pickle").read_bytes())
        self.assertEqual(results.ranks.tolist(), [2, -1])
        self.assert_close(results[0].to_array(), powers([2, -1], np.eye(2), 4), 1e-8)


class TinyTensors(Case):
    def test_errors_are_true_and_as_low_as_scipys(self):
        for n, d in [(3, 4), (3, 3), (2, 6), (4, 4)]:
            stack = noisy_pairs(1 + ROUNDS // 2, n, d)
            for array, result in zip(stack, srank.approximate_many(stack, rank=2)):
                self.assert_inside(result.to_dict()["error"], np.linalg.norm(array - result.to_array()), 1e-13)
                self.assertLess(result.error.value, 1.001 * least_error_by_scipy(array, 2, starts=3))

    def test_planted_ranks_are_found_on_both_sides_of_the_tiny_searchs_limits(self):
        for n, d, rank in [(3, 4, 4), (3, 4, 5), (6, 3, 2), (7, 3, 2), (2, 8, 3), (2, 9, 3), (5, 4, 2), (4, 6, 3)]:
            stack = np.array([planted(n, d, rank, signed=True, seed=seed) for seed in range(1, 3 * ROUNDS + 1)])
            results = srank.approximate_many(stack, 1e-9, relative=True)
            self.assertEqual({result.status for result in results}, {"ok"}, (n, d, rank))
            self.assertLessEqual(results.ranks.max(), rank, (n, d, rank))


if __name__ == "__main__":
    unittest.main()
