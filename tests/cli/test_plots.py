"""The plots and tables that an experiment file asks for, and those that it gets by default."""
import re
import unittest

import numpy as np

from reports import ReportCase, grid, interval, made_up
from support import ROOT, gaussian, records_in

ALGORITHMS = ["first", "second", "third"]


def rank_of(run):
    """It differs between any two runs of the study."""
    return 1 + STUDY.index(run)


SHAPES = {"n": range(4, 11), "d": range(3, 7), "norm.r": [2, 4, "inf"]}
STUDY = grid(**SHAPES, epsilon=[0.5, 0.3, 0.2], algorithm=ALGORITHMS)
RECORDS = [made_up(run, rank=rank_of(run)) for run in STUDY]


class Plots(ReportCase):
    def test_the_study_in_the_manual_gives_a_figure_and_a_table_for_latex(self):
        text = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/reports.md").read_text(), re.DOTALL)[1]
        self.assertLessEqual(len(text.splitlines()), 15)
        self.assertIn("756 runs", self.srank("run", self.write("study.yaml", text), "--dry-run").stdout)
        names = ("energy-increment", "maurey", "frank-wolfe")
        self.report([made_up({**run, "algorithm": name}) for run in STUDY[::3] for name in names], text)
        self.assertEqual(self.figures(), ["01-rank-n"])
        log = self.latex(
            r"\begin{figure}\includegraphics[width=\columnwidth]{out/figures/01-rank-n.pdf}\end{figure}"
            r"\setbox0\hbox{\input{out/tables/01.tex}}\typeout{height \the\dimexpr\ht0+\dp0\relax of \the\textheight}"
            r"\begin{table*}\box0\end{table*}"
        )
        self.assertNotIn("Overfull", log)
        height, page = map(float, re.search(r"height ([\d.]+)pt ?of ([\d.]+)", log).groups())
        self.assertLess(height, page / 2)

    def test_by_default_every_run_is_in_one_panel(self):
        self.report(RECORDS)
        figures = [name for name in self.figures() if "rank-n" in name]
        self.assertEqual(len(figures), 3)
        drawn = [rank for name in figures for line in self.lines(name).values() for rank in line[:, 1]]
        self.assertCountEqual(drawn, map(rank_of, STUDY))

    def test_a_grid_too_large_for_a_page_goes_on(self):
        runs = grid(n=range(2, 13), d=range(2, 8), epsilon=[0.1, 0.2])
        self.report([made_up(run, rank=i + 1) for i, run in enumerate(runs)], "plots: {x: epsilon, panels: [n, d]}")
        self.assertEqual(len(self.figures()), 4)
        drawn = [rank for name in self.figures() for line in self.lines(name).values() for rank in line[:, 1]]
        self.assertCountEqual(drawn, range(1, len(runs) + 1))

    def test_where_panels_and_labels(self):
        self.report(
            RECORDS,
            "labels: {first: Ours, n: variables}\n"
            "plots: {x: n, panels: [d, r], where: {epsilon: 3e-1, d: [3, 5]}, labels: {y: terms}, title: Baked}",
        )
        lines = self.lines("01-rank-n")
        self.assertEqual(len(lines), 2 * 3 * 3)
        line = {"d": 5, "norm.r": "inf", "epsilon": 0.3, "algorithm": "first"}
        expected = [rank_of({"n": n, **line}) for n in range(4, 11)]
        self.assertEqual(lines["d = 5, r = ∞: Ours"][:, 1].tolist(), expected)
        shown = " ".join(self.shown("01-rank-n").split())
        for text in ("Ours", "variables", "terms", "r = ∞", "d = 5"):
            self.assertIn(text, shown)
        self.assertNotIn("Baked", shown)
        self.assertIn("Baked", self.text("out/report.html"))
        words = self.call("pdftotext", "-bbox", "out/figures/01-rank-n.pdf", "-").stdout
        boxes = np.array(re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)"', words), dtype=float)
        self.assertTrue(0 <= boxes[:, 0].min() and boxes[:, 2].max() <= 3.4 * 72)
        self.assertGreaterEqual((boxes[:, 2:] - boxes[:, :2]).max(1).min(), 7)

    def test_any_number_on_either_axis(self):
        runs = grid(algorithm=ALGORITHMS[:2], epsilon=[0.4, 0.2], repeat=[0, 1, 2])
        records = [made_up(run, seconds=i + 1.0, metrics={"steps": 100 - i}) for i, run in enumerate(runs)]
        self.report(records, "plots: [{x: seconds, y: metrics.steps}, {x: metrics.steps, y: epsilon}]")
        points = self.lines("01-metrics-steps-seconds")["second"]
        self.assertEqual(points[:, :4].tolist(), [[8, 93, 92, 94], [11, 90, 89, 91]])
        self.assertEqual(self.lines("02-epsilon-metrics-steps")["first"][:, :2].tolist(), [[96, 0.2], [99, 0.4]])

    def test_a_profile_is_the_share_solved_within_a_factor(self):
        rng = np.random.default_rng(3)
        costs = np.where(rng.random((40, 3)) < 0.3, np.inf, rng.integers(1, 30, (40, 3)))
        records = [
            made_up(
                {"n": problem // 4, "repeat": problem % 4, "algorithm": name},
                **({"seconds": cost} if cost < np.inf else {"status": "timeout", "seconds": 0.5}),
            )
            for problem, tries in enumerate(costs)
            for name, cost in zip(ALGORITHMS, tries)
        ]
        self.report(records + [made_up({"n": 99, "repeat": 0, "algorithm": "first"})], "plots: {profile: seconds}")
        self.assertIn("1 problems are left out", self.text("out/report.html"))
        with np.errstate(invalid="ignore"):
            ratios = costs / costs.min(1, keepdims=True)
        for name, own in zip(ALGORITHMS, ratios.T):
            steps = self.lines("01-profile-seconds")[name]
            self.assertLessEqual(set(own[np.isfinite(own)]), set(steps[:, 0]))
            self.assertEqual(steps[:, 1].tolist(), [np.mean(own <= factor) for factor in steps[:, 0]])

    def test_a_far_bound_is_drawn_only_on_request(self):
        bounds = {"theorem_bound": 10**6, "generic_rank": 30}
        records = [made_up({"n": n}, rank=2 * n, rank_lower_bound=n, **bounds) for n in (4, 8)]
        self.report(records, "plots: [{x: n}, {x: n, bounds: [theorem, generic]}, {x: n, bounds: none}]")
        low, high = self.axis_range("01-rank-n", "y")
        self.assertTrue(3 < low < 4 and 16 < high < 20)
        self.assertRegex(self.shown("01-rank-n"), r"proved floor\ntheorem bound: 1e\+06, not drawn")
        self.assertGreater(self.axis_range("02-rank-n", "y")[1], 1e6)
        self.assertEqual(self.lines("02-rank-n")["generic rank"][:, 1].tolist(), [30, 30])
        self.assertNotRegex(self.shown("03-rank-n"), "floor|bound")

    def test_an_interval_is_one_band_with_one_entry_in_the_legend(self):
        records = [
            {"format": 1, "status": "ok", "params": run, **interval(5), "lower": 5 - run["n"], "upper": 5 + run["n"]}
            for run in grid(method=["one", "other"], n=[1, 2])
        ]
        self.report(records, "plots: {x: n, y: interval}")
        self.assertEqual(self.lines("01-interval-n")["one: upper"][:, 4:].tolist(), [[6, 4], [7, 3]])
        self.assertEqual(self.text("out/figures/01-interval-n.gp").count("filledcurves"), 2)
        self.assertEqual(self.shown("01-interval-n").count("other"), 1)

    def test_a_pivot_holds_every_cell_under_its_heading(self):
        self.report(RECORDS, "tables: {rows: d, pivot: [algorithm, r], columns: [rank, seconds], where: {n: 6}}")
        algorithms, norms, names, *rows = self.table("out/tables/01.tex")
        self.assertEqual(algorithms[2:], [r"\multicolumn{6}{c}{%s}" % name for name in ALGORITHMS])
        self.assertEqual(norms[2], r"\multicolumn{2}{c}{r = 2}")
        self.assertEqual(names[2:], ["rank", "seconds"] * 9)
        columns = grid(**{"algorithm": ALGORITHMS, "norm.r": [2, 4, "inf"]})
        # The tolerance has no role, so it joins the rows and is never averaged over.
        for row, cells in zip(grid(d=range(3, 7), epsilon=[0.5, 0.3, 0.2]), rows, strict=True):
            self.assertEqual(cells[:2], [str(row["d"]), str(row["epsilon"])])
            self.assertEqual(cells[2::2], [str(rank_of({"n": 6, **row, **column})) for column in columns])

    def test_files_are_told_apart_and_their_shapes_are_axes(self):
        shapes = {"a/t.npy": 3, "b/t.npy": 3, "b/u.npy": 4}
        for seed, (name, n) in enumerate(shapes.items()):
            self.write("data/" + name, gaussian(n, 3, seed))
        records = self.sweep(
            "tensor: {files: data/*/*.npy}\nepsilon: 0.1\nnorm: [l2, l4]\n"
            "plots: [{x: n, y: weight_sum, where: {norm: l2}}, {x: r, y: weight_sum, where: {tensor.file: b/t.npy}}]"
        )
        self.assertEqual([cells[0] for cells in self.table()[1::2]], ["a/t.npy", "b/t.npy", "u.npy"])
        sums = {(run["params"]["tensor.file"][-7:], run["params"]["norm.r"]): run["weight_sum"] for run in records}
        pooled = [[3, np.median([sums["a/t.npy", 2], sums["b/t.npy", 2]])], [4, sums["b/u.npy", 2]]]
        self.assert_close(self.lines("01-weight-sum-n")[""][:, :2], pooled)
        picked = self.lines("02-weight-sum-norm-r")[""]
        self.assertEqual(picked[:, 1].tolist(), [sums["b/t.npy", 2], sums["b/t.npy", 4]])

    def test_a_setting_that_some_runs_lack_hides_none_of_them(self):
        self.report([made_up({"epsilon": 0.1}, rank=5), made_up({"epsilon": 0.1, "start": "/a/s.json"}, rank=4)])
        self.assertEqual(self.lines("01-rank-start")[""][:, 1].tolist(), [5, 4])
        self.assertIn("none s.json", self.shown("01-rank-start"))
        fits = [made_up({"rank": rank}, rank=rank, error=interval(1 / rank)) for rank in (1, 2)]
        self.report(fits + [made_up({"epsilon": epsilon}, rank=7) for epsilon in (0.1, 0.2)])
        self.assertEqual(self.lines("01-rank-epsilon")[""][:, :2].tolist(), [[0.1, 7], [0.2, 7]])
        self.assertEqual(self.lines("02-error-rank")[""][:, :2].tolist(), [[1, 1], [2, 0.5]])

    def test_a_ranges_values_are_rounded_for_print_and_stay_apart(self):
        self.report([made_up({"epsilon": epsilon}) for epsilon in (0.168702397557, 0.169413207105)], "tables: {}")
        self.assertEqual([cells[0] for cells in self.table("out/tables/01.tex")[1:]], ["0.1687", "0.1694"])

    def test_a_setting_that_comes_with_a_line_is_in_its_label(self):
        cases = [{"algorithm": "first", "sampler": "net"}, {"algorithm": "second", "sampler": "sobol"}]
        records = [made_up({**case, "n": n}) for case in cases for n in (3, 4)]
        self.report(records, "plots: [{x: n}, {profile: rank}]\ntables: {rows: algorithm, pivot: n, columns: rank}")
        for figure in ("01-rank-n", "02-profile-rank"):
            self.assertEqual(list(self.lines(figure)), ["first, net", "second, sobol"])
        self.assertEqual(self.table("out/tables/01.tex")[2], ["first", "net", "1", "1"])
        # Another tolerance is another problem, so these have none in common.
        for record in records:
            record["params"]["epsilon"] = 0.1 if record["params"]["algorithm"] == "first" else 0.5
        self.assertIn("gives this plot a point", self.report(records, "plots: [{x: n}, {profile: rank}]").stderr)
        self.assertEqual(list(self.lines("01-rank-n")), ["first, net, ε = 0.1", "second, sobol, ε = 0.5"])

    def test_runs_that_differ_in_one_of_very_many_settings_stay_apart(self):
        # Their combinations outnumber 64 bits.
        paths = [f"algorithm.p{i}" for i in range(50)]
        runs = [{path: int(path == own) for path in paths} for own in paths]
        self.report([made_up(run, rank=i) for i, run in enumerate(runs)] * 2, "plots: {x: algorithm.p0}")
        self.assertEqual([cells[50:52] for cells in self.table()[1:]], [["2/2", str(i)] for i in range(50)])

    def test_a_follower_splits_no_line(self):
        self.sweep("n: [3, 4, 5]\nd: 3\nm: 2n\nepsilon: 0.3\nalgorithm: energy-increment")
        self.assertEqual(self.lines("01-rank-n")[""][:, 0].tolist(), [3, 4, 5])

    def test_the_papers_ranks_stand_beside_all_five_rows(self):
        self.srank("run", ROOT / "experiments/paper.yaml", "--out", "out")
        lines = self.lines(self.figures()[0])
        self.assertEqual(lines["the paper"][:, :2].tolist(), [[0, 3], [1, 2], [2, 1], [3, 4]])
        ranks = [[run["rank"] for run in records_in(self.dir / "out") if run["d"] == d] for d in (4, 24, 18, 8, 10)]
        self.assertEqual(lines["srank"][:, 1].tolist(), np.median(ranks, 1).tolist())
        self.assertEqual([cells[4] for cells in self.table("out/tables/01.tex")[1:6]], list("3214-"))

    def test_a_request_is_checked_before_any_run(self):
        for request, *expected in [
            ("plots: {x: n, panel: d}", 'did you mean "panels"'),
            ("plots: {x: n, y: secnds}", ":4:18", 'did you mean "seconds"'),
            ("plots: {x: n, panels: [d, r, m]}", "one setting or two"),
            ("plots: {x: n, panels: n}", "named twice"),
            ("plots: {x: n, where: {n: 9}}", ":4:23", "no run has this n; known: 3, 4"),
            ("plots: {x: n, where: {r: 4}}", 'no run has the key "norm.r"'),
            ("plots: {x: n, bounds: flor}", 'did you mean "floor"'),
            ("plots: {x: n, width: 0}", "inches"),
            ("plots: {x: n, y: reference.paper}", "references does not define"),
            ("plots: {profile: seconds, x: n}", "neither x nor y"),
            ("plots: {y: rank}", "needs x"),
            ("tables: {columns: [rank, eror]}", 'did you mean "error"'),
            ("tables: {rows: n, pivot: n}", "named twice"),
            ("references: {paper: {n: 3}}", "needs a value"),
        ]:
            self.write("bad.yaml", "n: [3, 4]\nd: 3\nepsilon: 0.5\n" + request)
            self.refused(["run", "bad.yaml"], "bad.yaml", *expected)
        self.assertFalse((self.dir / "results").exists())

    def test_an_override_may_leave_a_plot_empty(self):
        request = "plots: {x: epsilon, where: {n: 4}}\ntables: {where: {n: 4}}"
        self.write("s.yaml", "n: [3, 4]\nd: 3\nepsilon: [0.5, 0.4]\n" + request)
        self.assertIn("no run has this n", self.srank("run", "s.yaml", "n=3").stderr)


if __name__ == "__main__":
    unittest.main()
