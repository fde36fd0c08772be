"""The hooks of PEP 517 behind `pip install .`: CMake builds and installs srank, and this file packs the result.

CMAKE_ARGS passes options to CMake. `--config-settings build-dir=DIR` packs a finished build in place of a new one.
`pip install -e .` keeps its build in build-editable, and points the environment to it.
"""
from __future__ import annotations

import base64
import csv
import hashlib
import io
import os
import re
import shlex
import shutil
import site
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Mapping

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[1]
SOURCES = "CMakeLists.txt CMakePresets.json pyproject.toml setup.cfg"
DOCUMENTS = "README.md CHANGELOG.md CONTRIBUTING.md LICENSE CITATION.cff"
SOURCE_FOLDERS = "cmake docs examples experiments framework plugins scripts tests"
Settings = Mapping[str, str]


def _project() -> Any:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def _stated(pattern: str, file: str = "CMakeLists.txt") -> str:
    return str(re.findall(pattern, (ROOT / file).read_text(encoding="utf-8"))[0])


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split(".")))


def _version() -> str:
    return _stated(r"project\(srank VERSION (\S+)")


def _tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _metadata() -> str:
    project = _project()
    lines = [
        "Metadata-Version: 2.2",
        f"Name: {project['name']}",
        f"Version: {_version()}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {requirement}" for requirement in project["dependencies"]),
        "Description-Content-Type: text/markdown",
    ]
    return "\n".join(lines) + "\n\n" + (ROOT / project["readme"]).read_text(encoding="utf-8")


def _oldest_cmake() -> str:
    return _stated(r"cmake_minimum_required\(VERSION ([\d.]+)")


def _oldest_pybind11() -> str:
    line = _stated(r"set\(pybind11_for_python (.*)\)", "framework/python/CMakeLists.txt")
    pairs = [pair.split("=") for pair in line.split()]
    return [pybind11 for python, pybind11 in pairs if _numbers(python) <= tuple(sys.version_info[:2])][-1]


def _package_folders() -> list[Path]:
    """pip hides the environment's modules from a build, not its files."""
    own = [sysconfig.get_path("purelib", vars={"base": base}) for base in (sys.prefix, sys.base_prefix)]
    return [*map(Path, own), Path(site.getusersitepackages())]


def _installed_pybind11() -> Path | None:
    """The prefix of one that suits this Python."""
    folders = [*map(Path, sys.path), *_package_folders()]
    for prefix in [*(folder / "pybind11" for folder in folders), Path("/usr/local"), Path("/usr")]:
        header = prefix / "include/pybind11/detail/common.h"
        text = header.read_text(encoding="utf-8") if header.exists() else ""
        version = tuple(map(int, re.findall(r"#define PYBIND11_VERSION_M(?:AJ|IN)OR (\d+)", text)))
        if version >= _numbers(_oldest_pybind11()):
            return prefix
    return None


def _working_program(name: str, oldest: str = "0") -> str | None:
    """The first that runs and is recent enough. A launcher from pip fails here, since it imports a hidden module."""
    folders = [*map(Path, os.get_exec_path()), *(folder / name / "data/bin" for folder in _package_folders())]
    for program in filter(None, (shutil.which(name, path=str(folder)) for folder in folders)):
        try:
            done = subprocess.run([program, "--version"], capture_output=True, text=True)
        except OSError:
            continue
        version = re.search(r"\d+(\.\d+)+", done.stdout)
        if done.returncode == 0 and version and _numbers(version[0]) >= _numbers(oldest):
            return program
    return None


def _cmake() -> str:
    return _working_program("cmake", _oldest_cmake()) or sys.exit(f"srank needs CMake {_oldest_cmake()} or later")


