import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given

from osp_teach.relaxation import Polytope, minimize_relaxed
from osp_teach.solver import SolverError, solve
from tests.strategies import random_constraints, seeds


@given(seeds)
def test_the_polytope_and_the_minimiser_agree_with_cvxpy(seed):
    rng = np.random.default_rng(seed)
    polytope = Polytope(8, 3, random_constraints(rng, 8, 3))
    A, v, w = rng.normal(size=(12, 8)), rng.normal(size=8), cp.Variable(8)

    def optimum(objective):
        return solve(cp.Problem(cp.Minimize(objective), polytope.conditions(w)))

    def f(weights):
        return np.sum((A @ weights - 1) ** 2), 2 * A.T @ (A @ weights - 1)

    assert polytope.least(v) == pytest.approx(optimum(v @ w), abs=1e-5)
    distance = np.sum((polytope.project(v) - v) ** 2)
    assert distance == pytest.approx(optimum(cp.sum_squares(w - v)), rel=1e-5)
    best = optimum(cp.sum_squares(A @ w - 1))
    assert minimize_relaxed(f, polytope).bound == pytest.approx(best, rel=2e-4)
    assert minimize_relaxed(f, polytope, max_steps=1).bound <= best * (1 + 1e-6)


def test_a_solver_that_stops_early_or_finds_nothing_is_reported():
    x = cp.Variable(3)
    with pytest.raises(SolverError, match="infeasible"):
        solve(cp.Problem(cp.Minimize(0), [x >= 1, x <= 0]))
    with pytest.raises(SolverError, match="did not converge"):
        solve(cp.Problem(cp.Maximize(cp.sum(cp.log(x))), [x.sum() <= 1]), max_iter=1)
