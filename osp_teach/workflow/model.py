"""A Gaussian model of a field, learnt from snapshots that may have gaps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import Indices, Matrix, Sites, Vector, as_array, as_count, as_indices
from osp_teach.field.problem import FieldProblem, blocks
from osp_teach.pod import pod

MAX_MODES = 64
SKETCH = 400  # a table with more rows and more columns than this is compressed before its POD
NOISE_FLOOR = 1e-6  # as a share of the mean variance
FILLING_MODES, FILLING_ROUNDS = 5, 30


@dataclass(frozen=True, eq=False)
class FieldModel:
    """Readings are ``mean + factor @ z`` plus independent noise, with z ~ N(0, I).

    Attributes
    ----------
    mean, variance : (N,) arrays
        Of the training readings at each site.
    factor : (N, n) array
        The POD modes, each times the standard deviation of its coefficient.

    Examples
    --------
    >>> model = learn([[1.0, 10.0], [2.0, 12.0], [3.0, 14.0]])
    >>> model.reconstruct([0], [[4.0]]).round(3)
    array([[ 4., 16.]])
    """

    mean: Vector
    variance: Vector
    factor: Matrix

    @property
    def n_modes(self) -> int:
        """n."""
        return self.factor.shape[1]

    @property
    def modes(self) -> Matrix:
        """The orthonormal modes (N, n)."""
        return self.factor / np.linalg.norm(self.factor, axis=0)

    @cached_property
    def noise(self) -> Vector:
        """The variance (N,) that the modes leave unexplained, drawn halfway to its average."""
        unexplained = np.maximum(self.variance - np.sum(self.factor**2, axis=1), 0.0)
        return (unexplained + unexplained.mean()) / 2 + NOISE_FLOOR * self.variance.mean()

    def truncated(self, n_modes: int) -> "FieldModel":
        """The model of the first ``n_modes`` modes, in which the others count as noise."""
        if as_count(n_modes, "n_modes") > self.n_modes:
            raise ValueError(f"n_modes={n_modes} exceeds the model's {self.n_modes}; lower it.")
        return replace(self, factor=self.factor[:, :n_modes])

    def problem(self, targets: Sites | None = None) -> FieldProblem:
        """The model as chapter 3 poses it."""
        return FieldProblem.from_factor(self.factor, self.noise, targets=targets, mean=self.mean)

    def reconstruct(self, indices: Sites, readings: ArrayLike) -> Matrix:
        """Fields (times, N) from ``readings`` (times, k). NaN marks a sensor that was silent."""
        S = as_indices(indices, "indices", len(self.mean))
        y = as_snapshots(readings, "readings", len(S))
        # μ + L L_Sᵀ (L_S L_Sᵀ + Σ_SS)⁻¹ (y − μ_S)
        fields = self._weights(S, y - self.mean[S]) @ self.factor[S] @ self.factor.T
        fields += self.mean
        fields[:, S] = np.where(np.isnan(y), fields[:, S], y)
        return fields

    def _weights(self, S: Indices, surprise: Matrix) -> Matrix:
        """K_yy⁻¹ (y − μ_S) for each row (times, k), among the sensors that reported in it."""
        K_yy = self.factor[S] @ self.factor[S].T + np.diag(self.noise[S])
        silent = np.isnan(surprise)
        surprise = np.where(silent, 0.0, surprise)
        weights = np.linalg.solve(K_yy, surprise.T).T
        gappy = np.flatnonzero(silent.any(axis=1))
        for block in blocks(len(gappy), 1 + 1_000_000 // max(K_yy.size, 1)):
            rows = gappy[block]
            # A row and column of the identity cut a silent sensor off, and give it no weight.
            K = np.where(silent[rows, :, None] | silent[rows, None, :], np.eye(len(S)), K_yy)
            weights[rows] = np.linalg.solve(K, surprise[rows, :, None])[..., 0]
        return weights.astype(np.float64, copy=False)

    def rmse(self, indices: Sites, snapshots: Matrix, targets: Sites | None = None) -> float:
        """The error in rebuilding ``snapshots`` (times, N) at ``targets``, gaps aside."""
        return root_mean_square(self.errors(indices, snapshots, targets))

    def errors(self, indices: Sites, snapshots: Matrix, targets: Sites | None = None) -> Matrix:
        """Rebuilt less true readings (times, targets), with NaN in the gaps."""
        errors = self.reconstruct(indices, snapshots[:, list(indices)])
        errors -= snapshots
        return errors if targets is None else errors[:, list(targets)]


def root_mean_square(errors: Matrix) -> float:
    """Of the ``errors`` that are not NaN.

    >>> root_mean_square(np.array([[3.0, np.nan], [-3.0, 3.0]]))
    3.0
    """
    flat = errors.ravel()
    if np.isnan(total := flat @ flat):
        flat = flat[~np.isnan(flat)]
        total = flat @ flat
    if not flat.size:
        raise ValueError("The targets have no readings in the rows to be scored; choose others.")
    return float(np.sqrt(total / flat.size))


def as_snapshots(values: ArrayLike, name: str, n_sites: int | None = None) -> Matrix:
    """Real numbers of shape (times, n_sites), where NaN marks a gap.

    >>> as_snapshots([[1, np.nan]], "snapshots")
    array([[ 1., nan]])
    """
    try:
        if np.iscomplexobj(values):
            raise TypeError("it is complex")
        array = np.asanyarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    array = np.asarray(np.ma.filled(array, np.nan))
    as_array(np.broadcast_to(0.0, array.shape), name, (None, n_sites))
    if np.isinf(array).any():
        raise ValueError(f"{name} has infinite entries; mark gaps with NaN.")
    return array


def learn(snapshots: ArrayLike) -> FieldModel:
    """The model of ``snapshots`` (times, N) with all its modes, up to ``MAX_MODES``.

    >>> learn([[1.0, 10.0], [2.0, 12.0], [3.0, 14.0]]).n_modes
    1
    """
    X = fill_gaps(snapshots)
    mean = X.mean(axis=0)
    if min(X.shape) <= SKETCH:
        basis = pod(X)
        spectrum = basis.spectrum
    else:  # the full decomposition would grow faster than the table does
        anomalies = X - mean
        basis = pod(_leading_span(anomalies, 2 * MAX_MODES, 3).T @ anomalies, center=False)
        spectrum = basis.spectrum * 2 * MAX_MODES / len(X)
    factor = basis.modes[:, :MAX_MODES] * np.sqrt(spectrum[:MAX_MODES])
    return FieldModel(mean, X.var(axis=0), factor)


def _leading_span(A: Matrix, size: int, rounds: int) -> Matrix:
    """Orthonormal columns (times, size) close to the leading ones of ``A``, by power iteration."""
    Q = np.random.default_rng(0).normal(size=(len(A), size))
    for _ in range(rounds):
        Q = np.linalg.qr(A @ np.linalg.qr(A.T @ Q).Q).Q
    return Q


def fill_gaps(snapshots: ArrayLike) -> Matrix:
    """``snapshots`` (times, N) with each NaN replaced by what the leading modes suggest.

    Gaps start at their site's mean. Fitting a few modes and refilling the gaps then alternate.

    >>> fill_gaps([[1, 2, 3], [2, np.nan, 6], [4, 8, 12], [5, 10, 15]])[1].round(2)
    array([2., 4., 6.])
    """
    X = as_snapshots(snapshots, "snapshots")
    if not (gaps := np.isnan(X)).any():
        return X
    if gaps.all():
        raise ValueError("snapshots has no readings in the rows to learn from, only gaps.")
    counts = np.sum(~gaps, axis=0)
    means = np.where(counts, np.nansum(X, axis=0) / np.maximum(counts, 1), np.nanmean(X))
    filled, (times, sites) = np.where(gaps, means, X), np.nonzero(gaps)
    Q = _leading_span(filled - means, min(FILLING_MODES, max(min(X.shape) // 3, 1)), 3)
    # Modes join one at a time, or a weak one would merely copy the first rough guesses.
    for n in np.arange(FILLING_ROUNDS) * Q.shape[1] // FILLING_ROUNDS + 1:
        anomalies = filled - (means := filled.mean(axis=0))
        Q = np.linalg.qr(anomalies @ np.linalg.qr(anomalies.T @ Q).Q).Q
        filled[gaps] = means[sites] + np.sum(Q[times, :n] * (anomalies.T @ Q)[sites, :n], axis=1)
    return filled
