"""The package under test, and what its tests share with those of the program."""
import os
import sys
import textwrap
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
import support  # noqa: E402

PACKAGES = support.BUILD / "python"
sys.path.insert(0, str(PACKAGES))
import srank  # noqa: E402, F401

EXAMPLES = support.ROOT / "examples" / "python"


def without_time(record):
    return {key: value for key, value in record.items() if key != "seconds"}


class Case(support.Case):
    """The test's folder is also the current one."""

    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.dir)

    def source(self, name, text):
        return self.write(name, textwrap.dedent(text))

    def python(self, script, env=(), **options):
        """In an interpreter of its own."""
        environment = {**os.environ, "PYTHONPATH": str(PACKAGES), **dict(env)}
        return self.call(sys.executable, "-B", "-c", textwrap.dedent(script), env=environment, **options)

    def assert_refused(self, call, *expected):
        with self.assertRaises(ValueError) as caught:
            call()
        for text in expected:
            self.assertIn(text, str(caught.exception))
        return str(caught.exception)
