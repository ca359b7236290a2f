"""Fit sensors into a tight space, where picking them one at a time runs out of room."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial import KDTree

from osp_teach.arrays import Indices, Vector
from osp_teach.constraints import Constraints

MAX_PAIRS = 200_000  # of sites too close together; the integer program is hopeless beyond this
SECONDS = 5.0
INFEASIBLE = 2  # scipy.optimize.milp's status


def pack(picks: list[int], N: int, n_sensors: int, rules: Constraints) -> Indices:
    """A feasible placement among N sites that keeps many of ``picks``, the early ones first.

    >>> pack([1], 3, 2, Constraints(min_distance=2, positions=np.arange(3.0)))
    array([0, 2])
    """
    for n_kept in range(len(picks) - 1, len(rules.fixed) - 1, -1):
        if chosen := _first_fit(picks[:n_kept], N, n_sensors, rules):
            return np.array(chosen, dtype=np.intp)
    preference = np.zeros(N)
    preference[picks] = np.linspace(2, 1, len(picks))
    return _integer_program(preference, n_sensors, rules)


def _first_fit(chosen: list[int], N: int, n_sensors: int, rules: Constraints) -> list[int] | None:
    """Complete ``chosen`` with the cheapest sites, or else by sweeping along the first axis."""
    order = rules.costs if rules.budget is not None else np.asarray(rules.positions)[:, 0]
    free = rules.allowed(chosen, N)
    while len(chosen) < n_sensors and free.any():
        chosen = [*chosen, int(np.argmin(np.where(free, np.asarray(order), np.inf)))]
        free &= rules.allowed(chosen[-1:], N)
    return chosen if len(chosen) == n_sensors and not rules.violation(chosen) else None


def _integer_program(preference: Vector, n_sensors: int, rules: Constraints) -> Indices:
    """A feasible placement of large total ``preference`` (N,), or a proof that there is none."""
    N = len(preference)
    limits = f"min_distance={rules.min_distance:g}"
    if rules.budget is not None:
        limits += f" and budget={rules.budget:g}"
    advice = "relax the constraints or ask for fewer sensors."
    not_found = ValueError(f"Found no room for {n_sensors} sensors with {limits}; {advice}")

    conditions = [LinearConstraint(np.ones(N), n_sensors, n_sensors)]
    if rules.costs is not None and rules.budget is not None:
        unit = rules.budget or 1.0  # the solver's tolerances are absolute
        conditions.append(LinearConstraint(rules.costs / unit, ub=rules.spending_limit / unit))
    if rules.min_distance:
        tree = KDTree(rules.positions)
        if tree.count_neighbors(tree, rules.spacing) - N > 2 * MAX_PAIRS:
            raise not_found
        pairs = tree.query_pairs(rules.spacing, output_type="ndarray")
        # x_i + x_j ≤ 1 for every pair that is too close
        entries = np.ones(pairs.size), (np.arange(pairs.size) // 2, pairs.ravel())
        conditions.append(LinearConstraint(sparse.csr_array(entries, (len(pairs), N)), ub=1))

    low, high = np.zeros(N), np.ones(N)
    low[list(rules.fixed)], high[list(rules.forbidden)] = 1, 0
    result = milp(
        -preference,
        integrality=np.ones(N),
        bounds=Bounds(low, high),
        constraints=conditions,
        options={"time_limit": SECONDS},
    )
    if result.status == INFEASIBLE:
        raise ValueError(f"No placement of {n_sensors} sensors can meet {limits}; {advice}")
    if result.x is None or rules.violation(chosen := np.flatnonzero(result.x > 0.5)):
        raise not_found
    return chosen[np.argsort(-preference[chosen], kind="stable")]
