"""MNEP: add the row that leaves the smallest nonzero eigenvalue largest."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import Mask, Matrix, Vector
from osp_teach.constraints import Constraints
from osp_teach.linear.criteria import eigensystem, ties_for_smallest
from osp_teach.linear.request import Request, prefixes
from osp_teach.placement import Placement


def eigenvalue_gains(Z: Matrix, eigenvalues: Vector) -> Vector:
    """How far (N,) each row lifts an eigenvalue from the bottom of the spectrum.

    ``Z`` (N, n) holds the rows in the basis of eigenvectors.
    """
    weakest = ties_for_smallest(eigenvalues)
    zeta, z2 = np.sum(Z[:, weakest] ** 2, axis=1), Z[:, ~weakest] ** 2
    gaps = eigenvalues[~weakest] - eigenvalues.min()
    # The gain δ solves δ (1 + Σ z_j² / (gap_j − δ)) = ζ, and lies between `most` and half of it.
    most = np.minimum(zeta / (1 + z2 @ (1 / gaps)), gaps.min(initial=np.inf))
    gain, step = most / 2, most / 2
    for _ in range(44):  # bisection, for all rows at once
        step /= 2
        trial = gain + step
        too_small = trial * (1 + (z2 / (gaps - trial[:, None])).sum(axis=1)) < zeta
        gain += step * too_small
    return gain


def mnep(
    Phi: ArrayLike,
    n_sensors: int | None = None,
    *,
    max_wcev: float | None = None,
    max_mse: float | None = None,
    constraints: Constraints | None = None,
    criterion: str = "wcev",
    certify: bool = False,
) -> Placement:
    """Minimum nonzero eigenvalue pursuit on ``Phi`` (N, n), with one decomposition for each pick.

    Where the smallest eigenvalue is repeated, no row can raise it, and the row that raises one
    of its copies most is taken.

    >>> mnep([[3.0, 0.0], [2.0, 1.0], [0.0, 2.0]], max_wcev=0.3).indices
    array([0, 2])
    """
    request = Request(Phi, n_sensors, max_wcev, max_mse, constraints, criterion)

    def scores(chosen: list[int], allowed: Mask) -> Vector:
        eigenvalues, U = eigensystem(request.Phi[chosen])
        return eigenvalue_gains(request.Phi @ U, eigenvalues)

    chosen = request.grow(scores)
    return request.report(chosen, certify, prefixes(chosen))
