"""The wheel, packed from the build under test, in an environment of its own."""
import json
import sys
import tarfile
import unittest

from package import EXAMPLES, Case, without_time
from support import BUILD, CASES, ROOT

FIT = f"""
import json, numpy, srank
assert srank.__file__.startswith(__import__("sys").prefix)
print(json.dumps(srank.approximate(numpy.load({str(CASES / "wine-4.npy")!r}), 0.1, relative=True).to_dict()))
"""


class Wheel(Case):
    def test_it_holds_the_package_the_plugins_and_the_command(self):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "an environment")
        programs = self.dir / "an environment" / "bin"
        pip = [programs / "python", "-B", "-m", "pip", "--no-cache-dir"]
        self.call(*pip, "wheel", "--no-index", "--no-deps", "--config-settings", f"build-dir={BUILD}", ROOT)
        self.call(*pip, "install", "--no-index", *self.dir.glob("srank-*.whl"))
        (package,) = programs.parent.glob("lib/*/site-packages/srank")
        self.assertNotIn(str(BUILD), self.call("ldd", *package.rglob("*.so"), package / "native/bin/srank").stdout)
        for library in (*package.glob("_core*.so"), package / "native/lib/libsrank.so.3"):
            self.assertRegex(self.call("patchelf", "--print-needed", library).stdout, "(?m)^/.*libopenblas")
        self.assertTrue((package / "py.typed").exists() and (package / "_core.pyi").exists())

        record = json.loads(self.call(programs / "python", "-c", FIT).stdout)
        words = ["approx", CASES / "wine-4.npy", "--epsilon", 0.1, "--relative", "--json"]
        self.assertEqual(without_time(record), without_time(json.loads(self.call(programs / "srank", *words).stdout)))
        self.assertEqual(record["rank"], 27)

        environment = self.mock("scontrol", "exit 1")
        environment.pop("SRANK_PYTHON", None)
        study = [EXAMPLES / "lbfgs.yaml", "epsilon=0.4"]
        self.assertIn("2 ok", self.call(programs / "srank", "run", *study, env=environment).stdout)
        again = self.call(programs / "python", "-c", f"import srank; srank.run({str(study[0])!r}, epsilon=0.4)")
        self.assertIn("0 run now, 2 kept", again.stderr)
        script = self.call(programs / "srank", "run", *study, "--slurm", "--dry-run", env=environment).stdout
        self.assertIn(f"export SRANK_PYTHON='{programs}/python", script)

    def test_the_source_archive_configures(self):
        self.python("import wheel_backend; wheel_backend.build_sdist('.')", env={"PYTHONPATH": str(ROOT / "scripts")})
        (archive,) = self.dir.glob("srank-*.tar.gz")
        with tarfile.open(archive) as files:
            files.extractall("source")
        (source,) = (self.dir / "source").iterdir()
        self.call("cmake", "-S", source, "-B", "build", "-DSRANK_WITH_PYTHON=ON", f"-DSRANK_PYTHON={sys.executable}")
        self.assertTrue((source / "pyproject.toml").exists() and (source / "PKG-INFO").exists())


if __name__ == "__main__":
    unittest.main()
