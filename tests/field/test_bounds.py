"""The relaxation against its definition, and every bound against exhaustive search."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

from osp_teach import field
from osp_teach.field import FieldProblem
from osp_teach.field.modes import find_modes
from osp_teach.field.room import room_problem

BOUNDS = [field.lower_bound, field.rank_bound, lambda *a, **k: field.relax(*a, **k).bound]


def optimum(case, k):
    return min(map(case.error, combinations(range(case.problem.n_candidates), k)))


def test_whole_weights_give_the_error_of_their_placement(case):
    w = np.isin(np.arange(9), [0, 3, 6]).astype(float)
    assert find_modes(case.problem).relaxed_error(w)[0] == pytest.approx(case.error([0, 3, 6]))


def test_a_fraction_of_a_sensor_is_a_noisier_sensor(case):
    w = np.random.default_rng(0).uniform(0.1, 1, 9)
    modes = find_modes(case.problem)
    value, gradient = modes.relaxed_error(w)
    case.Sigma = case.Sigma + np.diag(case.problem.noise.independent * (1 / w - 1))
    assert value == pytest.approx(case.error(range(9)))
    slopes = approx_fprime(w, lambda w: modes.relaxed_error(w)[0], 1e-6)
    np.testing.assert_allclose(gradient, slopes, rtol=1e-3, atol=1e-7)


@pytest.mark.parametrize("k", [1, 3, 9])
def test_no_bound_exceeds_the_optimum(case, k):
    best = optimum(case, k)
    assert all(0 < bound(case.problem, k) <= best * (1 + 1e-9) for bound in BOUNDS)


def test_with_every_site_taken_the_bounds_are_exact(case):
    for bound in BOUNDS:
        assert bound(case.problem, 9) == pytest.approx(case.error(range(9)), rel=1e-3)


@given(st.integers(0, 10_000), st.sampled_from(["white", "correlated"]), st.integers(1, 8))
def test_bounds_hold_however_few_modes_are_kept(make_case, seed, noise, max_modes):
    case = make_case(seed, noise, dimension=1 + seed % 3)
    for k in (2, 8):
        best = optimum(case, k)
        for bound in BOUNDS:
            assert bound(case.problem, k, max_modes=max_modes) <= best * (1 + 1e-9)


@pytest.mark.parametrize("max_modes", [1, 3, 6])
def test_the_rank_bound_holds_where_it_cannot_be_computed_directly(case, max_modes, monkeypatch):
    direct = field.rank_bound(case.problem, 3, max_modes=max_modes)
    assert direct == pytest.approx(field.rank_bound(case.problem, 3), rel=1e-3)
    monkeypatch.setattr(field.bounds, "MOST_DIRECT", 0)
    assert field.rank_bound(case.problem, 3, max_modes=max_modes) <= direct * (1 + 1e-9)


def test_each_bound_is_the_better_one_somewhere():
    problem = room_problem()
    assert field.lower_bound(problem, 1) == pytest.approx(field.rank_bound(problem, 1))
    assert field.rank_bound(problem, 1) > 1.2 * field.relax(problem, 1).bound
    assert field.lower_bound(problem, 12) > 1.1 * field.rank_bound(problem, 12)


def test_the_criterion_is_not_submodular():
    error = FieldProblem.from_factor([[1, 0], [1, 1], [0, 1]], 1.0, targets=[0]).expected_error
    assert error([]) - error([2]) == 0
    assert error([1]) - error([1, 2]) == pytest.approx(1 / 15)
