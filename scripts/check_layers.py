"""Checks that includes and imports run one way, as docs/architecture.md lays them out. Usage: check_layers.py [ROOT]"""
from __future__ import annotations

import ast
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Iterator

INSTALLED = Path("framework/include")
INSTALLED_TOOLKIT = INSTALLED / "srank/toolkit"
SOURCES = Path("framework/src")
KERNEL = SOURCES / "kernel"
PACKAGE = Path("framework/python/srank")

# Each layer may include itself and those before it. A file belongs to the deepest of these folders that holds it.
LAYERS = [
    INSTALLED,
    *(KERNEL / name for name in ("support", "tensor", "checks", "loader", "solve")),
    INSTALLED_TOOLKIT,
    *(SOURCES / name for name in ("toolkit", "api", "io", "api/files", "experiment", "sweep", "report", "authoring")),
]
# These stand side by side, above them all.
COMMAND_LINE = SOURCES / "cli"
BINDINGS = Path("framework/python/native")
# With a plugin in Python, the extension module does the work of the program.
STAND_IN = BINDINGS / "define_program.cpp"
# A certificate states its claim in one of these norms, whichever plugins there are.
NORMS_OF_CLAIMS = {KERNEL / "checks/certificate.cpp": {"hs", "linf", "nuclear"}}


def layer_of(file: Path) -> Path | None:
    """All paths are relative to the root. A plugin or an example, TOP/KIND/NAME, is a layer of its own."""
    if file.parts[0] != "framework":
        return Path(*file.parts[:3])
    holders = [layer for layer in (*LAYERS, COMMAND_LINE, BINDINGS) if file.is_relative_to(layer)]
    return max(holders, key=lambda layer: len(layer.parts)) if holders else None


def visible_from(file: Path, layer: Path) -> list[Path]:
    if layer in LAYERS:
        return LAYERS[: LAYERS.index(layer) + 1]
    if layer in (COMMAND_LINE, BINDINGS):
        return [*LAYERS, layer, *([COMMAND_LINE] if file == STAND_IN else [])]
    return [INSTALLED, INSTALLED_TOOLKIT, layer]


def included_by(file: Path, root: Path) -> list[Path]:
    """The project's headers that a file names, in either kind of brackets."""
    found = []
    for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', (root / file).read_text(encoding="utf-8"), re.MULTILINE):
        places = [(root / folder / name).resolve() for folder in (file.parent, INSTALLED, SOURCES, Path("plugins"))]
        found += [place.relative_to(root) for place in places if place.is_file() and place.is_relative_to(root)][:1]
    return found


def wrong_includes(file: Path, root: Path) -> Iterator[str]:
    layer = layer_of(file)
    if layer is None:
        yield f"{file} is in no layer"
        return
    for header in included_by(file, root):
        if layer_of(header) not in visible_from(file, layer):
            yield f"{file} may not include {header}"


def named_plugins(file: Path, root: Path, plugins: set[str]) -> Iterator[str]:
    code = re.sub(r"(?m)^\s*//.*", "", (root / file).read_text(encoding="utf-8"))
    for name in sorted(plugins - NORMS_OF_CLAIMS.get(file, set())):
        if f'"{name}"' in code:
            yield f"{file} is in the kernel, and may not name the plugin {name}"


def imported_by(module: Path) -> set[str]:
    """The package's own modules, also if they are imported in a function or for types alone."""
    names: list[str] = []
    for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = ".".join(filter(None, ["srank" if node.level else "", node.module]))
            names += [f"{source}.{alias.name}" for alias in node.names]
    own = [f"{name}.__init__".split(".")[1] for name in names if name.split(".")[0] == "srank"]
    # Any other name comes from the package itself. A stub stands for the extension module, which imports nothing.
    return {name if any(module.parent.glob(f"{name}.py*")) else "__init__" for name in own}


def circle_of_imports(package: Path) -> Iterator[str]:
    try:
        TopologicalSorter({module.stem: imported_by(module) for module in package.glob("*.py")}).prepare()
    except CycleError as circle:
        yield f"{PACKAGE} has a circle of imports: {' -> '.join(reversed(circle.args[1]))}"


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent).resolve()
    tops = ("framework", "plugins", "examples")
    files = sorted(file.relative_to(root) for top in tops for file in (root / top).rglob("*.[ch]pp"))
    plugins = {Path(file.parts[2]).stem for file in files if file.parts[0] == "plugins"}
    faults = [
        *(fault for file in files for fault in wrong_includes(file, root)),
        *(fault for file in files if file.is_relative_to(KERNEL) for fault in named_plugins(file, root, plugins)),
        *circle_of_imports(root / PACKAGE),
    ]
    verdict = f"The layers are in order. {len(plugins)} plugins include only installed headers and their own folders."
    print("\n".join(faults) or verdict)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
