import math
import os
import re
import unittest

from support import BUILD, HAS_PYTHON, PAGES, ROOT, ROUNDS, SRANK, Case, blocks, records_in

FRACTION = re.compile(r"(\d+\.\d+(?:e-?\d+)?)(\.\.\.)?")


def is_shown_as(shown, printed):
    """Rounding may move a fraction by a millionth. One that a search steers ends in dots, and may move by 1%."""
    if FRACTION.sub("#", shown) != FRACTION.sub("#", printed):
        return False
    return all(
        math.isclose(float(number), float(own), rel_tol=1e-2 if dots else 1e-6)
        for (number, dots), (own, _) in zip(FRACTION.findall(shown), FRACTION.findall(printed))
    )


class Docs(Case):
    def test_each_pages_commands_run_and_print_all_that_it_shows(self):
        for folder in ("examples", "experiments", "tests"):
            (self.dir / folder).symlink_to(ROOT / folder)
        (self.dir / "build").symlink_to(BUILD)
        environment = {**os.environ, "PATH": f"{SRANK.parent}:{os.environ['PATH']}"}
        pages = [page for page in PAGES if HAS_PYTHON or not page.name.startswith("python")]
        self.assertGreater(sum(bool(blocks(page, "console")) for page in pages), 5)
        for page in pages:
            folder = self.dir
            for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
                command, *shown = step.splitlines()
                done = self.call("bash", "-ec", command, env=environment, cwd=folder)
                if command.startswith("cd "):
                    folder = folder / command.removeprefix("cd ")
                printed = (done.stdout + done.stderr).splitlines()
                for line in set(shown) - {"..."}:
                    self.assertTrue(any(is_shown_as(line, own) for own in printed), (page.name, line, printed))

    def test_a_shown_line_must_have_the_words_and_the_numbers(self):
        self.assertTrue(is_shown_as("error 5.847... (exact)", "error 5.85123 (exact)"))
        for shown in ("error 5.7... (exact)", "error 5.847 (exact)", "error 5.85123 (proved)", "error 5.85123"):
            self.assertFalse(is_shown_as(shown, "error 5.85123 (exact)"), shown)

    def test_the_tour_shows_the_experiment_that_it_runs(self):
        self.assertEqual(blocks(ROOT / "docs/tour.md", "yaml"), [(ROOT / "experiments/tour.yaml").read_text()])

    def test_every_experiment_runs(self):
        listed = (ROOT / "docs/experiments.md").read_text()
        shown = "".join(block for page in PAGES for block in blocks(page, "console"))
        for file in (ROOT / "experiments").glob("*.yaml"):
            self.assertIn(file.name, listed)
            if ROUNDS == 1 and f"$ srank run experiments/{file.name}\n" in shown:
                continue  # the test of the pages runs it
            fewer = ([] if ROUNDS >= 6 else ["repeats=1"]) + ["n=[4,5,6]"] * (file.name == "gaussian.yaml")
            self.srank("run", file, *fewer, "--out", file.stem)
            for record in records_in(self.dir / file.stem):
                may_decline = record["params"].get("algorithm") == "subspace-power"
                self.assertIn(record["status"], ["ok", "skipped"] if may_decline else ["ok"])
            self.assertIn("<svg", (self.dir / file.stem / "report.html").read_text())

    def test_the_tutorial_shows_the_code_that_is_built(self):
        examples = [file.read_text() for file in (ROOT / "examples").rglob("*.cpp")]
        self.assertCountEqual(blocks(ROOT / "docs/writing-plugins.md", "cpp"), examples)

    def test_the_plugin_reference_is_current(self):
        self.assertEqual((ROOT / "docs/plugins.md").read_text(), self.srank("plugins", "--markdown").stdout)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, heading in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text()):
                text = (page.parent / target).read_text()
                headings = [title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.MULTILINE)]
                self.assertIn(heading, ["", *headings], page)


if __name__ == "__main__":
    unittest.main()