def get_requires_for_build_wheel(config_settings: Settings | None = None) -> list[str]:
    """Only what the machine lacks."""
    found = {
        f"cmake>={_oldest_cmake()}": _working_program("cmake", _oldest_cmake()),
        f"pybind11>={_oldest_pybind11()}": _installed_pybind11(),
    }
    return [requirement for requirement, place in found.items() if not place]


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings | None = None) -> str:
    folder = Path(metadata_directory, f"srank-{_version()}.dist-info")
    folder.mkdir()
    scripts = "".join(f"{name} = {function}\n" for name, function in _project()["scripts"].items())
    (folder / "METADATA").write_text(_metadata(), encoding="utf-8")
    (folder / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: srank\nRoot-Is-Purelib: false\nTag: {_tag()}\n")
    (folder / "entry_points.txt").write_text("[console_scripts]\n" + scripts)
    shutil.copy(ROOT / "LICENSE", folder)
    return folder.name


def _compile(build: Path) -> None:
    options = ["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_INSTALL_LIBDIR=lib", "-DSRANK_WITH_PYTHON=ON"]
    options.append(f"-DSRANK_PYTHON={sys.executable}")
    if ninja := _working_program("ninja"):
        options += ["-GNinja", f"-DCMAKE_MAKE_PROGRAM={ninja}"]
    if pybind11 := _installed_pybind11():
        options.append(f"-Dpybind11_ROOT={pybind11}")
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    if subprocess.run([_cmake(), "-S", str(ROOT), "-B", str(build), *options]).returncode != 0:
        sys.exit("srank needs C++ libraries that pip cannot install. See docs/installing.md")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    subprocess.run([_cmake(), "--build", str(build), "--parallel", jobs], check=True)


def _finished_build(config_settings: Settings | None, default: Path) -> Path:
    given = (config_settings or {}).get("build-dir")
    build = Path(given or default).resolve()
    if not given:
        _compile(build)
    if not (build / "python/srank" / f"_core{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
        sys.exit(f"{build} has no package for this Python; build it with scripts/setup --python")
    return build


def _install(build: Path, stage: Path) -> None:
    install = [_cmake(), "--install", str(build), "--strip", "--prefix", str(stage / "srank" / "native")]
    subprocess.run(install, check=True)
    subprocess.run([*install, "--component", "wheel"], check=True)
    # A wheel has no links, so each would be a copy. Nothing asks for the names without a version.
    for link in list(stage.rglob("*.so")):
        if link.is_symlink():
            link.unlink()


def _pin_blas(stage: Path) -> None:
    """Conda's NumPy loads an OpenBLAS with the same name as ours, which rounds differently. A path tells them apart."""
    if not shutil.which("patchelf"):
        print("Without patchelf, calls from Python use any OpenBLAS that NumPy has loaded.", file=sys.stderr)
        return
    program = stage / "srank/native/bin/srank"
    linked = subprocess.run(["ldd", str(program)], check=True, capture_output=True, text=True).stdout
    for name, path in re.findall(r"(libopenblas\S*) => (/.*) \(0x", linked):
        for library in stage.rglob("*.so*"):
            if not library.is_symlink():
                subprocess.run(["patchelf", "--replace-needed", name, path, str(library)], check=True)


def _pack(stage: Path, wheel_directory: str) -> str:
    """Adds the metadata, and returns the wheel's name."""
    wheel = Path(wheel_directory, f"srank-{_version()}-{_tag()}.whl")
    record_name = f"{prepare_metadata_for_build_wheel(str(stage))}/RECORD"
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    files = [file for file in stage.rglob("*") if file.is_file() and "__pycache__" not in file.parts]
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(files, key=lambda file: (file.parent.suffix == ".dist-info", file)):
            content = file.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
            rows.writerow([file.relative_to(stage), f"sha256={digest}", len(content)])
            archive.write(file, file.relative_to(stage))
        rows.writerow([record_name, "", ""])
        archive.writestr(record_name, record.getvalue())
    return wheel.name


def build_wheel(
    wheel_directory: str, config_settings: Settings | None = None, metadata_directory: str | None = None
) -> str:
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder, "stage")
        _install(_finished_build(config_settings, Path(folder, "build")), stage)
        _pin_blas(stage)
        return _pack(stage, wheel_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings | None = None, metadata_directory: str | None = None
) -> str:
    build = _finished_build(config_settings, ROOT / "build-editable")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "srank.pth").write_text(f"{build / 'python'}\n", encoding="utf-8")
        return _pack(Path(folder), wheel_directory)


get_requires_for_build_editable = get_requires_for_build_wheel
prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_sdist(sdist_directory: str, config_settings: Settings | None = None) -> str:
    def unless_cache(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if member.name.endswith("__pycache__") else member

    stem = f"srank-{_version()}"
    metadata = _metadata().encode()
    with tarfile.open(Path(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
        for name in [*SOURCES.split(), *DOCUMENTS.split(), *SOURCE_FOLDERS.split()]:
            archive.add(ROOT / name, f"{stem}/{name}", filter=unless_cache)
        member = tarfile.TarInfo(f"{stem}/PKG-INFO")
        member.size = len(metadata)
        archive.addfile(member, io.BytesIO(metadata))
    return f"{stem}.tar.gz"
