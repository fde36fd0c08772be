"""The summary table's words, and a report that cannot be written."""
import resource
import unittest

from reports import ReportCase

STUDY = """
n: 3
d: 3
algorithm: [energy-increment, refine]
norm: [hs, l2]
epsilon: [0.5, 0.2]
"""


class Summary(ReportCase):
    def test_labels_name_its_settings_values_and_numbers(self):
        labels = "labels: {energy-increment: A & B, l2: two, epsilon: tolerance, rank: terms}"
        done = self.srank("run", self.write("e.yaml", STUDY + labels), "--out", "out")
        header, *rows = self.table()
        self.assertLessEqual({"tolerance", "terms"}, set(header))
        self.assertLessEqual({r"A \& B", "refine", "two", "hs"}, {cell for row in rows for cell in row})
        summary = self.text("out/report.html").split('summary"')[1].split("</table>")[0]
        for text, name in (done.stdout, "A & B"), (summary, "A &amp; B"):
            self.assertTrue(name in text and "tolerance" in text and "energy-increment" not in text, text)
        self.assertEqual({row["algorithm"] for row in self.csv()}, {"energy-increment", "refine"})

    def test_a_report_that_cannot_be_written_cuts_and_removes_no_file(self):
        def files():
            return {file: file.read_bytes() for file in (self.dir / "out").rglob("[!.]*") if file.is_file()}

        self.sweep(STUDY)
        whole = files()
        largest = max(len(content) for file, content in whole.items() if file.suffix in (".pdf", ".svg"))
        for limit in 2048, 4096, largest - 1000:
            options = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))}
            self.assertIn("cannot write it", self.srank("report", "out", status=2, **options).stderr)
            self.assertEqual(files(), whole)


if __name__ == "__main__":
    unittest.main()
