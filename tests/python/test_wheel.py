"""The wheel, packed from the build under test, in an environment of its own."""
import json
import shutil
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

    def test_an_editable_install_runs_the_sources_and_the_build(self):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "environment")
        programs = self.dir / "environment" / "bin"
        pip = [programs / "python", "-B", "-m", "pip", "--no-cache-dir", "install", "--no-index"]
        self.call(*pip, "--config-settings", f"build-dir={BUILD}", "-e", ROOT)
        script = "import os, srank; print(os.path.realpath(srank.__file__), srank.norm('3*x').value)"
        done = self.call(programs / "python", "-B", "-c", script)
        self.assertEqual(done.stdout, f"{ROOT}/framework/python/srank/__init__.py 3.0\n")
        self.assertIn("value      3", self.call(programs / "srank", "norm", "--poly", "3*x").stdout)

    def backend(self, expression, programs, version=sys.version_info[:2]):
        """What the backend of a new environment says, with just these programs on PATH."""
        shutil.rmtree(self.dir / "bin", ignore_errors=True)
        for name, script in programs.items():
            self.mock(name, script)
        script = f"import sys, wheel_backend as backend; sys.version_info = {version}; print({expression})"
        variables = {"PATH": str(self.dir / "bin"), "PYTHONPATH": str(ROOT / "scripts"), "HOME": str(self.dir)}
        return self.call(self.dir / "environment/bin/python", "-B", "-c", script, env=variables).stdout

    def test_the_backend_asks_for_what_is_missing_or_too_old(self):
        self.call(sys.executable, "-m", "venv", "--without-pip", "environment")
        needs = "backend.get_requires_for_build_wheel()"
        self.assertNotIn("cmake", self.backend(needs, {"cmake": "echo cmake version 3.22.1"}))
        self.assertIn("cmake>=3.22", self.backend(needs, {"cmake": "echo cmake version 3.16.3"}))
        # In a build, pip hides the module that its own launcher of CMake imports.
        launcher = {"cmake": "echo ModuleNotFoundError >&2; exit 1"}
        self.assertIn("cmake>=3.22", self.backend(needs, launcher))
        (packages,) = self.dir.glob("environment/lib/*/site-packages")
        self.write(packages / "cmake/data/bin/cmake", "#!/bin/sh\necho cmake version 4.1.0").chmod(0o755)
        self.assertEqual(self.backend("backend._cmake()", launcher), f"{packages}/cmake/data/bin/cmake\n")
        for python, pybind11 in ((3, 10), "2.9"), ((3, 11), "2.10"), ((3, 13), "2.13"), ((3, 14), "3.0"):
            self.assertEqual(self.backend("backend._oldest_pybind11()", {}, python), f"{pybind11}\n")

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
