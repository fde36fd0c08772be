"""A real symmetric tensor, in whatever storage suits it."""
from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, column_major
from ._inputs import Input, Readable
from ._job import READING, Job
from ._keywords import Columns, Missing, Variables, suggests_keywords
from ._measurement import Decomposition, Measurement
from ._notes import warn

PICKLE_FORMAT = 1


def require_pickle_format(state: dict[str, Any]) -> None:
    if state["format"] != PICKLE_FORMAT:
        raise ValueError(f"the pickle has format {state['format']}, and this srank reads format {PICKLE_FORMAT}")


@dataclass(eq=False)
class TensorPiece:
    """As in C++."""

    form: str
    factor: float
    factor_error: float
    values: Array
    columns: Array
    errors: Array


class Tensor(Readable):
    """A real symmetric tensor of order d on R^n, which is also a homogeneous polynomial f of degree d.

    It is immutable. A sum of powers or a sparse list is expanded only by `entries`, `flattening` and `to_array`.
    Tensors add, subtract and scale, and `tensor - terms` is the residual of a Decomposition.
    """

    _native: _core.NativeTensor
    __array_ufunc__ = None  # so that one of NumPy's numbers times a tensor is a tensor

    @suggests_keywords
    def __init__(
        self,
        source: object,
        *,
        format: str | None = None, order: int | None = None, array: str | None = None, size: int | None = None,
        symmetrize: bool = False, fill_permutations: bool = False, index_base: int | str | None = None,
        variables: Variables | None = None, homogenize: bool = False, on_sphere: bool = False,
        moment: int | None = None, cumulant: int | None = None,
        center: bool = False, standardize: bool = False, whiten: bool = False,
        columns: Columns | None = None, drop_columns: Columns | None = None, missing: Missing | None = None,
        header: bool | str | None = None, footer: int | str | None = None, delimiter: str | None = None,
        decimal: str | None = None, thousands: str | None = None, encoding: str | None = None,
    ) -> None:
        """Reads anything that a call takes, such as an array or a polynomial. Every call has these keywords too.

        For arrays and lists:
            format: which reading to take of an input that has two, such as "edges" or "packed".
            order: d, for packed entries, a square co-moment matrix or edges of several sizes.
            array: the array to take from a .mat or .npz file.
            size: n, for a sparse list whose last indices do not occur.
            symmetrize: averages an array that is not symmetric over its permutations.
            fill_permutations: copies each entry of a sparse list to all its permutations.
            index_base: where a sparse list's indices start, 0 or 1.
        For polynomials:
            variables: their order.
            homogenize: pads the lower terms with a new last variable.
            on_sphere: pads them with powers of |x|^2, which keeps the values on the sphere.
        For tables, with a sample or an edge in each row:
            moment, cumulant: the order of the one to take.
            center, standardize, whiten: each subtracts the columns' means. The second also makes their variances 1,
                and the third makes their covariance the identity.
            columns, drop_columns: those to use or to leave out, by name or by number from 1.
            missing: for a missing cell, "refuse" (the default), "drop" its row, or take its column's "mean". In a call
                that fits or measures an array, "ignore" takes its NaN or masked entries for unknown. In a list of
                edges, "name" takes a mark such as NA for a vertex.
        For text files:
            header, footer: whether there is a row of names, and how many last rows are no samples.
            delimiter, decimal, thousands: the marks between cells and within numbers.
            encoding: of a file without a byte-order mark, such as "cp1251".
        """
        keywords = {name: value for name, value in locals().items() if name in READING}
        tensor, notes = _core.read(Job({"tensor": source, **keywords}))
        warn(notes)
        self._native = tensor._native

    def _as_input(self) -> Input:
        return Input("tensor", _core.tensor_reader(self._native))

    @classmethod
    def _of(cls, native: _core.NativeTensor) -> Tensor:
        tensor = object.__new__(cls)
        tensor._native = native
        return tensor

    @staticmethod
    def from_powers(d: int, weights: ArrayLike, vectors: ArrayLike, radial: float = 0.0) -> Tensor:
        """The sum of weights[i] <vectors[:, i], x>^d, plus radial |x|^d. Vectors may have any length."""
        return _core.from_powers(d, weights, vectors, radial)

    @staticmethod
    def from_entries(n: int, d: int, entries: ArrayLike) -> Tensor:
        """One array entry per sorted tuple of indices, in lexicographic order, without multinomial factors."""
        return _core.from_entries(n, d, entries)

    @staticmethod
    def from_sparse(n: int, indices: ArrayLike, entries: ArrayLike) -> Tensor:
        """entries[i] stands at the d indices in column i, which count from 0, and at their permutations.

        Each set of indices may occur once, in any order.
        """
        tuples = column_major(indices, 2)
        if np.any(tuples != np.floor(tuples)):
            raise ValueError("the indices must be whole numbers")
        tensor = _core.from_sparse(n, tuples, entries)
        if tuples.size > 0:
            ordered = np.sort(tuples, axis=0)
            ordered = ordered[:, np.lexsort(ordered)]
            repeats = ordered[:, 1:][:, np.all(ordered[:, 1:] == ordered[:, :-1], axis=0)]
            if repeats.size > 0:
                raise ValueError(
                    f"the indices {repeats[:, 0].astype(int).tolist()} occur twice, in some order; one column stands "
                    "for all its permutations"
                )
        return tensor

    @property
    def n(self) -> int:
        """The number of variables."""
        return self._native.n

    @property
    def d(self) -> int:
        """The order."""
        return self._native.d

    @property
    def variables(self) -> list[str]:
        """The input's names for the coordinates, or none."""
        return self._native.variables

    @property
    def whitening(self) -> Array | None:
        """For a whitened or standardised table: the matrix W that takes a sample x to W @ (x - mean)."""
        to_data = self._native.to_data
        if to_data is None:
            return None
        scales = np.abs(to_data).max(axis=1)  # rows of one size keep their digits in the inverse
        return np.array(np.linalg.inv(to_data / scales[:, None]) / scales, float)

    def __call__(self, point: ArrayLike) -> float:
        """f at one point."""
        return float(self.values(column_major(point, 1)[:, None])[0])

    def values(self, points: ArrayLike) -> Array:
        """f at each column."""
        return _core.values(self, points)

    def evaluate(self, points: ArrayLike) -> tuple[Array, Array]:
        """f at each column, and its gradients as columns."""
        return _core.evaluate(self, points)

    def hs_norm(self) -> float:
        """The root of the sum of squares of the n^d entries."""
        return _core.hs_norm(self)

    def hs_bounds(self, width: float = 1e-10) -> Measurement:
        """The same with proved ends. Where terms cancel it works harder to bring the relative width below `width`."""
        return _core.hs_bounds(self, width)

    def magnitude(self) -> float:
        """A cheap upper bound on the HS norm, and so on |f| over the sphere."""
        return _core.magnitude(self)

    def rounding(self) -> float:
        """An upper bound on the rounding error of a value at a unit vector, and of `entries` in the HS norm."""
        return _core.rounding(self)

    def to_array(self) -> Array:
        """All n^d entries. Raises ValueError if they cannot fit in memory."""
        return _core.full_array(self).reshape((self.n,) * self.d)

    def entries(self) -> Array:
        """The packed entries, as `from_entries` takes them."""
        return _core.entries(self)

    def terms(self) -> Decomposition:
        """The terms that are stored as powers; none for a packed or sparse tensor."""
        return _core.terms(self)

    def radial(self) -> float:
        """The stored multiple of |x|^d."""
        return self._native.radial

    def is_sum_of_powers(self) -> bool:
        """Whether `terms` and `radial` are the whole tensor."""
        return self._native.is_sum_of_powers

    def flattening(self, k: int) -> Array:
        """A matrix with the singular values of the n^k by n^(d-k) one, and one row or column per monomial."""
        return _core.flattening(self, k)

    def spectrum(self) -> tuple[Array, float] | None:
        """The singular values of the most nearly square flattening, and a bound on the list's Euclidean error.

        None where that takes more than a few seconds.
        """
        return _core.spectrum(self)

    def trace(self) -> Tensor:
        """The sum over two indices, of order d - 2."""
        return _core.trace(self)

    def substituted(self, matrix: ArrayLike) -> Tensor:
        """The tensor y -> f(matrix @ y)."""
        return _core.substituted(self, matrix)

    def prepared(self) -> Tensor:
        """The same tensor, also packed if that makes values cheaper."""
        return _core.prepared(self)

    def __add__(self, other: Tensor) -> Tensor:
        return _core.add(self, other) if isinstance(other, Tensor) else NotImplemented

    def __sub__(self, other: Tensor | Decomposition) -> Tensor:
        if isinstance(other, Decomposition):
            return _core.subtract_terms(self, other)
        return self + -other if isinstance(other, Tensor) else NotImplemented

    def __mul__(self, factor: float) -> Tensor:
        return _core.scale(self, factor) if isinstance(factor, Real) else NotImplemented

    __rmul__ = __mul__

    def __neg__(self) -> Tensor:
        return self * -1

    def __repr__(self) -> str:
        return f"<srank.Tensor: n = {self.n}, d = {self.d}>"

    def __getstate__(self) -> dict[str, Any]:
        pieces = [vars(piece) for piece in _core.pieces_of(self)]
        shape = {"n": self.n, "d": self.d, "variables": self.variables, "to_data": self._native.to_data}
        return {"format": PICKLE_FORMAT, **shape, "pieces": pieces}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_pickle_format(state)
        pieces = [TensorPiece(**piece) for piece in state["pieces"]]
        self._native = _core.sum_of_pieces(state["n"], state["d"], pieces, state["variables"], state["to_data"])._native
