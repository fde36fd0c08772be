"""Python's values as the text that the command line takes."""
from __future__ import annotations

import os
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Iterable, Mapping

import numpy as np

from ._arrays import offers_array, real_array


def setting_text(name: str, value: object) -> str:
    """A number keeps every digit."""
    if isinstance(value, str):
        return value
    if _is_scalar_array(value):
        value = value.item() if hasattr(value, "item") else real_array(value).item()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, (float, Real, Decimal)):
        return repr(float(value))
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise ValueError(f"{name} is {value!r:.60}; it must be a number, a text or a path")


def _is_scalar_array(value: Any) -> bool:
    return offers_array(value) and np.ndim(value) == 0


def is_list(value: object) -> bool:
    is_single = isinstance(value, (str, bytes, Mapping)) or _is_scalar_array(value)
    return isinstance(value, Iterable) and not is_single


def option_text(name: str, value: object) -> str | list[str]:
    if isinstance(value, (bool, np.bool_)):
        return "yes" if value else "no"  # as --header takes them
    if isinstance(value, Iterable) and is_list(value):
        # Columns and variables go by their names, whatever they are.
        return [os.fsdecode(item) if isinstance(item, os.PathLike) else str(item) for item in value]
    return setting_text(name, value)


def dotted_settings(settings: object, prefix: str = "") -> Iterable[tuple[str, object]]:
    """The paths and values of the keyword `set`, whose maps may nest."""
    if not isinstance(settings, Mapping):
        raise ValueError('set must be a dictionary, such as {"algorithm.max_rank": 50}')
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from dotted_settings(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
