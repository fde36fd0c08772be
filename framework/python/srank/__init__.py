"""Approximate real symmetric tensor rank: few rank-one terms within a tolerance, with proofs.

    fit = srank.approximate(array, 0.1, norm="l4", relative=True)
    fit.rank, fit.rank_lower_bound, fit.error.upper, fit.weights, fit.factors

Every call takes the command line's options as keywords, and raises ValueError for bad input.
Vectors and points are the columns of a matrix. A table of samples has one in each row.
"""
# NumPy comes first, so that it loads the BLAS that it would load without srank.
import numpy as _numpy  # noqa: F401

from . import _core, toolkit
from ._calls import approximate, cumulant, maximize, moment, norm, plugins, read, verify, write
from ._core import Metric, Random
from ._interfaces import Declined, Decomposer, Generator, Norm, Sampler
from ._requests import DecomposeRequest, FloorRequest, GenerateRequest, NormRequest, SampleRequest
from ._result import Result
from ._setup import Setup
from ._sweeps import run
from ._tensor import Tensor
from ._values import DecomposeResult, Decomposition, Generated, Measurement, NormFacts, RankFloor, Samples

__version__: str = _core.version

__all__ = [
    # Calls, and what they take and give.
    "approximate", "norm", "maximize", "verify", "moment", "cumulant", "read", "write", "run", "plugins",
    "Tensor", "Result", "Measurement", "Decomposition",
    # For plugins.
    "Norm", "NormRequest", "NormFacts", "FloorRequest", "RankFloor",
    "Sampler", "SampleRequest", "Samples",
    "Decomposer", "DecomposeRequest", "DecomposeResult",
    "Generator", "GenerateRequest", "Generated",
    "Setup", "Metric", "Random", "Declined", "toolkit",
]

# Pickles and tracebacks then use the public names, which stay when files move.
for _public in (Tensor, Result, Measurement, Decomposition, Declined):
    _public.__module__ = __name__
