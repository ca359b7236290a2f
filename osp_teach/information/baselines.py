"""Two rivals of mutual information. The third, chance, is ``search.random_placements``."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist, pdist

from osp_teach import search
from osp_teach.arrays import Mask, Vector, as_count, as_covariance, as_points
from osp_teach.constraints import Constraints, resolve
from osp_teach.gaussian import Conditioner, cholesky, whiten
from osp_teach.placement import Placement


def uniform(
    positions: ArrayLike, n_sensors: int, *, constraints: Constraints | None = None
) -> Placement:
    """Spread sensors over ``positions`` (N, d), each as far as it can be from those before.

    The first is the site farthest from the centre. A lone sensor has the value zero.

    >>> uniform(np.arange(9.0), 3).indices
    array([0, 8, 4])
    """
    points, k = as_points(positions, "positions"), as_count(n_sensors, "n_sensors")
    rules = resolve(constraints, len(points), k, points)

    def clearance(chosen: list[int], allowed: Mask) -> Vector:
        return cdist(points[chosen] if chosen else [points.mean(axis=0)], points).min(axis=0)

    indices = search.greedy(clearance, len(points), k, constraints=rules)
    return Placement(
        criterion="least distance",
        value=pdist(points[indices]).min() if k > 1 else 0.0,
        indices=indices,
        positions=points[indices],
    )


def predictive_variance(
    covariance: ArrayLike, n_sensors: int, *, constraints: Constraints | None = None
) -> Placement:
    """Add the sensor that removes the most variance from all sites, under ``covariance`` (N, N).

    >>> predictive_variance(0.8 ** abs(np.arange(7) - np.arange(7)[:, None]), 1).indices
    array([3])
    """
    Sigma, k = as_covariance(covariance, "covariance"), as_count(n_sensors, "n_sensors")
    cholesky(Sigma, "covariance")  # a singular one would divide by zero below
    rules = resolve(constraints, len(Sigma), k)
    state, residual = Conditioner(Sigma.diagonal(), lambda j: Sigma[j]), Sigma.copy()

    def removed(chosen: list[int], allowed: Mask) -> Vector:
        for site in chosen[len(state.observed) :]:
            row = state.observe(site)
            residual[:] -= np.outer(row, row)
        # Σ_i Cov[i, j | S]² / Var[j | S]
        return np.einsum("ij,ij->i", residual, residual) / np.where(allowed, state.variances, 1.0)

    indices = search.greedy(removed, len(Sigma), k, constraints=rules)
    V = whiten(Sigma[:, indices], Sigma[np.ix_(indices, indices)])
    history = np.cumsum(np.sum(V**2, axis=1))
    return Placement(
        criterion="variance removed",
        value=history[-1],
        indices=indices,
        positions=rules.locate(indices),
        history=history,
    )
