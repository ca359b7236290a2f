"""A Gaussian field, the sites where it may be read, and the targets where it is wanted."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import gaussian
from osp_teach.arrays import (
    Array,
    Indices,
    Matrix,
    Points,
    Sites,
    Vector,
    as_array,
    as_covariance,
    as_indices,
    as_points,
    read_only,
)
from osp_teach.field.noise import Noise
from osp_teach.field.tables import FactorTable, FullTable, Table, look_up
from osp_teach.kernels import Kernel
from osp_teach.progress import progress

Mean: TypeAlias = float | Callable[[Points], ArrayLike]

BLOCK = 500  # rows handled at once, which keeps temporary arrays small
MOST_PAIRS = 500_000_000  # of a candidate and a target: 4 GB


def blocks(n_rows: int, size: int = BLOCK) -> Iterator[slice]:
    """Slices that cover ``n_rows`` rows, ``size`` at a time.

    >>> list(blocks(3, 2))
    [slice(0, 2, None), slice(2, 4, None)]
    """
    return (slice(start, start + size) for start in range(0, n_rows, size))


class FieldProblem:
    """Estimate a Gaussian field at M targets from noisy readings at some of N candidates.

    Parameters
    ----------
    candidates : (N, d) array
        Where a sensor may go. A position may be listed more than once.
    targets : (M, d) array
        Where the field is wanted.
    kernel : Kernel
        The field's covariance.
    noise : float, (N,) array or (N, N) array
        One variance for all sensors, a variance for each, or their covariance.
    target_weights : (M,) array, optional
        How much each target's squared error counts; 1 by default.
    mean : float or callable
        The prior mean: a constant, or a function from points (P, d) to values (P,).

    Examples
    --------
    >>> from osp_teach.kernels import SquaredExponential
    >>> problem = FieldProblem([0.0, 3.0], [0.0], SquaredExponential(1.0), noise=0.25)
    >>> problem.expected_error([]), round(problem.expected_error([0]), 3)
    (1.0, 0.2)
    """

    def __init__(
        self,
        candidates: ArrayLike,
        targets: ArrayLike,
        kernel: Kernel | Table,
        noise: ArrayLike,
        *,
        target_weights: ArrayLike | None = None,
        mean: Mean = 0.0,
    ) -> None:
        self.candidates = read_only(as_points(candidates, "candidates"))
        self.targets = read_only(as_points(targets, "targets", self.candidates.shape[1]))
        if not (self.candidates.size and self.targets.size):
            raise ValueError("candidates and targets must each hold at least one point.")
        if isinstance(kernel, type):
            raise ValueError(f"kernel is a class; give it a length scale: {kernel.__name__}(1.0).")
        if not (callable(kernel) and hasattr(kernel, "diagonal")):
            raise ValueError(
                f"kernel must be one of osp_teach.kernels, not {type(kernel).__name__}; "
                "for a covariance matrix, use FieldProblem.from_covariance."
            )
        self.kernel = kernel
        self.noise = Noise(noise, kernel.diagonal(self.candidates))
        self.target_weights = _as_weights(target_weights, len(self.targets))
        self.mean = mean if callable(mean) else float(as_array(mean, "mean", ()))
        self.prior_error = float(self.target_weights @ kernel.diagonal(self.targets))

    @classmethod
    def from_covariance(
        cls,
        covariance: ArrayLike,
        noise: ArrayLike,
        *,
        targets: Sites | None = None,
        target_weights: ArrayLike | None = None,
        mean: ArrayLike = 0.0,
    ) -> Self:
        """A problem on N sites with a given ``covariance`` (N, N) and ``mean`` (N,).

        ``targets`` are site numbers, by default all. Every site is a candidate; rule some out
        with ``Constraints(forbidden=...)``.

        >>> problem = FieldProblem.from_covariance([[3, 2], [2, 3]], noise=1.0, targets=[1])
        >>> problem.expected_error([0])
        2.0
        """
        table = FullTable(read_only(as_covariance(covariance, "covariance")))
        return cls._from_table(table, noise, targets, target_weights, mean)

    @classmethod
    def from_factor(
        cls,
        factor: ArrayLike,
        noise: ArrayLike,
        *,
        targets: Sites | None = None,
        target_weights: ArrayLike | None = None,
        mean: ArrayLike = 0.0,
    ) -> Self:
        """As ``from_covariance`` for ``factor @ factor.T``, which is never formed.

        ``factor`` is (N, n). For T centred snapshots X (T, N) it is ``X.T / sqrt(T - 1)``.

        >>> FieldProblem.from_factor([[1.0], [2.0]], noise=3.0, targets=[1]).expected_error([0])
        3.0
        """
        table = FactorTable(read_only(as_array(factor, "factor", (None, None))))
        if not table.values.size:
            raise ValueError(f"factor has shape {table.values.shape}; it needs rows and columns.")
        return cls._from_table(table, noise, targets, target_weights, mean)

    @classmethod
    def _from_table(
        cls,
        table: Table,
        noise: ArrayLike,
        targets: Sites | None,
        weights: ArrayLike | None,
        mean: ArrayLike,
    ) -> Self:
        sites = np.arange(len(table.values))
        wanted = sites if targets is None else as_indices(targets, "targets", len(sites))
        means = np.zeros(len(sites)) + as_array(mean, "mean", sites.shape if np.ndim(mean) else ())
        mean_at = partial(look_up, means)
        return cls(sites, wanted, table, noise, target_weights=weights, mean=mean_at)

    @property
    def n_candidates(self) -> int:
        """N."""
        return len(self.candidates)

    @property
    def positions(self) -> Points | None:
        """The candidates' coordinates (N, d), or None where sites have only numbers."""
        return None if isinstance(self.kernel, Table) else self.candidates

    @cached_property
    def cross(self) -> Matrix:
        """K_CE (N, M), its columns scaled by √target_weights: the one large array.

        Errors depend on it only through K_CE K_EC, so for a factor it shrinks to (N, n).
        """
        scale = np.sqrt(self.target_weights)
        if isinstance(self.kernel, FactorTable):
            wanted = look_up(self.kernel.values, self.targets) * scale[:, None]
            return self.kernel.values @ np.linalg.qr(wanted).R.T
        if self.n_candidates * len(scale) > MOST_PAIRS:
            raise ValueError(
                f"{self.n_candidates:,} candidates and {len(scale):,} targets need "
                f"{8e-9 * self.n_candidates * len(scale):,.0f} GB; use coarser grids."
            )
        K_CE = np.empty((self.n_candidates, len(scale)))
        for rows in blocks(len(K_CE)):
            K_CE[rows] = self.kernel(self.candidates[rows], self.targets) * scale
        return K_CE

    def reading_covariance(self, rows: Sites, columns: Sites) -> Matrix:
        """The block (len(rows), len(columns)) of K_CC + Σ."""
        rows, columns = np.asarray(rows, dtype=np.intp), np.asarray(columns, dtype=np.intp)
        K = self.kernel(self.candidates[rows], self.candidates[columns])
        return K + self.noise.block(rows, columns)

    def reading_variances(self) -> Vector:
        """The diagonal (N,) of K_CC + Σ."""
        return self.kernel.diagonal(self.candidates) + self.noise.variances

    def expected_error(self, indices: Sites) -> float:
        """The weighted sum of the targets' posterior variances, with sensors at ``indices`` (k,).

        >>> FieldProblem.from_covariance([[3, 0], [0, 1]], noise=1.0).expected_error([0])
        1.75
        """
        S = as_indices(indices, "indices", self.n_candidates)
        # tr K_EE − tr K_ES (K_SS + Σ_SS)⁻¹ K_SE
        U = gaussian.whiten(self.cross[S].T, self.reading_covariance(S, S))
        return max(self.prior_error - float(np.sum(U**2)), 0.0)

    def error_curves(self, placements: ArrayLike) -> Matrix:
        """Errors (draws, k) after the first 1, …, k sensors of each of ``placements`` (draws, k).

        >>> FieldProblem.from_covariance([[3, 0], [0, 1]], 1.0).error_curves([[0, 1], [1, 0]])
        array([[1.75, 1.25],
               [3.5 , 1.25]])
        """
        gains = []
        for S, L_inv in self.whiteners(placements):
            # Row i of L⁻¹ K_SE involves only the first i sensors: it is what the i-th explains.
            U = L_inv @ self.cross[S]
            gains.append(np.einsum("dkm,dkm->dk", U, U))
        return np.maximum(self.prior_error - np.vstack(gains).cumsum(axis=1), 0.0)

    def whiteners(self, placements: ArrayLike) -> Iterator[tuple[Indices, Array]]:
        """Batches S (b, k) of ``placements``, each with L⁻¹ (b, k, k) for L Lᵀ = K_SS + Σ_SS."""
        draws = _as_placements(placements, self.n_candidates)
        batches = list(blocks(len(draws), 1 + BLOCK // max(draws.shape[1], 1)))
        for batch in progress(batches, "placements"):
            used, where = np.unique(draws[batch], return_inverse=True)
            where = where.reshape(draws[batch].shape)
            K_yy = self.reading_covariance(used, used)[where[:, :, None], where[:, None]]
            yield draws[batch], np.linalg.inv(np.linalg.cholesky(K_yy)).astype(float, copy=False)

    def reconstruct(
        self, indices: Sites, readings: ArrayLike, points: ArrayLike | None = None
    ) -> tuple[Array, Vector]:
        """The field's posterior mean and standard deviation (P,) at ``points`` (P, d).

        ``points`` are the targets by default, and site numbers where there are no coordinates.
        For ``readings`` (k,) the mean is (P,); for (times, k) it is (times, P).

        >>> FieldProblem.from_covariance([[2.0]], noise=2.0, mean=10.0).reconstruct([0], [14.0])
        (array([12.]), array([1.]))
        """
        S = as_indices(indices, "indices", self.n_candidates)
        y = as_array(readings, "readings")
        y = as_array(y, "readings", (None, len(S)) if y.ndim > 1 else (len(S),))
        if points is not None and self.positions is None:
            points = as_indices(points, "points", self.n_candidates)
        X = self.targets if points is None else as_points(points, "points", self.targets.shape[1])
        K_XS, K_yy = self.kernel(X, self.candidates[S]), self.reading_covariance(S, S)
        mean = gaussian.conditional_mean(
            K_XS, K_yy, y, mean_x=self.mean_at(X), mean_y=self.mean_at(self.candidates[S])
        )
        return mean, np.sqrt(gaussian.conditional_variance(self.kernel.diagonal(X), K_XS, K_yy))

    def mean_at(self, points: Points) -> Vector:
        """The prior mean (P,) at ``points`` (P, d).

        >>> problem = FieldProblem.from_covariance(np.eye(2), noise=1.0, mean=[5, 7])
        >>> problem.mean_at(problem.targets)
        array([5., 7.])
        """
        if callable(self.mean):
            return as_array(self.mean(points), "mean(points)", (len(points),))
        return np.full(len(points), self.mean)


def _as_weights(values: ArrayLike | None, n_targets: int) -> Vector:
    weights = np.ones(n_targets) if values is None else values
    weights = as_array(weights, "target_weights", (n_targets,))
    if weights.min() < 0 or not weights.any():
        raise ValueError("target_weights must not be negative, and at least one must be positive.")
    return read_only(weights)


def _as_placements(values: ArrayLike, n_candidates: int) -> Indices:
    if not len(as_array(values, "placements", (None, None))):
        raise ValueError("placements has no rows; give one row of site numbers for each.")
    draws = np.asarray(values)
    as_indices(np.unique(draws), "placements", n_candidates)
    if (np.diff(np.sort(draws, axis=1), axis=1) == 0).any():
        raise ValueError("A row of placements lists a site twice; list it once.")
    return draws.astype(np.intp)
