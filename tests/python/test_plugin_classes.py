"""Plugins in Python that are passed to a call, and the toolkit."""
import dataclasses
import sys
import unittest

import numpy as np

from package import EXAMPLES, Case, srank, without_time
from support import KOFIDIS, fixture, gaussian, powers, with_enough_time

QUARTIC = np.load(KOFIDIS)
toolkit = srank.toolkit


def algorithm(decompose):
    return type("Own", (srank.Decomposer,), {"decompose": lambda self, request: decompose(request)})


def inside(work, tensor=QUARTIC, **options):
    """What a function of an algorithm's request returns."""
    results = []

    def decompose(request):
        results.append(work(request))
        return srank.DecomposeResult(request.start)

    fit = srank.approximate(tensor, 0.1, algorithm=algorithm(decompose), **options)
    if not results:
        raise AssertionError(fit.message)
    return results[0]


class TwiceHs(srank.Norm):
    def __init__(self, setup):
        self.hs = setup.norm("", "hs", "")

    def measure(self, request):
        return self.hs.measure(request.about(request.tensor, 2)).scaled(2)

    def facts(self, n, d):
        return srank.NormFacts(hs_lower=2, hs_upper=2)


class Plugins(Case):
    def test_the_examples_give_what_their_twins_in_cpp_give(self):
        def both(name, **options):
            folders = (EXAMPLES, fixture(name))
            return [srank.approximate(QUARTIC, 0.2, plugin_dir=folder, seed=3, **options) for folder in folders]

        for norm in ("hs", "l3"):
            python, cpp = (fit.to_dict() for fit in both("greedy", algorithm="greedy", norm=norm))
            self.assertEqual(without_time(python), without_time(cpp))
        python, cpp = both("schatten", norm="schatten", algorithm="energy-increment")
        self.assert_close(python.error.value, cpp.error.value)

    def test_a_request_can_be_passed_on(self):
        class Wrapper(srank.Decomposer):
            def __init__(self, setup):
                self.inner = setup.decomposer("inner", "auto", "Does the work")
                self.share = setup.real("share", 1, "Of the tolerance", min=0, max=1)

            def decompose(self, request):
                return self.inner.decompose(dataclasses.replace(request, epsilon=self.share * request.epsilon))

        options = {"epsilon": 0.3, "norm": "l3", "curve": True}
        wrapped = srank.approximate(QUARTIC, algorithm=Wrapper, **options)
        self.assertEqual(without_time(wrapped.to_dict()), without_time(srank.approximate(QUARTIC, **options).to_dict()))
        settings = {"algorithm.share": 0.1, "algorithm.inner": "energy-increment"}
        self.assertLess(srank.approximate(QUARTIC, 1, algorithm=Wrapper, set=settings).error.upper, 0.1)
        self.assert_refused(
            lambda: srank.approximate(QUARTIC, 1, algorithm=Wrapper, set={"algorithm.share": 2}),
            '--set: algorithm.share is "2"; it must be a number, from 0 to 1',
        )

    def test_a_norm_has_its_floor_from_its_facts(self):
        twice, plain = srank.approximate(QUARTIC, 0.4, norm=TwiceHs, threads=2), srank.approximate(QUARTIC, 0.2)
        self.assertEqual(twice.rank_lower_bound, srank.approximate(QUARTIC, 0.4, norm=TwiceHs).rank_lower_bound)
        self.assertTrue(1 < twice.rank_lower_bound <= plain.rank)
        self.assert_close(twice.error.value, 2 * np.linalg.norm(QUARTIC - twice.to_array()), 1e-10)
        self.assert_close(srank.norm(QUARTIC * 1e200, TwiceHs).value, 2e200 * np.linalg.norm(QUARTIC))

    def test_an_object_can_feed_a_built_in_plugin_and_advances_its_stream(self):
        class Recording(srank.Sampler):
            def __init__(self, draws):
                self.draws = draws

            def sample(self, request):
                self.draws.append(request.random.sphere(request.tensor.n, 5))
                return srank.Samples(self.draws[-1])

        draws = []
        fit = srank.approximate(QUARTIC, 0.3, algorithm="energy-increment", set={"sampler.start": Recording(draws)})
        self.assertEqual((fit.status, len({draw.tobytes() for draw in draws})), ("ok", len(draws)))
        self.assertGreater(len(draws), 1)

    def test_a_fault_ends_the_run_alone(self):
        def result(weights, vectors, stop="converged"):
            return lambda request: srank.DecomposeResult(srank.Decomposition(weights, vectors), stop)

        def decline(request):
            raise srank.Declined("not today")

        for decompose, status, expected in [
            (lambda request: 1 / 0, "failed", "(lambda request: 1 / 0,"),
            (lambda request: sys.exit(3), "failed", "SystemExit: 3"),
            (lambda request: request.error(srank.Decomposition([1], np.ones((5, 1)))), "failed", "n is 3"),
            (lambda request: None, "failed", "what Own.decompose returned: expected srank's DecomposeResult"),
            (result([1, 2], np.eye(3)), "failed", "2 weights but 3 vectors"),
            (result([1], np.ones((4, 1))), "failed", "n is 3"),
            (result([np.nan], np.ones((3, 1))), "failed", "NaN"),
            (result([1j], np.ones((3, 1))), "failed", "complex"),
            (result([1], np.ones((3, 1)), "done"), "failed", 'stop: unknown word "done"'),
            (result([1], np.ones((3, 1))), "unmet", "claimed to have converged"),
            (decline, "skipped", "not today"),
        ]:
            fit = srank.approximate(QUARTIC, 0.1, algorithm=algorithm(decompose))
            self.assertEqual(fit.status, status)
            self.assertIn(expected, fit.message)

    def test_one_that_runs_on_is_cut_off_and_its_best_offer_stands(self):
        def decompose(request):
            request.error(srank.Decomposition([2], np.eye(2, 1)))
            while True:
                try:
                    request.error(request.start)
                except Exception:
                    pass

        def check(seconds):
            fit = srank.approximate("2*x^3 + y^3", 0.1, algorithm=algorithm(decompose), time_limit=seconds)
            self.assertEqual((fit.status, fit.rank), ("timeout", 1))

        with_enough_time(check)

    def test_what_is_kept_of_a_request_or_a_setup_raises(self):
        request, fitter = inside(lambda request: (request, toolkit.Fitter(request)))
        setups = []

        class Keeping(TwiceHs):
            def __init__(self, setup):
                super().__init__(setup)
                setups.append(setup)

        srank.norm(QUARTIC, Keeping)
        self.assert_close(request.tensor.to_array(), QUARTIC)
        for call in (
            request.interrupted,
            lambda: request.progress(1, 1),
            lambda: request.error(request.start),
            lambda: request.sampler.sample(srank.SampleRequest(request.tensor, request.random)),
            lambda: fitter.fit(request.start.extended(np.eye(3))),
            lambda: setups[0].flag("late", False, ""),
        ):
            self.assertRaisesRegex(RuntimeError, "valid only in the call", call)


