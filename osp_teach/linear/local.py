"""Local optimisation: swap one sensor at a time while the error falls."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import search
from osp_teach.arrays import Mask, Matrix, Sites, Vector, as_indices
from osp_teach.constraints import Constraints
from osp_teach.linear.criteria import eigensystem, ties_for_smallest
from osp_teach.linear.pursuit import eigenvalue_gains
from osp_teach.linear.request import Request
from osp_teach.placement import Placement


def precision_with_each_row(Phi: Matrix, others: Sites, criterion: str) -> Vector:
    """1/WCEV or 1/MSE (N,) when each row of ``Phi`` (N, n) joins ``others``."""
    eigenvalues, U = eigensystem(Phi[list(others)])
    Z, smallest, rest = Phi @ U, eigenvalues[-1], eigenvalues[:-1]
    if not rest.all():
        # No single row gives a finite error, so prefer the one that repairs the rank best.
        return np.sum(Z[:, eigenvalues == 0] ** 2, axis=1)
    if criterion == "wcev":
        repeated = ties_for_smallest(eigenvalues).sum() > 1
        return smallest + (np.zeros(len(Z)) if repeated else eigenvalue_gains(Z, eigenvalues))
    # Sherman–Morrison, arranged to hold at λ_n = 0 too: MSE = Σ_{j<n} 1/λ_j + above / below
    z2 = Z[:, :-1] ** 2
    above = 1 + z2 @ ((1 - smallest / rest) / rest)
    below = smallest * (1 + z2 @ (1 / rest)) + Z[:, -1] ** 2
    return below / (below * np.sum(1 / rest) + above)


def local_optimization(
    Phi: ArrayLike,
    start: Placement | Sites,
    *,
    constraints: Constraints | None = None,
    criterion: str = "wcev",
    certify: bool = False,
) -> Placement:
    """Improve ``start`` until no swap of one sensor lowers ``criterion`` on ``Phi`` (N, n).

    A placement does not remember its ``constraints``: pass them again.

    >>> local_optimization([[3.0, 0.0], [2.0, 1.0], [0.0, 2.0]], [0, 1]).indices
    array([2, 0])
    """
    first = as_indices(start.indices if isinstance(start, Placement) else start, "start")
    request = Request(Phi, len(first), None, None, constraints, criterion)
    steps: list[Sites] = [first]

    def scores(others: list[int], allowed: Mask) -> Vector:
        return precision_with_each_row(request.Phi, others, criterion)

    chosen = search.exchange(
        scores, len(request.Phi), first, constraints=request.rules, on_swap=steps.append
    )
    return request.report(chosen, certify, steps)
