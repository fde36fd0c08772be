"""Prints docs/python-reference.md from the docstrings. Usage: python_reference.py FOLDER_OF_THE_PACKAGE"""
from __future__ import annotations

import importlib
import inspect
import re
import sys
from typing import Any, Iterator

HEAD = """# Python reference

`scripts/python_reference.py` writes this page from the docstrings, which `help` shows too, with the types.
[Python](python.md) has examples. In a signature, `...` stands for the keywords of [`Tensor`](#tensor)."""
CALLS = "approximate approximate_many norm maximize verify moment cumulant read write generate run plugins".split()
RESULTS = "ApproximationResult NormResult MaximumResult VerificationResult".split()


def signature(name: str, call: Any, reading: set[str]) -> str:
    parameters = inspect.signature(call).parameters
    has_reading = "drop_columns" in parameters
    own = [
        parameter.replace(annotation=parameter.empty)
        for parameter in parameters.values()
        if not (has_reading and parameter.name in reading)
    ]
    listed = str(inspect.Signature(own))[1:-1]
    return f"`{name}({listed}{', ...' if has_reading else ''})`"


def described(item: Any) -> str:
    """Each `name: text` of the docstring becomes an item of a list."""
    text = re.sub(r"(?m)^ *((?:\w+, )*\w+): ", r"- `\1`: ", inspect.getdoc(item) or "")
    return re.sub(r"(?m)^(For .*:)$", r"\n\1\n", text).replace("\n\n\n", "\n\n")


def members(kind: type, inherited: frozenset[str] = frozenset()) -> str:
    rows = ["| Member | Meaning |", "|---|---|"]
    names = [name for base in kind.__mro__ for name in vars(base) if name[0] != "_" and name not in inherited]
    for name in names:
        member = getattr(kind, name)
        meaning = " ".join((member.__doc__ or "").split()).replace("|", "\\|")
        if inspect.isfunction(member):
            name += f"({', '.join(each for each in inspect.signature(member).parameters if each != 'self')})"
        rows.append(f"| `{name}` | {meaning} |")
    return "\n".join(rows)


def paragraphs(srank: Any) -> Iterator[str]:
    reading = set(inspect.signature(srank.Tensor).parameters) - {"source"}
    yield HEAD
    for name in CALLS:
        call = getattr(srank, name)
        yield from (f"## {name}", signature(name, call, reading), described(call))
    yield from ("## Tensor", described(srank.Tensor), "`Tensor(source, ...)`", described(srank.Tensor.__init__))
    yield from (members(srank.Tensor), "## Result", described(srank.Result), members(srank.Result))
    for name in RESULTS:
        kind = getattr(srank, name)
        yield from (f"### {name}", described(kind), members(kind, frozenset(dir(srank.Result))))
    many = srank.ApproximationResults
    yield from ("## ApproximationResults", described(many), members(many, frozenset(dir(list))))


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    print("\n\n".join(paragraphs(importlib.import_module("srank"))))