class Toolkit(Case):
    def test_a_matrix_has_its_eigenvalues(self):
        matrix = gaussian(5, 2)
        tensor, values = srank.Tensor(matrix), np.linalg.eigvalsh(matrix)
        self.assertAlmostEqual(abs(toolkit.find_peaks(tensor, srank.Random(1), 100, 4).values[0]), abs(values).max())
        starts = srank.Random(1).sphere(5, 3)
        self.assertAlmostEqual(toolkit.climb(tensor, starts, 500, upward=True).values.max(), values[-1])
        self.assertGreaterEqual(toolkit.flattening_bound(tensor), abs(values).max())
        mean_square = (values.sum() ** 2 + 2 * (values**2).sum()) / 35
        self.assertAlmostEqual(toolkit.even_norm(tensor, 2, 1e6).value ** 2, mean_square)
        between = np.linalg.norm(np.sort(abs(values))[:2]) * 1.01
        request = srank.FloorRequest(tensor, between, srank.Random(0), work=np.inf)
        self.assertEqual(toolkit.hs_floor(request).rank, 3)

    def test_weights_and_directions(self):
        vectors = srank.Random(2).sphere(6, 2)
        tensor = srank.Tensor(powers([2, -3], vectors.T, 3))
        terms = srank.Decomposition(np.zeros(2), vectors)
        self.assert_close(toolkit.best_weights(tensor, terms), [2, -3])
        self.assertEqual(toolkit.best_weights(tensor, terms, toolkit.WeightRules(positive=True))[1], 0)
        basis = toolkit.leading_directions(tensor, 1e-9, srank.Random(0))
        self.assert_close(basis @ basis.T @ vectors, vectors, 1e-9)

    def test_wrong_arguments_raise(self):
        other = srank.Tensor("x*y")

        def try_all(request):
            fitter = toolkit.Fitter(request)
            for call in (
                lambda: fitter.fit(srank.Decomposition([1], np.ones((5, 1)))),
                lambda: fitter.fit(srank.Decomposition([1], np.zeros((3, 1)))),
                lambda: toolkit.Fitter(dataclasses.replace(request, epsilon=-1)),
                lambda: toolkit.Fitter(dataclasses.replace(request, norm="hs")),
                lambda: toolkit.Fitter(request, toolkit.WeightRules(cap=-1)),
                lambda: toolkit.draw_best(request, other, keep=0),
                lambda: toolkit.draw_best(request, other, chosen=np.eye(3)),
                lambda: toolkit.climb(other, np.eye(3)),
                lambda: toolkit.find_peaks(other, request.random, 0, 1),
                lambda: toolkit.find_peaks(other.trace(), request.random, 1, 1),
                lambda: toolkit.best_weights(other, srank.Decomposition([1], np.ones((3, 1)))),
                lambda: toolkit.even_norm(other, 3, 1e6),
                lambda: toolkit.hs_floor(request),
                lambda: request.random.sphere(0, 1),
                lambda: request.random.normal(-1, 1),
                lambda: request.random.normal(10**9, 10**9),
            ):
                self.assertRaises(ValueError, call)
            return True

        self.assertTrue(inside(try_all))


if __name__ == "__main__":
    unittest.main()
