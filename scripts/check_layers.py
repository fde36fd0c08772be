"""Checks that includes run one way, as docs/architecture.md lays them out."""
from __future__ import annotations

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The layers that each one may include, beside itself.
BELOW: dict[str, list[str]] = {
    "tensor": [],
    "plugin": ["tensor"],
    "io": ["tensor", "plugin"],
    "experiment": ["tensor", "plugin", "io"],
    "report": ["tensor", "plugin", "io", "experiment"],
    "authoring": ["tensor", "plugin", "io", "experiment", "report"],
    "cli": ["tensor", "plugin", "io", "experiment", "report", "authoring"],
}


def may_include(file: Path, header: str) -> bool:
    """`file` is relative to the root, and `header` is what stands between the quotes."""
    folder = header.split("/")[0]
    if ".." in header or file.parts[0] == "examples" or file.parts[1] == "include":
        return False
    if file.parts[0] == "plugins":
        return folder == "common" or header.startswith(f"{file.parts[1]}/shared/")
    if file.parts[2] == "io" and folder == "plugin":
        return header in ("plugin/text.hpp", "plugin/library.hpp")
    return folder == file.parts[2] or folder in BELOW[file.parts[2]]


def main() -> int:
    faults = [
        f'{file.relative_to(ROOT)} may not include "{header}"'
        for top in ("framework", "plugins", "examples")
        for file in sorted((ROOT / top).rglob("*.[ch]pp"))
        for header in re.findall(r'^#include "(.+)"', file.read_text(encoding="utf-8"), re.MULTILINE)
        if not may_include(file.relative_to(ROOT), header)
    ]
    print("\n".join(faults) or "The layers are in order.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
