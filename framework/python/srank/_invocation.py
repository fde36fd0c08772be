"""One call, spelled out as a command line whose files may be Python's objects."""
from __future__ import annotations

import os
from typing import Mapping

from . import _core
from ._inputs import Held, Polynomial, classify
from ._interfaces import Plugin
from ._options import dotted_settings, is_list, option_text, setting_text


class Invocation:
    def __init__(self, command: str) -> None:
        self.command = command
        self.words: list[str] = []
        self.options: dict[str, str | list[str]] = {}
        self.inputs: dict[str, _core.Input] = {}
        self.plugins: dict[str, object] = {}

    def add_tensor(self, value: object) -> None:
        """The command's INPUT."""
        found = classify(value)
        if isinstance(found, Polynomial):
            self.options["poly"] = found.text
        else:
            self.words.append(self._name_of(found))

    def name_of_terms(self, value: object, name: str) -> str:
        """A second input."""
        found = classify(value)
        if isinstance(found, Polynomial):
            found = Held(name, _core.bytes_input(found.text.encode()))
        return self._name_of(found._replace(name=name) if isinstance(found, Held) else found)

    def _name_of(self, found: Held | str) -> str:
        if isinstance(found, Held):
            self.inputs[found.name] = found.input
            return found.name
        # Without an ending, a file's name could be "-" or that of something held.
        return found if "." in found else os.path.join(".", found)

    def add_options(self, options: Mapping[str, object]) -> None:
        for keyword, value in options.items():
            if value is None:
                continue
            if keyword in ("poly", "json"):
                raise ValueError(f"--{keyword} is for the command line alone")
            if keyword == "set":
                self.options["set"] = [f"{path}={self._text(path, item)}" for path, item in dotted_settings(value)]
            elif keyword == "start":
                self.options["start"] = self.name_of_terms(value, "start")
            elif keyword in ("norm", "sampler", "algorithm") and not is_list(value):
                self.options[keyword] = self._text(keyword, value)
            else:
                self.options[keyword.replace("_", "-")] = option_text(keyword, value)

    def _text(self, path: str, value: object) -> str:
        """A plugin gets a name that no file has, so that it hides no other."""
        if isinstance(value, str):
            return value
        plugin_class = value if isinstance(value, type) else type(value)
        if not issubclass(plugin_class, Plugin):
            return setting_text(path, value)
        name = f"<{plugin_class.__name__}>"
        while self.plugins.setdefault(name, value) is not value:
            name += "'"
        return name
