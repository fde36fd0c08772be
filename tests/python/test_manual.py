"""The Python examples of the docs."""
import re
import sys
import unittest

from package import EXAMPLES, PACKAGES, Case
from support import PAGES, ROOT, blocks


class Manual(Case):
    def test_each_pages_examples_run_and_print_what_they_say(self):
        for folder in ("examples", "experiments", "tests"):
            (self.dir / folder).symlink_to(ROOT / folder)
        scripts = ["\n".join(blocks(page, "python")) for page in PAGES if blocks(page, "python")]
        self.assertGreaterEqual(len(scripts), 3)
        for script in scripts:
            printed = self.python(script).stdout.splitlines()
            for shown in re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE):
                self.assertIn(shown, printed)

    def test_the_reference_is_current(self):
        printed = self.call(sys.executable, "-B", ROOT / "scripts/python_reference.py", PACKAGES).stdout
        self.assertEqual((ROOT / "docs/python-reference.md").read_text(), printed)

    def test_the_tutorial_shows_the_plugins_that_are_tested(self):
        shown = blocks(ROOT / "docs/python-plugins.md", "python")
        for name in ("lbfgs.py", "greedy.py", "weighted.py"):
            self.assertIn((EXAMPLES / name).read_text(), shown)


if __name__ == "__main__":
    unittest.main()
