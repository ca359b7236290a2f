"""Proven upper bounds on J."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import Vector, as_count, as_positive
from osp_teach.constraints import Constraints, resolve
from osp_teach.extraction.problem import CANCELLED, ExtractionProblem, SingularNoise
from osp_teach.kernels import Matern, SquaredExponential
from osp_teach.relaxation import Polytope, minimize_relaxed

MAX_RELAXED_SITES = 2000  # each step of the relaxation inverts a matrix of this order


def noise_floor(problem: ExtractionProblem, n_sensors: int, min_distance: float) -> float:
    """A lower bound on Σ's eigenvalues, for any sensors at least ``min_distance`` apart."""
    kernel = problem.noise_kernel
    # Gershgorin's theorem, which here needs a correlation that falls with distance.
    falls = type(kernel) in (SquaredExponential, Matern)
    most = float(kernel.correlation(np.array(min_distance / kernel.length_scale))) if falls else 1
    return problem.white_noise + kernel.variance * max(1 - (n_sensors - 1) * most, 0.0)


def ceiling(
    problem: ExtractionProblem, n_sensors: int, *, min_distance: float = 0.0
) -> float | None:
    """An upper bound on J for sensors anywhere in the box, at least ``min_distance`` apart.

    None if the problem has no ``gain_limit``, or if nothing proves that its noise cannot cancel.

    >>> from osp_teach.extraction import paper_problem
    >>> ceiling(paper_problem(), 15), round(ceiling(paper_problem(), 15, min_distance=1e-4))
    (None, 77)
    """
    min_distance = as_positive(min_distance, "min_distance", or_zero=True)
    floor = noise_floor(problem, as_count(n_sensors, "n_sensors"), min_distance)
    if problem.gain_limit is None or floor == 0:
        return None
    # tr(Σ⁻¹ R) ≤ tr R / λ_min(Σ)
    return n_sensors * (problem.gain_limit**2 + problem.gain_kernel.variance) / floor


def relaxed_bound(
    problem: ExtractionProblem,
    grid: ArrayLike,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
) -> float:
    """An upper bound on J for sensors on ``grid`` (N, d), from a concave relaxation.

    >>> from osp_teach.extraction import paper_problem
    >>> round(relaxed_bound(paper_problem(), np.linspace(0, 1, 100), 15))
    37
    """
    X = problem.as_positions(grid, "grid")
    if len(X) > MAX_RELAXED_SITES:
        raise ValueError(
            f"grid has {len(X):,} points, but the relaxation handles {MAX_RELAXED_SITES:,}; "
            "use a coarser grid, or leave certify off."
        )
    R, Sigma, identity = problem.gain_moment(X), problem.noise_covariance(X), np.eye(len(X))
    beta = np.linalg.eigvalsh(Sigma)[0]  # the white part: Σ = βI + C, with C semidefinite
    if beta < CANCELLED * problem.noise_kernel.variance / 2:
        raise SingularNoise
    C = Sigma - beta * identity

    def loss(w: Vector) -> tuple[float, Vector]:
        # A sensor of weight w has white noise β / w, so Σ⁻¹ becomes W A, with A = (βI + C W)⁻¹.
        A = np.linalg.inv(beta * identity + C * w)
        AR = A @ R
        return -float(w @ AR.diagonal()), -beta * np.sum(AR * A, axis=1)

    polytope = Polytope(len(X), n_sensors, resolve(constraints, len(X), n_sensors, X))
    return -minimize_relaxed(loss, polytope, tolerance=1e-3, max_steps=200).bound
