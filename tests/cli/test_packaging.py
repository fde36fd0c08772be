"""srank as others get it: installed and moved, as a .deb, and through FetchContent."""
import json
import re
import shutil
import unittest

import numpy as np

from support import BUILD, CASES, DATA, HAS_PYTHON, ROOT, ROUNDS, WINE, Case
from support import array_of, only_with_more_rounds, records_in

# Compilers and flags. Each kind of plugin is built with one, and with one more for every two further rounds.
TOOLCHAINS = [
    ("g++", "Release", ""),
    ("clang++", "Release", ""),
    ("g++", "Debug", ""),
    # GCC 12 warns inside its own AVX-512 header, in words that depend on the processor.
    ("g++", "Release", "-march=native -Wno-uninitialized -Wno-maybe-uninitialized"),
]


class Packaging(Case):
    def install(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.dir / "first")
        prefix = (self.dir / "first").rename(self.dir / "moved here")
        return prefix, prefix / "bin/srank"

    def build(self, source, *options, target="all"):
        shutil.rmtree(source / "build", ignore_errors=True)
        self.call("cmake", "-S", source, "-B", source / "build", "-G", "Ninja", *options)
        self.call("cmake", "--build", source / "build", "--target", target, "--parallel", 2)

    def assert_runs_the_paper(self, prefix):
        done = self.call(prefix / "bin/srank", "run", prefix / "share/srank/experiments/paper.yaml")
        self.assertIn("25 runs: 25 ok", done.stdout)
        self.assertIn(str(prefix), self.call(prefix / "bin/srank", "plugins", "lr").stdout)
        self.assertNotIn(str(BUILD), self.call("ldd", prefix / "bin/srank", *prefix.rglob("*.so")).stdout)

    def test_a_moved_install(self):
        prefix, _ = self.install()
        self.assert_runs_the_paper(prefix)
        if HAS_PYTHON:
            study = prefix / "share/srank/examples/python/lbfgs.yaml"
            self.assertIn("2 ok", self.call(prefix / "bin/srank", "run", study, "epsilon=0.4").stdout)
        self.assertIn(r"srank check\-plugin", (prefix / "share/man/man1/srank.1").read_text())
        complete = 'source "$0"; COMP_WORDS=(srank approx --eps); COMP_CWORD=2; _srank; echo "${COMPREPLY[@]}"'
        self.assertEqual(
            self.call("bash", "-c", complete, prefix / "share/bash-completion/completions/srank").stdout, "--epsilon\n"
        )
        source = shutil.copytree(ROOT / "examples/library", self.dir / "program")
        self.build(source, f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_FLAGS=-march=native")
        self.assertIn("ok: rank 2", self.call(source / "build/example").stdout)
        self.assertIn("5 terms", self.call(source / "build/table", WINE, "terms.json").stderr)
        same = self.json("approx", WINE, "--moment", 4, "--standardize", "--rank", 5)
        self.assert_close(array_of(json.loads((self.dir / "terms.json").read_text())), array_of(same))

    def test_the_examples_of_the_first_release_build_unchanged_and_pass(self):
        prefix, srank = self.install()
        source = shutil.copytree(DATA / "release-1", self.dir / "released")
        names = ["deflation", "schatten", "singular"]
        lines = ["cmake_minimum_required(VERSION 3.22)", "project(all LANGUAGES CXX)", "find_package(srank 1)"]
        lines += ["add_subdirectory(library)"] + [f"srank_add_plugin({name} plugins/{name}.cpp)" for name in names]
        (source / "CMakeLists.txt").write_text("\n".join(lines))
        self.build(source, f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
        self.assertIn("ok: rank 2", self.call(source / "build/library/example").stdout)
        for name in names:
            self.call(srank, "check-plugin", source / f"build/{name}.so")

    def test_the_soname_is_the_abi_and_the_version_is_one_everywhere(self):
        prefix, srank = self.install()
        abi = re.search(r"#define SRANK_ABI_VERSION (\d+)", (prefix / "include/srank/plugin.hpp").read_text())[1]
        for name in "libsrank", "libsrank-io":
            soname = self.call("patchelf", "--print-soname", next(prefix.rglob(f"{name}.so"))).stdout
            self.assertEqual(soname, f"{name}.so.{abi}\n")
        version = self.call(srank, "--version").stdout.split()[1]
        newest = re.search("(?m)^## .*", (prefix / "share/doc/srank/CHANGELOG.md").read_text())[0]
        self.assertEqual(newest, f"## {version} (ABI {abi})")
        self.assertIn(f"\nversion: {version}\n", (ROOT / "CITATION.cff").read_text())
        self.assertIn(f'\nversion = "{version}"\n', (ROOT / "pyproject.toml").read_text())

    def test_without_matio_a_mat_file_says_what_to_install(self):
        prefix, srank = self.install()
        next(prefix.rglob("matio.so")).unlink()
        self.assertIn("libmatio-dev", self.call(srank, "norm", DATA / "good/matlab-array.mat", status=2).stderr)
        self.call(srank, "norm", DATA / "good/matlab-symtensor.mat")

    @only_with_more_rounds
    def test_the_deb(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.dir)
        (package,) = self.dir.glob("srank_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends").stdout
        for name in ("libopenblas0", "libhwy1", "libyaml-cpp", "libmatio", "libsdp0", "libmuparser", "libeigen3-dev"):
            self.assertIn(name, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        self.assert_runs_the_paper(self.dir / "root/usr")

    def test_new_plugins_build_pass_and_run_against_the_installed_tree(self):
        _, srank = self.install()
        for first, kind in enumerate(["generator", "norm", "sampler", "algorithm"]):
            self.call(srank, "new-plugin", kind, f"my-{kind}")
            source = self.dir / f"my-{kind}"
            for compiler, build_type, flags in (TOOLCHAINS[first:] + TOOLCHAINS[:first])[: (ROUNDS + 1) // 2]:
                with self.subTest(kind=kind, compiler=compiler, build_type=build_type, flags=flags):
                    self.build(
                        source,
                        f"-DCMAKE_CXX_COMPILER={compiler}",
                        f"-DCMAKE_BUILD_TYPE={build_type}",
                        f"-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror {flags}",
                    )
                    self.call(srank, "check-plugin", source / f"build/my-{kind}.so")
                    self.assertIn("18 runs: 18 ok", self.call(srank, "run", source / "experiment.yaml").stdout)
        params = [record["params"] for record in records_in(self.dir / "results/experiment")]
        shapes = {(each["n"], each["d"]) for each in params if each["tensor"] == "my-generator"}
        self.assertEqual(shapes, {(n, d) for n in (4, 6, 8) for d in (3, 4)})
        words = ["--epsilon", 0.1, "--relative", "--algorithm", "my-algorithm", "--plugin-dir", "my-algorithm/build"]
        record = json.loads(self.call(srank, "approx", CASES / "wine-4.npy", *words, "--json").stdout)
        wine = np.load(CASES / "wine-4.npy")
        self.assertLessEqual(np.linalg.norm(wine - array_of(record)), 0.1 * np.linalg.norm(wine))
        self.assertLessEqual(record["rank"], 30)
        self.assertEqual(record["metrics"], {"rounds": record["rank"]})

    @only_with_more_rounds
    def test_fetch_content_also_without_the_optional_libraries(self):
        # A repository of the files as they are now, whatever is committed.
        shutil.copytree(
            ROOT, self.dir / "repository", ignore=shutil.ignore_patterns(".*", "build*", "results", "tests")
        )
        git = ["git", "-C", "repository", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "All"]):
            self.call(*git, *words)
        source = shutil.copytree(ROOT / "examples/library", self.dir / "program")
        shutil.copy(DATA / "release-1/plugins/deflation.cpp", source)
        text = (
            (source / "CMakeLists.txt")
            .read_text()
            .replace(
                "find_package(srank REQUIRED)",
                f"""
            include(FetchContent)
            FetchContent_Declare(srank GIT_REPOSITORY file://{self.dir}/repository GIT_TAG main)
            FetchContent_MakeAvailable(srank)
            srank_add_plugin(deflation deflation.cpp)""",
            )
        )
        (source / "CMakeLists.txt").write_text(text + "add_dependencies(example deflation)\n")
        without = [f"-DSRANK_WITH_{name}=OFF" for name in ("CSDP", "MATIO", "MUPARSER")]
        self.call("cmake", "-S", source, "-B", "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Unoptimised", *without)
        if ROUNDS < 6:
            self.skipTest("it configures; the build takes minutes, and needs SRANK_ROUNDS=6")
        self.call("cmake", "--build", "build", "--target", "example", "--parallel", 2)
        self.assertIn("ok: rank 2", self.call(self.dir / "build/example").stdout)


if __name__ == "__main__":
    unittest.main()
