"""Checks that includes run one way, as docs/architecture.md lays them out. Usage: check_layers.py [ROOT]"""
from __future__ import annotations

import re
import sys
from pathlib import Path

INSTALLED = Path("framework/include")
SOURCES = Path("framework/src")

# Each layer of the framework may include itself and those before it.
LAYERS = [INSTALLED] + [
    SOURCES / name
    for name in "support tensor toolkit proof loader solve io experiment sweep report authoring cli".split()
] + [Path("framework/python")]


def visible_from(file: Path) -> list[Path]:
    """The folders whose headers a file may include. All paths are relative to the root."""
    for height, layer in enumerate(LAYERS):
        if file.is_relative_to(layer):
            return LAYERS[: height + 1]
    # A plugin or an example: TOP/KIND/NAME.cpp, or files in TOP/KIND/NAME.
    return [INSTALLED, Path(*file.parts[:3])]


def included_by(file: Path, root: Path) -> list[Path]:
    """The project's headers that a file names, in either kind of brackets."""
    found = []
    for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', (root / file).read_text(encoding="utf-8"), re.MULTILINE):
        places = [(root / folder / name).resolve() for folder in (file.parent, INSTALLED, SOURCES, Path("plugins"))]
        found += [place.relative_to(root) for place in places if place.is_file() and place.is_relative_to(root)][:1]
    return found


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent).resolve()
    tops = ("framework", "plugins", "examples")
    files = sorted(file.relative_to(root) for top in tops for file in (root / top).rglob("*.[ch]pp"))
    faults = [
        f"{file} may not include {header}"
        for file in files
        for header in included_by(file, root)
        if not any(header.is_relative_to(folder) for folder in visible_from(file))
    ]
    plugins = {file.parts[:3] for file in files if file.parts[0] == "plugins"}
    verdict = f"The layers are in order. {len(plugins)} plugins include only installed headers and their own folders."
    print("\n".join(faults) or verdict)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
