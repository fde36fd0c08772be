"""The types of the calls' keywords, and the error for one that a call lacks."""
from __future__ import annotations

import functools
import inspect
import os
from typing import Any, Callable, Literal, Mapping, Sequence, TypeVar, Union, cast

from . import _core

FileName = Union[str, "os.PathLike[str]"]
Folders = Union[FileName, Sequence[FileName]]
# By dotted path, or as nested dictionaries.
Parameters = Mapping[str, Any]
# Names, numbers from 1, or a text such as "2-5,ash".
Columns = Union[str, int, Sequence[Union[str, int]]]
# Texts or SymPy's symbols, or a text such as "x,y,z".
Variables = Union[str, Sequence[object]]
Missing = Literal["refuse", "drop", "mean", "ignore", "name"]

Call = TypeVar("Call", bound=Callable[..., Any])


class UnknownKeyword(TypeError, ValueError):
    """A TypeError as from any function, and a ValueError as for all bad input."""


def flag_of(keyword: str) -> str:
    """Messages are the command line's, and so name a keyword as its flag."""
    return "--" + keyword.replace("_", "-")


def suggests_keywords(call: Call) -> Call:
    """Makes a call answer a keyword that it lacks with the nearest that it has."""
    known = dict.fromkeys(inspect.signature(call).parameters).keys()

    @functools.wraps(call)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for keyword in keywords:
            if keyword not in known:
                advice = _core.suggestion(flag_of(keyword), [flag_of(name) for name in known if name != "self"])
                raise UnknownKeyword(f'unknown option "{flag_of(keyword)}"{advice}')
        return call(*arguments, **keywords)

    return cast(Call, checked)
