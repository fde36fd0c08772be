"""A call's arguments, sorted into what the library takes: inputs, plugins, files and settings."""
from __future__ import annotations

import os
from typing import Any, Mapping, NamedTuple

import numpy as np

from ._arrays import Array, column_major, offers_array
from ._inputs import Input, Readable, open_input
from ._keywords import flag_of
from ._options import dotted_settings, is_list, option_text, setting_text
from ._plugin import Plugin
from ._tables import is_table

READING = frozenset(
    "format order array symmetrize fill_permutations size index_base variables homogenize on_sphere moment cumulant "
    "center standardize whiten columns drop_columns missing header footer delimiter decimal thousands encoding".split()
)
FLAGS = frozenset(
    "relative curve prove keep_trying exact symmetrize fill_permutations homogenize on_sphere center standardize "
    "whiten".split()
)


class Setting(NamedTuple):
    """`place` stands for it in messages."""

    path: str
    value: str | list[str]
    place: str


class Job:
    """A keyword that is None is left out. `paths` has the settings whose keyword is not their dotted path."""

    def __init__(self, keywords: Mapping[str, Any], paths: Mapping[str, str] | None = None) -> None:
        self.tensor: Input | None = None
        self.start: Input | None = None
        self.terms: Input | None = None
        self.truth: Array | None = None
        self.output: str | None = None
        self.certificate: str | None = None
        self.plugin_dirs: list[str] = []
        self.plugins: dict[str, object] = {}
        self.arrays: dict[str, Input] = {}
        self.settings: list[Setting] = []
        self._paths = paths or {}
        for keyword, value in keywords.items():
            if keyword == "tensor":
                self.tensor = open_input(value)
            elif value is not None and not (value is False and keyword in FLAGS):
                self._add(keyword, value)

    def _add(self, keyword: str, value: Any) -> None:
        if keyword == "start" and isinstance(value, (str, os.PathLike)) and os.path.isdir(value):
            self._add_setting(keyword, value)
        elif keyword in ("start", "terms"):
            setattr(self, keyword, open_input(value, keyword))
        elif keyword == "truth" and not isinstance(value, (str, os.PathLike)):
            self.truth = column_major(value, 2)
        elif keyword in ("output", "certificate"):
            setattr(self, keyword, setting_text(keyword, value))
        elif keyword == "plugin_dir":
            self.plugin_dirs = [setting_text(keyword, folder) for folder in (value if is_list(value) else [value])]
        elif keyword == "set":
            self.settings += [Setting(path, self._text(path, item), "--set") for path, item in dotted_settings(value)]
        else:
            self._add_setting(keyword, value)

    def _add_setting(self, keyword: str, value: object) -> None:
        text = self._text(keyword, value) if _is_plugin(value) else option_text(keyword, value)
        if keyword in FLAGS and text not in ("yes", "no"):
            raise ValueError(f"{flag_of(keyword)}: is a flag, so it must be True or False")
        if keyword not in FLAGS or text == "yes":
            path = f"tensor.{keyword}" if keyword in READING else self._paths.get(keyword, keyword)
            self.settings.append(Setting(path, text, flag_of(keyword)))

    def _text(self, path: str, value: object) -> str:
        """A plugin gets a name that no file has, so that it hides no other."""
        if _is_array(value):
            self.arrays[path] = open_input(value)
            return "<array>"
        if not _is_plugin(value):
            return setting_text(path, value)
        name = f"<{(value if isinstance(value, type) else type(value)).__name__}>"
        while self.plugins.setdefault(name, value) is not value:
            name += "'"
        return name


def _is_array(value: object) -> bool:
    if isinstance(value, (Readable, list, tuple)) or is_table(value):
        return True
    return (hasattr(value, "ndim") or offers_array(value)) and np.ndim(value) > 0  # type: ignore[arg-type]


def _is_plugin(value: object) -> bool:
    return Plugin in (value if isinstance(value, type) else type(value)).__mro__
