import csv
import json
import os
import re
import shutil
import unittest
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

import numpy as np

from support import Case, fixture, gaussian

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


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("src", "href")) and value[0] != "#"]

    def handle_data(self, data):
        self.texts.append(data)


class Report(Case):
    def blocks(self, pattern):
        """The numbers of a figure, one array per line."""
        text = sorted((self.dir / "out/figures").glob(pattern))[0].read_text()
        return [np.loadtxt(block.splitlines(), ndmin=2) for block in text.strip().split("\n\n\n")]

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
        for algorithm, block in zip(["energy-increment", "maurey"], self.blocks("*-rank-epsilon.dat")):
            for epsilon, median, least, greatest, _, floor in block:
                own = [
                    record
                    for record in records
                    if [record["params"][key] for key in ("n", "algorithm", "epsilon")] == [4, algorithm, epsilon]
                ]
                ranks = [record["rank"] for record in own]
                self.assertEqual((median, least, greatest), (np.median(ranks), min(ranks), max(ranks)))
                self.assertEqual(floor, np.median([record["rank_lower_bound"] for record in own]))
            self.assertIn(f"{np.polyfit(*np.log(block[:, :2].T), 1)[0]:.2f} for {algorithm}", page)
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
        for epsilon, median, *_ in self.blocks("*-error-epsilon.dat")[0]:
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
        }
        self.sweep(json.dumps(experiment), status=1)
        self.assertEqual(list(self.dir.rglob("hit")), [])
        page = Page((self.dir / "out/report.html").read_text())
        self.assertNotIn("script", page.tags)
        self.assertEqual(page.tags.count("svg"), 3)
        drawn = [
            "".join(ElementTree.parse(file).getroot().itertext())
            for file in sorted((self.dir / "out/figures").glob("*.svg"))
        ]
        for name, file in zip(NASTY, files):
            self.assertIn(name, page.texts)
            for drawing in drawn:
                self.assertIn(file.replace("\n", " "), drawing)
        with open(self.dir / "out/results.csv", newline="") as file:
            self.assertEqual({row["algorithm.label"] for row in csv.DictReader(file)}, {"", "'=1+1", *NASTY} - {"=1+1"})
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
            for text in ("theorem bound", "proved floor", "maurey (exponent"):
                self.assertIn(text, shown)


if __name__ == "__main__":
    unittest.main()
