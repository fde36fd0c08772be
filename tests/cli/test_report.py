"""A report says what is true of its records."""
import json
import os
import re
import shutil
import unittest
import xml.etree.ElementTree as ElementTree

import numpy as np
from scipy import stats

from reports import Page, ReportCase, grid, interval, made_up
from support import fixture, gaussian

SWEEP = """
repeats: 5
tensor: {name: planted, m: 30, noise: 0}
d: 4
relative: true
algorithm: [energy-increment, maurey]
sweep: {n: [4, 5], epsilon: [0.5, 0.25, 0.125]}
"""
NASTY = [
    "<script>alert(1)</script>",
    "=1+1",
    'it\'s "so"',
    "`touch hit`",
    "100%s %n",
    "$(touch hit)",
    "a\\input{x}&_#",
    "'; system 'touch hit",
    "two\nlines @x",
    "''`touch hit`'",
]


def exponent_text(x, y):
    fit = stats.linregress(np.log(x), np.log(y))
    return f"{fit.slope:.2f} ± {stats.t.ppf(0.975, len(x) - 2) * fit.stderr:.2f}"


class Report(ReportCase):
    def test_figures_hold_the_medians_and_exponents_of_the_records(self):
        records = self.sweep(SWEEP)
        names = {file.name[3:] for file in (self.dir / "out/figures").iterdir()}
        self.assertEqual(
            names,
            {
                f"{name}.{ending}"
                for name in ("rank-epsilon", "seconds-n", "error-rank")
                for ending in ("svg", "pdf", "dat", "gp")
            },
        )
        page = (self.dir / "out/report.html").read_text()
        lines = self.lines("01-rank-epsilon")
        self.assertEqual(len(lines), 4)
        for line in grid(n=[4, 5], algorithm=["energy-increment", "maurey"]):
            block = lines["n = {n}: {algorithm}".format(**line)]
            for epsilon, median, least, greatest, _, floor in block:
                own = [record for record in records if {**line, "epsilon": epsilon}.items() <= record["params"].items()]
                ranks = [record["rank"] for record in own]
                self.assertEqual((median, least, greatest), (np.median(ranks), min(ranks), max(ranks)))
                self.assertEqual(floor, np.median([record["rank_lower_bound"] for record in own]))
            self.assertIn("{} for {algorithm}, n = {n}".format(exponent_text(*block[:, :2].T), **line), page)
        self.assertEqual((self.dir / "out/summary.tex").read_text().count("\\\\\n"), 1 + 12)

    def test_runs_that_are_not_ok_are_listed_and_never_averaged_in(self):
        records = self.sweep(
            "n: 4\nd: 4\nrepeats: 9\nalgorithm: {name: energy-increment, max_rank: 8}\nrelative: true\n"
            "epsilon: [0.3, 0.1]\nplots: [{x: epsilon, y: error, title: Mine}]",
            status=1,
        )
        page = (self.dir / "out/report.html").read_text()
        for record in records:
            self.assertEqual(record["id"] in page, record["status"] != "ok")
        for epsilon, median, *_ in self.lines("01-error-epsilon")[""]:
            self.assertAlmostEqual(
                median,
                np.median(
                    [
                        record["error"]["value"]
                        for record in records
                        if record["status"] == "ok" and record["params"]["epsilon"] == epsilon
                    ]
                ),
            )
        self.assertEqual(len(list((self.dir / "out/figures").glob("*.svg"))), 1)

    def test_an_error_stands_in_the_units_of_its_tolerance(self):
        array = 100 * gaussian(4, 3)
        self.write("f.npy", array)
        units = [(True, 0.1, "relative", np.linalg.norm(array)), (False, 50, "absolute", 1)]
        for relative, epsilon, unit, size in units:
            self.sweep(f"tensor: {{file: f.npy}}\nrelative: {relative}\nepsilon: [{epsilon}, {2 * epsilon}]")
            header, *rows = self.table()
            self.assertEqual((header[0], header[-2]), (f"epsilon ({unit})", f"error ({unit})"))
            for cells, run in zip(rows, self.csv()):
                error = float(run["error.value"]) / size
                self.assertAlmostEqual(float(cells[-2]) / error, 1, 3)
                self.assertLessEqual(float(cells[-2]), float(cells[0]))
                self.assertAlmostEqual(float(run["relative_error"] or 0), error if relative else 0)
        self.sweep("tensor: {file: f.npy}\nrelative: [true, false]\nepsilon: 0.5")
        self.assertEqual(self.table()[0][-3:-1], ["error (absolute)", "error (relative)"])

    def test_the_ends_of_an_interval_are_rounded_outward(self):
        ends = np.sort(np.random.default_rng(1).standard_normal((200, 2)) * 10.0 ** np.arange(-100, 100)[:, None])
        ends = [*ends, (0.99999999996, 0.99999999997), (-1.00000000002, -1.00000000001)]
        records = [
            {"format": 1, "status": "ok", "params": {"n": n}, **interval(low), "upper": high}
            for n, (low, high) in enumerate(ends)
        ]
        self.report(records)
        for (low, high), cells in zip(ends, self.table()[1:], strict=True):
            self.assertTrue(low - 2e-7 * abs(low) <= float(cells[3]) <= low, cells)
            self.assertTrue(high <= float(cells[4]) <= high + 2e-7 * abs(high), cells)

    def test_a_trace_is_over_the_same_runs_at_every_rank(self):
        rng = np.random.default_rng(2)
        # The runs with the least errors end first, so a median of those still going would rise.
        sizes = (3, 9, 40, 90, 333)
        errors = [size * np.exp(rng.normal(0, 0.05, size + 1) - np.linspace(0, 2, size + 1)) for size in sizes]
        records = [
            made_up({"repeat": i}, rank=len(run) - 1, error=interval(run[-1]), trace=list(enumerate(run)))
            for i, run in enumerate(errors)
        ]
        self.report(records)
        points = self.lines("01-error-rank")[""]
        self.assertEqual(points[0, 0], 0)
        self.assertEqual(points[-1, 3], errors[-1].min())
        for rank, *spread in points[:, :4]:
            best = [run[: int(rank) + 1].min() for run in errors]
            self.assertEqual(spread, [np.median(best), min(best), max(best)])

    def test_rank_0_has_a_place_on_a_log_axis(self):
        records = [made_up({"n": n}, rank=rank) for n, rank in [(2, 0), (3, 1), (4, 10), (5, 100)]]
        self.report(records, "plots: {x: n, y_scale: log}")
        self.assertEqual(self.lines("01-rank-n")[""][:, 1].tolist(), [0, 1, 10, 100])
        self.assertIn("0", self.shown("01-rank-n").split())
        # Four markers, none clipped; there is no legend.
        markers = re.findall(r"<use xlink:href='#gpPt\d+' transform", self.text("out/figures/01-rank-n.svg"))
        self.assertEqual(len(markers), 4)
        self.assertNotIn("exponent", self.text("out/report.html"))

    def test_an_exponent_needs_three_whole_points(self):
        runs = grid(algorithm=["three", "two", "failing"], n=[2, 4, 8], repeat=[0, 1])
        records = [made_up(run, rank=run["n"] ** 2) for run in runs if (run["algorithm"], run["n"]) != ("two", 8)]
        records[-1]["status"] = "timeout"
        self.report(records, "plots: {x: n}")
        self.assertIn("intervals: 2.00 ± 0.00 for three.", self.text("out/report.html"))

    def test_a_size_that_timed_out_leaves_the_growth_to_the_others(self):
        sizes, ranks, floors = [4, 6, 9, 13], [5, 12, 22, 50], [3, 5, 6, 11]
        found = dict(zip(sizes, zip(ranks, floors)))
        runs = grid(d=[3, 4], n=sizes + [20, 30], repeat=[0, 1])
        records = [made_up(run, rank=1, rank_lower_bound=1, status="timeout") for run in runs]
        for record in records:
            n, repeat = record["params"]["n"], record["params"]["repeat"]
            if n in found or (n, repeat) == (20, 0):
                rank, floor = found.get(n, (1, 1))
                record.update(status="ok", rank=rank, rank_lower_bound=floor)
        request = "plots: {x: n, y: [rank, floor], panels: d, exponents: true}\ntables: {rows: d, growth: n}"
        self.report(records, request)
        rank, floor = (f"{exponent_text(sizes, numbers)} without n = 20, 30" for numbers in (ranks, floors))
        cells = [text.replace("±", r"\ensuremath{\pm}") for text in (rank, floor)]
        self.assertEqual(self.table("out/tables/01.tex")[1:3], [["3", *cells], ["4", *cells]])
        shown = " ".join(self.shown("01-rank-n").split())
        self.assertIn(f"d = 4: rank {rank}; floor {floor}", shown)
        for text in shown, self.text("out/tables/01.tex"):
            self.assertIn("timed out", text)
            self.assertIn("confidence", text.replace("ﬁ", "fi"))
        self.refused(["report", "out", "--experiment", self.write("e.yaml", "tables: {growth: [n, d]}")], "one setting")

    def test_what_is_less_than_proved_is_marked(self):
        sampled = interval(0.01, "statistical")
        records = [
            made_up({"n": 2}),
            made_up({"n": 3}, error=sampled),
            made_up({"n": 4}, tensor_norm=sampled),
            made_up({"n": 5}, stop="interrupted"),
            made_up({"n": 6}),
            made_up({"n": 6}, status="unmet"),
        ]
        printed = self.report(records, "plots: {x: n}\ntables: {columns: rank}").stdout
        self.assertRegex(printed, r"n  rank\n2  1\n3  1\*\n4  1\*\n5  1†\n6  1‡\n\* statistical")
        marks = re.findall(r"^(\d) .* # (.+)$", self.text("out/figures/01-rank-n.dat"), re.MULTILINE)
        self.assertEqual(marks, [("3", "*"), ("4", "*"), ("5", "†"), ("6", "‡")])
        self.assertEqual([self.shown("01-rank-n").count(sign) for sign in "*†‡"], [3, 2, 2])
        for file in ("out/summary.tex", "out/tables/01.tex", "out/report.html"):
            self.assertRegex(self.text(file), r"(?s)statistical, not proved.*cut short by time")

    def test_odd_numbers_are_drawn(self):
        cases = [[0, 0], [5, 5], [-3, 4], [-2, -2], [1e-300, 1e300], [1, 1 + 1e-15], [1, 1 + 1e-9], [0, 1e-200], [7]]
        cases += [[-1.7e308, 1.7e308], [5e-324, 1e-320], [1.7e308]]
        for values in cases:
            records = [made_up({"n": n + 1}, metrics={"a": value}) for n, value in enumerate(values)]
            plots = [
                {"x": x, "y": y, "x_scale": scale, "y_scale": scale}
                for x, y in [("n", "metrics.a"), ("metrics.a", "n")]
                for scale in ("log", "linear")
            ]
            self.report(records, json.dumps({"plots": plots}))
            self.assertEqual(len(self.figures()), 4, values)

    def test_names_stay_text(self):
        files = [name.replace("/", "") + ".npy" for name in NASTY]
        for file in files:
            self.write(file, gaussian(2, 3))
        experiment = {
            "name": " ".join(NASTY),
            "tensor": [{"file": file} for file in files],
            "epsilon": [0.5, 0.2],
            "plugin_dirs": str(fixture("faulty")),
            "algorithm": ["energy-increment"] + [{"name": "faulty", "fault": "throw", "label": name} for name in NASTY],
            "plots": [{"x": "epsilon", "by": "tensor.file", "title": " ".join(NASTY)}, {"x": "tensor.file"}],
            "tables": {"title": NASTY[0], "labels": {"rank": " ".join(NASTY) + " é ε 張 \U0001f600"}},
        }
        self.sweep(json.dumps(experiment, ensure_ascii=False), status=1)
        self.assertEqual(list(self.dir.rglob("hit")), [])
        page = Page((self.dir / "out/report.html").read_text())
        self.assertNotIn("script", page.tags)
        self.assertEqual(page.tags.count("svg"), 2)
        drawn = [
            "".join(ElementTree.parse(file).getroot().itertext())
            for file in sorted((self.dir / "out/figures").glob("*.svg"))
        ]
        for name, file in zip(NASTY, files):
            self.assertIn(name, page.texts)
            for drawing in drawn:
                self.assertIn(file.replace("\n", " "), drawing)
        self.assertEqual({row["algorithm.label"] for row in self.csv()}, {"", "'=1+1", *NASTY} - {"=1+1"})
        self.latex(r"\input{out/summary.tex}\par\input{out/tables/01.tex}")
        latex = (self.dir / "out/summary.tex").read_text()
        self.assertNotRegex(latex, r"(?<!\\)[%$#_]|\\input|[`<]")
        self.assertEqual(
            len({len(re.findall(r"(?<!\\)&", line)) for line in latex.splitlines() if line.endswith("\\\\")}), 1
        )

    def test_without_gnuplot_the_rest_is_written(self):
        self.sweep(SWEEP, env={**os.environ, "PATH": ""})
        self.assertIn("install gnuplot", (self.dir / "out/report.html").read_text())
        self.srank("report", "out")
        self.assertIn("<svg", (self.dir / "out/report.html").read_text())

    def test_an_error_of_gnuplot_costs_only_its_own_figure(self):
        spoil_the_first = 'for script in 01-*.gp; do echo no_such_command >>"$script"; done'
        environment = self.mock("gnuplot", f'{spoil_the_first}\nexec {shutil.which("gnuplot")} "$@"')
        plots = "plots: [{x: n, y: seconds}, {x: n, y: rank}, {x: n, y: floor}]"
        self.sweep(f"n: [2, 3]\nd: 3\nepsilon: 0.5\n{plots}", env=environment)
        for ending in ("svg", "pdf"):
            self.assertEqual(sorted(file.name[:2] for file in self.dir.glob(f"out/figures/*.{ending}")), ["02", "03"])
        page = (self.dir / "out/report.html").read_text()
        self.assertEqual(page.count("<svg"), 2)
        self.assertRegex(page, "(?s)Not drawn: figures/01-.*no_such_command")

    def test_a_browser_with_no_network_shows_the_figures_and_tables(self):
        self.sweep(SWEEP)
        alone = shutil.copy(self.dir / "out/report.html", self.dir / "alone.html")
        browser = [
            shutil.which("chromium") or "chromium",
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            f"--user-data-dir={self.dir / 'profile'}",
        ]
        browser += ["--no-sandbox"] if os.geteuid() == 0 else []
        page = Page(self.call(*browser, "--dump-dom", f"file://{alone}").stdout)
        self.assertEqual(page.tags.count("svg"), len(list((self.dir / "out/figures").glob("*.svg"))))
        self.assertEqual((page.tags.count("table"), page.links), (2, []))
        self.call(*browser, "--print-to-pdf=shown.pdf", f"file://{alone}")
        for pdf in ("shown.pdf", "out/figures/01-rank-epsilon.pdf"):
            shown = self.call("pdftotext", pdf, "-").stdout.replace("ﬂ", "fl")
            for text in ("theorem bound", "proved floor", "maurey"):
                self.assertIn(text, shown)


if __name__ == "__main__":
    unittest.main()
