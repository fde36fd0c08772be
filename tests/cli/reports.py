"""What the tests of reports share: made-up records, and readers of a report's files."""
import csv
import itertools
import json
import re
from html.parser import HTMLParser

import numpy as np

from support import Case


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


def grid(**axes):
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


def interval(value, evidence="exact"):
    return {"value": value, "lower": value, "upper": value, "evidence": evidence, "method": "made-up"}


def made_up(params, **fields):
    """A record with these settings and fields."""
    record = {"format": 1, "status": "ok", "rank": 1, "error": interval(0.01), "seconds": 1.0, "stop": "converged"}
    return {**record, "params": {"relative": False, **params}, **fields}


class ReportCase(Case):
    def report(self, records, request="name: made-up", **options):
        """Reports on records as the experiment file `request` asks."""
        lines = [json.dumps({**record, "id": f"{number:016x}"}) + "\n" for number, record in enumerate(records)]
        self.write("out/records.jsonl", "".join(lines))
        done = self.srank("report", "out", "--experiment", self.write("request.yaml", request), **options)
        self.assertNotIn("gnuplot", done.stderr)
        return done

    def text(self, name):
        return (self.dir / name).read_text()

    def figures(self, folder="out"):
        return sorted(file.stem for file in (self.dir / folder / "figures").glob("*.pdf"))

    def lines(self, figure, folder="out"):
        """A figure's numbers, by the title of each line."""
        blocks = self.text(f"{folder}/figures/{figure}.dat").strip().split("\n\n\n")
        titles = [[line[2:] for line in block.splitlines() if line.startswith("#")][-1] for block in blocks]
        return {
            title.split(" (exponent")[0]: np.loadtxt(block.splitlines(), ndmin=2)
            for title, block in zip(titles, blocks)
        }

    def shown(self, figure, folder="out"):
        """The text on a figure's PDF."""
        return self.call("pdftotext", "-raw", f"{folder}/figures/{figure}.pdf", "-").stdout.replace("ﬂ", "fl")

    def axis_range(self, figure, axis):
        ends = re.search(rf"{axis}range \[(.*):(.*)\]", self.text(f"out/figures/{figure}.gp")).groups()
        return [float(end) for end in ends]

    def table(self, name="out/summary.tex"):
        """The cells of a LaTeX table."""
        return [line[:-3].split(" & ") for line in self.text(name).splitlines() if line.endswith(" \\\\")]

    def csv(self, folder="out"):
        with open(self.dir / folder / "results.csv", newline="") as file:
            return list(csv.DictReader(file))

    def latex(self, body):
        """Compiles a two-column page, and returns the log."""
        head = r"\documentclass[twocolumn]{article}\usepackage{graphicx}\begin{document}"
        self.write("paper.tex", f"{head}\n{body}\n\\end{{document}}\n")
        return self.call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex").stdout
