"""The printed algorithms equal the stable ones exactly where K_CC can be inverted."""

import numpy as np
import pytest

from osp_teach import field
from osp_teach.field import FieldProblem, printed
from osp_teach.field.room import room_problem
from osp_teach.kernels import SquaredExponential
from osp_teach.solver import SolverError


@pytest.mark.parametrize("noise", ["white", "unequal", "correlated"])
@pytest.mark.parametrize("seed", range(3))
def test_both_forms_agree_when_well_conditioned(make_case, noise, seed):
    problem = make_case(seed, noise, dimension=3).problem
    assert printed.greedy(problem, 6).tolist() == field.greedy(problem, 6).indices.tolist()


@pytest.mark.parametrize("noise", ["white", "unequal"])
def test_the_white_sdp_equals_the_stable_relaxation(make_case, noise):
    problem = make_case(1, noise, dimension=3).problem
    weights, value = printed.white_sdp(problem, 3)
    stable = field.relax(problem, 3, tolerance=1e-7)
    assert value == pytest.approx(stable.value, rel=1e-5)
    np.testing.assert_allclose(weights, stable.weights, atol=5e-3)


def test_the_correlated_sdp_equals_the_stable_relaxation():
    x = np.linspace(0, 1, 7)
    Sigma = 0.1 * np.exp(-np.abs(x[:, None] - x) / 0.3)
    problem = FieldProblem(x, [0.1, 0.45], SquaredExponential(0.2), Sigma)
    weights, value = printed.correlated_sdp(problem, 2, problem.noise.independent[0])
    stable = field.relax(problem, 2, tolerance=1e-7)
    assert value == pytest.approx(stable.value, rel=1e-4)
    np.testing.assert_allclose(weights, stable.weights, atol=1e-2)
    assert printed.correlated_sdp(problem, 2, problem.noise.independent[0] / 2)[1] < value


def test_the_printed_greedy_fails_on_a_fine_grid():
    problem = room_problem(26)
    assert (
        problem.expected_error(printed.greedy(problem, 12)) > 1.1 * field.greedy(problem, 12).value
    )


def test_an_unconverged_sdp_is_reported(make_case):
    with pytest.raises(SolverError, match="did not converge"):
        printed.white_sdp(make_case(1).problem, 3, max_iter=1)


def test_what_the_printed_forms_cannot_do_is_refused(make_case):
    correlated = make_case(1, "correlated").problem
    with pytest.raises(ValueError, match="use correlated_sdp"):
        printed.white_sdp(correlated, 3)
    with pytest.raises(ValueError, match="beta must lie between"):
        printed.correlated_sdp(correlated, 3, beta=10.0)
    with pytest.raises(ValueError, match="exceeds"):
        printed.greedy(correlated, 10)
    with pytest.raises(ValueError, match="K_CC is singular"):
        printed.greedy(FieldProblem.from_covariance(np.ones((2, 2)), 1.0), 1)
