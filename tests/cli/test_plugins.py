import os
import shutil
import unittest

import numpy as np

from support import BUILD, KOFIDIS, ROOT, ROUNDS, Case, fixture


def library(name):
    return fixture(name) / f"{name}.so"


class Contracts(Case):
    def test_every_built_in_and_tutorial_plugin_keeps_its_contract(self):
        built_in = sorted((BUILD / "lib/srank/plugins").glob("*.so"))
        self.assertEqual(len(built_in), len(self.json("plugins")))
        examples = sorted((ROOT / "examples/plugins").glob("*.cpp"))
        self.write("points.npy", np.random.default_rng(0).standard_normal((12, 3)))
        # The norm needs its points, and the long searches keep their contract in a few tries as in many.
        settings = {
            "points": "norm.points=points.npy",
            "keep-trying": "algorithm.attempts=5",
            "orbits": "algorithm.groups=10",
        }
        for file in built_in + [library(example.stem) for example in examples]:
            needs = ["--set", settings[file.stem]] if file.stem in settings else []
            self.assertTrue(self.json("check-plugin", file, *needs)["passed"])
        for r in ("1", "3.5", "inf") if ROUNDS > 1 else ("3.5", "inf"):
            self.srank("check-plugin", BUILD / "lib/srank/plugins/lr.so", "--set", f"norm.r={r}")
        for example in examples:
            self.assertLessEqual(len(example.read_text().splitlines()), 40 if example.stem == "greedy" else 25)

    def test_a_wrong_plugin_is_failed_by_the_rule_that_it_breaks(self):
        for name, kind, fault, rule in [
            ("wrong-norm", "norm", "square", "homogeneity"),
            ("wrong-norm", "norm", "concave", "triangle inequality"),
            ("wrong-norm", "norm", "blind", "zero only at zero"),
            ("wrong-norm", "norm", "order", "lower <= value <= upper"),
            ("wrong-norm", "norm", "storage", "same answer for every storage"),
            ("wrong-norm", "norm", "drift", "repeatability"),
            ("wrong-norm", "norm", "steep", "the gradient, if it gives one"),
            ("wrong-norm", "norm", "slope", "the gradient, if it gives one"),
            ("wrong-sampler", "sampler", "length", "unit vectors"),
            ("wrong-sampler", "sampler", "rows", "shapes"),
            ("wrong-sampler", "sampler", "state", "repeatability"),
            ("faulty", "algorithm", "lie", "tolerance"),
            ("faulty", "algorithm", "shape", "shapes and unit vectors"),
            ("wrong-generator", "tensor", "order", "shapes"),
            ("wrong-generator", "tensor", "rows", "shapes"),
            ("wrong-generator", "tensor", "scale", "true terms"),
            ("wrong-generator", "tensor", "state", "repeatability"),
        ]:
            done = self.srank("check-plugin", library(name), "--set", f"{kind}.fault={fault}", status=1)
            self.assertRegex(done.stdout, f"failed +{rule}: for f = ")
        for fault, expected in [("segfault", "crashed"), ("decline", "nothing was checked")]:
            self.assertIn(
                expected,
                self.srank("check-plugin", library("faulty"), "--set", f"algorithm.fault={fault}", status=1).stdout,
            )

    def test_being_quick_does_not_pass_for_heeding_an_interruption(self):
        for asks in ("never", "first", "last", "in-vain"):
            rules = self.json("check-plugin", library("deaf"), "--set", f"algorithm.asks={asks}", status=1)["rules"]
            self.assertEqual([rule["rule"] for rule in rules if rule["status"] != "ok"], ["interruption"])


class Loading(Case):
    def test_each_cause_has_its_own_message(self):
        self.refused(["check-plugin", "absent.so"], "absent.so: no such file")
        self.refused(["check-plugin", self.write("text.so", "words")], "not a shared library")
        self.refused(["check-plugin", fixture("dependency") / "libfixture_dependency.so"], "not an srank plugin")
        self.refused(["check-plugin", library("needy")], "a dependency is missing", "libfixture_dependency.so")
        self.refused(["check-plugin", library("other-abi")], "ABI version 999", "rebuild against srank")
        self.refused(["check-plugin", library("other-eigen")], "another version of Eigen", "rebuild against")

    def test_two_plugins_with_one_name(self):
        content = library("schatten").read_bytes()
        self.write("a/one.so", content)
        self.write("b/two.so", content + b"another build")
        folders = ["--plugin-dir", "a", "--plugin-dir", "b"]
        self.refused(["norm", KOFIDIS, "--norm", "schatten", *folders], "two plugins", "one.so", "two.so")
        self.srank("norm", KOFIDIS, *folders)
        self.srank("norm", KOFIDIS, "--norm", "schatten", "--plugin-dir", "a", "--plugin-dir", fixture("schatten"))

    def test_a_broken_library_does_not_stop_the_others(self):
        self.write("all/cut.so", library("schatten").read_bytes()[:3000])
        for name in ("schatten", "needy", "other-abi"):
            shutil.copy(library(name), self.dir / "all")
        environment = {**os.environ, "SRANK_PLUGIN_PATH": str(self.dir / "all")}
        found = self.json("norm", KOFIDIS, "--norm", "schatten", "--set", "norm.p=2", env=environment)
        self.assertAlmostEqual(found["value"], 2.252530647960, delta=1e-10)
        listing = self.srank("plugins", env=environment)
        self.assertIn("schatten", listing.stdout)
        for name in ("cut.so", "needy.so", "other-abi.so"):
            self.assertIn(name, listing.stderr)

    def test_the_current_directory_is_not_searched(self):
        shutil.copy(library("schatten"), self.dir)
        self.refused(
            ["norm", KOFIDIS, "--norm", "schatten"], "unknown norm", env={**os.environ, "SRANK_PLUGIN_PATH": ":"}
        )

    def test_parameters_come_from_the_declaration(self):
        self.assertRegex(
            self.srank("plugins", "schatten", "--plugin-dir", fixture("schatten")).stdout,
            r"norm.p +real +3 +from 1 to 10",
        )
        self.refused(
            ["norm", KOFIDIS, "--norm", "schatten", "--plugin-dir", fixture("schatten"), "--set", "norm.p=11"],
            "from 1 to 10",
        )

    def test_new_plugin_refuses_bad_names_and_overwrites_nothing(self):
        self.refused(["new-plugin", "norm", "My Norm"], "lower-case")
        self.refused(["new-plugin", "norm", "hs"], "taken")
        self.refused(["new-plugin", "generator", "file"], "taken")
        self.refused(["new-plugin", "solver", "mine"], "unknown kind")
        self.write("mine/CMakeLists.txt", "precious")
        self.refused(["new-plugin", "norm", "mine"], "exists already")
        self.assertEqual([file.read_text() for file in (self.dir / "mine").iterdir()], ["precious"])


if __name__ == "__main__":
    unittest.main()
