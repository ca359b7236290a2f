"""Fit a kernel, a nugget and a trend to data by maximum likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import pdist, squareform

from osp_teach.arrays import Matrix, Seed, Vector, as_array, as_count, as_points
from osp_teach.gaussian import cholesky
from osp_teach.kernels import Kernel, SquaredExponential

NUGGET_RATIOS = (1e-6, 1e2)  # nugget / variance; the floor keeps the covariance invertible


@dataclass(frozen=True, eq=False)
class KernelFit:
    """A fitted Gaussian process: mean ``trend @ coefficients``, covariance kernel + nugget · I."""

    kernel: Kernel
    nugget: float
    coefficients: Vector
    log_likelihood: float

    def covariance(self, positions: ArrayLike) -> Matrix:
        """The covariance (N, N) of readings at ``positions`` (N, d), nugget included."""
        K = self.kernel(positions)
        return K + self.nugget * np.eye(len(K))


def fit_kernel(
    positions: ArrayLike,
    samples: ArrayLike,
    *,
    family: Callable[[float], Kernel] = SquaredExponential,
    trend: ArrayLike | None = None,
    n_starts: int = 3,
    rng: Seed = 0,
) -> KernelFit:
    """The Gaussian process under which ``samples`` are most likely.

    Parameters
    ----------
    positions : (N, d) array
    samples : (N,) or (times, N) array
        Independent draws of the field.
    family : callable
        Makes a kernel of unit variance from a length scale.
    trend : (N, p) array, optional
        Basis functions of the mean, which is zero without them.
    n_starts : int
        Local searches, from length scales spread between the shortest and longest distance.

    Examples
    --------
    >>> x = np.linspace(0, 10, 30)
    >>> fit_kernel(x, np.sin(x)).nugget < 1e-3
    True
    """
    points = as_points(positions, "positions")
    N = len(points)
    Y = as_array(np.atleast_2d(as_array(samples, "samples")), "samples", (None, N)).T
    H = np.empty((N, 0)) if trend is None else as_array(trend, "trend", (N, None))
    pairs = pdist(points)
    if not pairs.any() or not Y.any():
        raise ValueError("A fit needs two distinct positions, and samples that are not all zero.")
    distances, scale = squareform(pairs / pairs.max()), np.abs(Y).max()
    Y = Y / scale  # with unit distances and values, the search does not depend on units

    def fit_at(logs: Vector) -> KernelFit:
        length, ratio = np.exp(logs)
        kernel = family(float(length * pairs.max()))
        L = cholesky(kernel.correlation(distances / length) + ratio * np.eye(N))
        white_Y, white_H = np.hsplit(solve_triangular(L, np.hstack([Y, H]), lower=True), [len(Y.T)])
        # For a given correlation, the best trend and variance have closed forms.
        beta = np.linalg.lstsq(white_H, white_Y.mean(axis=1))[0]
        variance = max(float(np.mean((white_Y.T - white_H @ beta) ** 2)), 1e-24)
        per_value = -(np.log(2 * np.pi * variance) + 1) / 2 - np.log(L.diagonal()).mean()
        variance *= scale**2
        return KernelFit(
            replace(kernel, variance=variance), float(ratio * variance), beta * scale, per_value
        )

    limits = np.log([(distances[distances > 0].min() / 4, 4), NUGGET_RATIOS])
    edges = np.linspace(limits[0, 0] + np.log(4), 0, as_count(n_starts, "n_starts") + 1)
    generator = np.random.default_rng(rng)
    starts = zip(
        generator.uniform(edges[:-1], edges[1:]), generator.uniform(-5, 0, n_starts), strict=True
    )
    searches = [
        minimize(
            lambda logs: -fit_at(logs).log_likelihood, start, bounds=limits, options={"eps": 1e-6}
        )
        for start in starts
    ]
    best = fit_at(min(searches, key=lambda search: search.fun).x)
    return replace(best, log_likelihood=float(Y.size * (best.log_likelihood - np.log(scale))))
