"""All that the C++ half asks of the Python half."""
from __future__ import annotations

import inspect
import linecache
import os
import sys
import threading
import traceback
from dataclasses import replace
from importlib.util import decode_source
from types import ModuleType, TracebackType
from typing import Any

import numpy as np

from . import _core
from ._arrays import column_major, empty_array, real_array  # noqa: F401
from ._decomposer import DecomposeRequest  # noqa: F401
from ._generator import GenerateRequest, Generator  # noqa: F401
from ._measurement import Decomposition, Measurement  # noqa: F401
from ._native_plugins import NativeNorm, NativeSampler  # noqa: F401
from ._norm import FloorRequest, Norm, NormRequest  # noqa: F401
from ._plugin import Declined, Plugin
from ._sampler import SampleRequest, Sampler  # noqa: F401
from ._setup import Setup
from ._tensor import Tensor, TensorPiece  # noqa: F401
from ._values import DecomposeResult, Generated, NormFacts, RankFloor, Samples  # noqa: F401
from .toolkit import Candidate, Peaks, WeightRules  # noqa: F401

_modules: dict[tuple[bytes, bytes], ModuleType] = {}
_loading = threading.RLock()


class OutOfTime(BaseException):
    """Leaves a plugin that runs on after time is up. It is no Exception, so that it passes the plugin's handlers."""


def refusal(message: str) -> ValueError:
    """Bad input, with a message that names the place and needs no traceback."""
    error = ValueError(message)
    setattr(error, "_is_refusal", True)
    return error


def describe_failure(error: BaseException, trace: TracebackType | None, is_setup: bool) -> bytes:
    if isinstance(error, Declined) or (is_setup and hasattr(error, "_is_refusal")):
        text = str(error)
    else:
        while trace and trace.tb_frame.f_code.co_filename == __file__:
            trace = trace.tb_next
        text = "".join(traceback.format_exception(type(error), error, trace)).rstrip()
        if isinstance(error, OutOfTime):
            text = "a plugin ran past the time limit, and was ended here:\n" + "".join(traceback.format_tb(trace))
    return text.encode(errors="backslashreplace")


def with_tensor_gradient(found: Any) -> Any:
    """The measurement with a gradient that C++ takes. At a norm of 0 the usual formulas give NaN."""
    if not isinstance(found, Measurement) or found.gradient is None or isinstance(found.gradient, Tensor):
        return found
    if found.value == 0:
        return replace(found, gradient=None)
    array = real_array(found.gradient)
    if len(set(array.shape)) != 1:
        raise ValueError(f"the gradient has the shape {array.shape}; it must be that of tensor.to_array()")
    if not np.isfinite(array).all():
        raise ValueError("the gradient holds NaN or infinity")
    return replace(found, gradient=_core.symmetric_part(len(array), array.ndim, array.ravel()))


def check_generator(generator: Generator, n: int, d: int, epsilon: float | None) -> None:
    try:
        generator.check(n, d, epsilon)
    except ValueError as objection:
        raise refusal(str(objection)) from None


def load_plugin(file: bytes, source: bytes, class_name: str) -> Any:
    """Runs the text that was read, and not the file, so that a run's id fits its code. A new text is a new module."""
    with _loading:
        if (file, source) not in _modules:
            _modules[file, source] = _run_module(os.fsdecode(file), source)
    plugin = getattr(_modules[file, source], class_name, None)
    if not (isinstance(plugin, type) and issubclass(plugin, Plugin)):
        raise refusal(f"{os.fsdecode(file)}: once the file has run, {class_name} is no plugin class")
    return plugin


def _run_module(path: str, source: bytes) -> ModuleType:
    # Last on the path, so that the plugin finds its helpers and a plugin called random.py hides nothing.
    if os.path.dirname(path) not in sys.path:
        sys.path.append(os.path.dirname(path))
    module = ModuleType(f"_srank_plugin_{len(_modules)}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    code = compile(source, path, "exec", dont_inherit=True)
    linecache.cache[path] = (len(source), None, decode_source(source).splitlines(keepends=True), path)
    exec(code, vars(module))
    return module


def build_plugin(plugin: Any, setup: _core.NativeSetup) -> Any:
    """An object is taken as it is."""
    if not isinstance(plugin, type):
        return plugin
    if inspect.isabstract(plugin):
        missing = ", ".join(sorted(getattr(plugin, "__abstractmethods__")))
        raise refusal(f"the plugin class {plugin.__name__} must define {missing}")
    return plugin(Setup(setup)) if inspect.signature(plugin).parameters else plugin()
