"""Two proofs that no placement of k sensors has an expected error below some value.

Both work in at most ``max_modes`` modes. A field that has more gets a looser bound, never a
false one.
"""

from dataclasses import replace

import numpy as np

from osp_teach.arrays import as_count, as_positive
from osp_teach.constraints import Constraints, resolve
from osp_teach.field.modes import MAX_MODES, Modes, find_modes
from osp_teach.field.problem import FieldProblem
from osp_teach.relaxation import Polytope, Relaxed, minimize_relaxed
from osp_teach.solver import SolverError

TOLERANCE = 1e-3
CERTIFYING_STEPS = 100  # a bound holds wherever the descent stops


def relax(
    problem: FieldProblem,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
    tolerance: float = TOLERANCE,
    max_steps: int = 5000,
    max_modes: int = MAX_MODES,
) -> Relaxed:
    """The best fractional sensors: ``weights`` (N,), their error, and the bound that they prove.

    Raises SolverError if ``max_steps`` do not reach the relative ``tolerance``.

    >>> relax(FieldProblem.from_covariance(np.eye(2), noise=1.0), 1).weights.round(3)
    array([0.5, 0.5])
    """
    polytope = _polytope(problem, n_sensors, constraints)
    modes, tolerance = find_modes(problem, max_modes), as_positive(tolerance, "tolerance")
    relaxed = minimize_relaxed(
        modes.relaxed_error,
        polytope,
        tolerance=tolerance,
        max_steps=as_count(max_steps, "max_steps"),
    )
    if not relaxed.converged:
        raise SolverError(
            f"The relaxation did not converge: its optimum lies between {relaxed.bound:.6g} and "
            f"{relaxed.value:.6g}. Raise max_steps or tolerance, or use greedy."
        )
    return replace(relaxed, bound=modes.discounted(relaxed.bound, n_sensors))


def rank_bound(
    problem: FieldProblem,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
    max_modes: int = MAX_MODES,
) -> float:
    """The error left by the best k linear combinations of the readings at all permitted sites.

    >>> round(rank_bound(FieldProblem.from_covariance(np.eye(2), noise=1.0), 1), 3)
    1.5
    """
    polytope, modes = _polytope(problem, n_sensors, constraints), find_modes(problem, max_modes)
    return modes.discounted(_rank_bound(modes, polytope), n_sensors)


def lower_bound(
    problem: FieldProblem,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
    max_modes: int = MAX_MODES,
) -> float:
    """The higher of the relaxation's bound and ``rank_bound``.

    >>> round(lower_bound(FieldProblem.from_covariance(np.eye(2), noise=1.0), 1), 3)
    1.5
    """
    polytope, modes = _polytope(problem, n_sensors, constraints), find_modes(problem, max_modes)
    bound = _rank_bound(modes, polytope)
    # The relaxation's bound cannot exceed its value anywhere, which often spares the descent.
    if modes.relaxed_error(polytope.project(polytope.low))[0] > bound:
        relaxed = minimize_relaxed(
            modes.relaxed_error, polytope, tolerance=TOLERANCE, max_steps=CERTIFYING_STEPS
        )
        bound = max(bound, relaxed.bound)
    return modes.discounted(bound, n_sensors)


def _rank_bound(modes: Modes, polytope: Polytope) -> float:
    remaining = modes.H @ modes.spread(polytope.high)
    # k sensors explain a covariance of rank k at most, and no more than all of them together.
    explained = np.linalg.eigvalsh(modes.H @ modes.H.T - remaining)[::-1]
    return float(modes.unseen + np.trace(remaining) + explained[polytope.n_sensors :].sum())


def _polytope(problem: FieldProblem, n_sensors: int, constraints: Constraints | None) -> Polytope:
    N = problem.n_candidates
    return Polytope(
        N, n_sensors, resolve(constraints, N, as_count(n_sensors, "n_sensors"), problem.positions)
    )
