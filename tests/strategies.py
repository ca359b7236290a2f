"""Random problems for property tests, and an independent judge of constraints."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from osp_teach import Constraints

seeds = st.integers(0, 2**32 - 1)


def random_constraints(rng, n_candidates, n_sensors):
    """All four kinds at once, drawn tightly round a hidden placement that meets them."""
    order = rng.permutation(n_candidates)
    hidden, positions = order[:n_sensors], rng.random((n_candidates, 2))
    costs = rng.uniform(1, 3, n_candidates)
    closest = min(np.linalg.norm(positions[i] - positions[j]) for i, j in combinations(hidden, 2))
    return Constraints(
        fixed=hidden[: rng.integers(2)],
        forbidden=order[n_sensors : n_sensors + rng.integers(3)],
        min_distance=closest * rng.choice([0, 1]),
        positions=positions,
        costs=costs,
        budget=costs[hidden].sum() * rng.choice([1, 1.2, 10]),
    )


def obeys(rules, sites):
    sites = list(sites)
    gaps = [np.linalg.norm(a - b) for a, b in combinations(rules.positions[sites], 2)]
    return (
        len(set(sites)) == len(sites)
        and set(rules.fixed) <= set(sites)
        and not set(rules.forbidden) & set(sites)
        and min(gaps, default=np.inf) >= rules.min_distance - 1e-12
        and rules.costs[sites].sum() <= rules.budget + 1e-8
    )
