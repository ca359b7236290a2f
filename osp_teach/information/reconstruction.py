"""Estimate the whole field from a few sensors, and measure the error."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import (
    Indices,
    Matrix,
    Seed,
    Sites,
    as_array,
    as_indices,
    as_points,
    as_positive,
)
from osp_teach.fitting import fit_kernel
from osp_teach.gaussian import conditional_mean
from osp_teach.information.modes import polynomial_trend
from osp_teach.progress import progress

NUGGET_SHARE = 0.01


def training_covariance(training: ArrayLike, *, nugget_share: float = NUGGET_SHARE) -> Matrix:
    """The sample covariance (N, N) of ``training`` (times, N), with a nugget on its diagonal.

    With fewer snapshots than sites, it would be singular without one. The nugget is
    ``nugget_share`` of the mean variance.

    >>> training_covariance([[1.0, 1.0], [3.0, 3.0]])
    array([[1.01, 1.  ],
           [1.  , 1.01]])
    """
    X = as_array(training, "training", (None, None))
    if len(X) < 2 or not np.ptp(X, axis=0).any():
        raise ValueError("training needs at least two snapshots that differ.")
    anomalies = X - X.mean(axis=0)
    nugget = as_positive(nugget_share, "nugget_share") * np.mean(anomalies**2)
    return anomalies.T @ anomalies / len(X) + nugget * np.eye(X.shape[1])


def reconstruct_trained(
    readings: ArrayLike, indices: Sites, training: ArrayLike, *, nugget_share: float = NUGGET_SHARE
) -> Matrix:
    """Fields (times, N) from ``readings`` (times, k), by the mean and covariance of ``training``.

    >>> reconstruct_trained([[4.0]], [0], [[1.0, 1.0], [3.0, 3.0]]).round(2)
    array([[4.  , 3.98]])
    """
    Sigma = training_covariance(training, nugget_share=nugget_share)
    S, Y = _sensors(indices, readings, len(Sigma))
    mean = as_array(training, "training").mean(axis=0)
    return conditional_mean(Sigma[:, S], Sigma[np.ix_(S, S)], Y, mean_x=mean, mean_y=mean[S])


def reconstruct_refitted(
    readings: ArrayLike, indices: Sites, positions: ArrayLike, *, n_starts: int = 3, rng: Seed = 0
) -> Matrix:
    """Fields (times, N) at ``positions`` (N, d), from a process fitted anew to each snapshot.

    Each fit sees only its row of ``readings`` (times, k). With few sensors its mean is of a
    lower degree than quadratic: see ``polynomial_trend``.

    >>> x = np.arange(9.0)
    >>> reconstruct_refitted([2 * x[::2]], [0, 2, 4, 6, 8], x)[0, 1::2].round(2)
    array([ 2.,  6., 10., 14.])
    """
    points = as_points(positions, "positions")
    S, Y = _sensors(indices, readings, len(points))
    H = polynomial_trend(points, len(S))
    fields = np.empty((len(Y), len(points)))
    for field, y in zip(fields, progress(Y, "fitting snapshots"), strict=True):
        field[:] = y.mean()
        if np.ptp(y):
            anomaly = y - y.mean()
            fit = fit_kernel(points[S], anomaly, trend=H[S], n_starts=n_starts, rng=rng)
            mean, K_XS = H @ fit.coefficients, fit.kernel(points, points[S])
            K_SS = fit.covariance(points[S])
            field += conditional_mean(K_XS, K_SS, anomaly, mean_x=mean, mean_y=mean[S])
            field[S] = y
    return fields


def rmse(estimates: ArrayLike, truth: ArrayLike) -> float:
    """The root mean square error over all times and sites, those with a sensor included.

    >>> rmse([[1.0, 5.0], [1.0, 1.0]], [[1.0, 1.0], [1.0, 1.0]])
    2.0
    """
    true = as_array(truth, "truth")
    if not true.size:
        raise ValueError("truth is empty; hold back at least one snapshot to test on.")
    return float(np.sqrt(np.mean((as_array(estimates, "estimates", true.shape) - true) ** 2)))


def held_out_error(
    estimate: Callable[[Matrix, Indices], Matrix], plan: ArrayLike, test: ArrayLike
) -> float:
    """The RMSE of ``estimate(readings, indices)`` on the snapshots ``test`` (times, N).

    ``plan`` is one placement (k,), or a placement for each snapshot (times, k).

    >>> held_out_error(lambda y, S: y * [1, 1], [0], [[1.0, 5.0], [2.0, 2.0]])
    2.0
    """
    truth, sites = as_array(test, "test", (None, None)), np.asarray(plan)
    placements = [as_indices(S, "plan", truth.shape[1]) for S in np.atleast_2d(sites)]
    if sites.ndim == 1:
        return rmse(estimate(truth[:, placements[0]], placements[0]), truth)
    if len(placements) != len(truth):
        raise ValueError(f"plan has {len(placements)} placements for {len(truth)} snapshots.")
    return rmse([estimate(y[None, S], S)[0] for y, S in zip(truth, placements, strict=True)], truth)


def _sensors(indices: Sites, readings: ArrayLike, n_sites: int) -> tuple[Indices, Matrix]:
    S = as_indices(indices, "indices", n_sites)
    if not len(S):
        raise ValueError("indices is empty; a reconstruction needs at least one sensor.")
    return S, as_array(readings, "readings", (None, len(S)))
