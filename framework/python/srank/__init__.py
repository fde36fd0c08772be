"""Approximate real symmetric tensor rank: few rank-one terms within a tolerance, with proofs.

    fit = srank.approximate(array, 0.1, norm="l4", relative=True)
    fit.rank, fit.rank_lower_bound, fit.error.upper, fit.weights, fit.factors

Every call raises ValueError for bad input.
Vectors and points are the columns of a matrix. A table of samples has one in each row.
"""
# NumPy comes first, so that it loads the BLAS that it would load without srank.
import numpy as _numpy  # noqa: F401

from . import _core, toolkit
from ._calls import approximate, maximize, norm, verify
from ._catalog import generate, plugins
from ._core import Metric, Random
from ._decomposer import DecomposeRequest, Decomposer
from ._files import cumulant, moment, read, write
from ._generator import GenerateRequest, Generator
from ._many import ApproximationResults, approximate_many
from ._measurement import Decomposition, Measurement
from ._norm import FloorRequest, Norm, NormRequest
from ._plugin import Declined
from ._result import ApproximationResult, CheckedFit, MaximumResult, NormResult, Result, VerificationResult
from ._sampler import SampleRequest, Sampler
from ._setup import Setup
from ._sweeps import read_result, run
from ._tensor import Tensor
from ._values import DecomposeResult, Generated, NormFacts, RankFloor, Samples

__version__: str = _core.version

__all__ = [
    # Calls, and what they take and give.
    "approximate", "approximate_many", "norm", "maximize", "verify",
    "moment", "cumulant", "read", "write", "generate", "run", "read_result", "plugins",
    "Tensor", "Measurement", "Decomposition", "CheckedFit",
    "Result", "ApproximationResult", "ApproximationResults", "NormResult", "MaximumResult", "VerificationResult",
    # For plugins.
    "Norm", "NormRequest", "NormFacts", "FloorRequest", "RankFloor",
    "Sampler", "SampleRequest", "Samples",
    "Decomposer", "DecomposeRequest", "DecomposeResult",
    "Generator", "GenerateRequest", "Generated",
    "Setup", "Metric", "Random", "Declined", "toolkit",
]

# Pickles and tracebacks then use the public names, which stay when files move.
_RESULTS = Result, ApproximationResult, ApproximationResults, NormResult, MaximumResult, VerificationResult
for _public in (Tensor, Measurement, Decomposition, CheckedFit, Declined, *_RESULTS):
    _public.__module__ = __name__
