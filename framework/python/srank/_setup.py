"""Declaring a plugin's parameters."""
from __future__ import annotations

from math import inf
from typing import NoReturn, Sequence

from . import _core
from ._arrays import Array
from ._decomposer import Decomposer
from ._generator import Generator
from ._native_plugins import NativeDecomposer, NativeGenerator, NativeNorm, NativeSampler
from ._norm import Norm
from ._options import setting_text
from ._sampler import Sampler


class Setup:
    """Passed to a plugin's constructor, and valid only there.

    Each call declares one parameter and returns its checked value. Validation, `srank plugins` and the records all come
    from these calls. Keys are in lower case with `_`. A constructor must be quick, and must succeed with the defaults.
    """

    def __init__(self, native: _core.NativeSetup) -> None:
        self._native = native

    def real(self, key: str, default: float, help: str, *, min: float = -inf, max: float = inf) -> float:
        """A number from `min` to `max`, both included."""
        return self._native.real(key, default, min, max, help)

    def integer(self, key: str, default: int, help: str, *, min: float = -inf, max: float = inf) -> int:
        """A whole number from `min` to `max`, both included."""
        return self._native.integer(key, default, min, max, help)

    def flag(self, key: str, default: bool, help: str) -> bool:
        """True or false."""
        return self._native.flag(key, default, help)

    def text(self, key: str, default: str, help: str) -> str:
        """Any text."""
        return self._native.text(key, default, help)

    def choice(self, key: str, choices: Sequence[str], help: str) -> str:
        """One of `choices`; the first is the default."""
        return self._native.choice(key, choices, help)

    def array(self, key: str, help: str) -> Array | None:
        """A matrix or a tensor, from a file or an array. None if it is not given. Its content is part of a run's id."""
        return self._native.array(key, help)

    def norm(self, key: str, default: str, help: str) -> Norm:
        """Another plugin of either language, by name. Users set its parameters as `key.parameter`.

        With an empty key the name is fixed, and its parameters count as this plugin's own.
        """
        return NativeNorm(self._native.norm(key, default, help))

    def sampler(self, key: str, default: str, help: str) -> Sampler:
        """As `norm`."""
        return NativeSampler(self._native.sampler(key, default, help))

    def decomposer(self, key: str, default: str, help: str) -> Decomposer:
        """As `norm`."""
        return NativeDecomposer(self._native.decomposer(key, default, help))

    def generator(self, key: str, default: str, help: str) -> Generator:
        """As `norm`."""
        return NativeGenerator(self._native.generator(key, default, help))

    def metric(self, name: str, help: str) -> _core.Metric:
        """Declares a number for the record."""
        return self._native.metric(name, help)

    def fix(self, key: str, value: float | str) -> None:
        """Sets a parameter of a plugin that is yet to be asked for, such as "norm.method". Users cannot change it."""
        self._native.fix(key, setting_text(key, value))

    def refuse(self, key: str, reason: str) -> NoReturn:
        """Raises ValueError at the place where `key` was set, for a rule that a range cannot state."""
        self._native.refuse(key, reason)
