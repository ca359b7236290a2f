"""The baselines against their definitions, and reconstruction against peer estimators."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF
from sklearn.linear_model import Ridge

from osp_teach import Constraints, information, search
from osp_teach.fitting import fit_kernel

seeds = st.integers(0, 10**6)


@given(seeds)
def test_predictive_variance_is_greedy_on_the_variance_removed(seed):
    factor = np.random.default_rng(seed).normal(size=(8, 10))
    Sigma, rules = factor @ factor.T, Constraints(fixed=[3], forbidden=[0])

    def removed(S):
        return np.trace(Sigma[:, S] @ np.linalg.solve(Sigma[np.ix_(S, S)], Sigma[S]))

    expected = search.greedy(search.scorer(removed), 8, 4, constraints=rules)
    placed = information.predictive_variance(Sigma, 4, constraints=rules)
    assert placed.indices.tolist() == expected.tolist()
    assert placed.value == pytest.approx(removed(expected))


@given(seeds)
def test_uniform_placement_reaches_half_of_the_best_spacing(seed):
    points = np.random.default_rng(seed).random((9, 2))
    best = pdist(points[search.exhaustive(lambda S: pdist(points[S]).min(), 9, 4)]).min()
    assert best / 2 <= information.uniform(points, 4).value <= best
    assert 5 in information.uniform(points, 2, constraints=Constraints(fixed=[5])).indices


@given(seeds)
def test_trained_reconstruction_is_ridge_regression(seed):
    training, test = np.random.default_rng(seed).normal(5, size=(2, 6, 10))
    S, rest = [7, 2, 4], [0, 1, 3, 5, 6, 8, 9]
    ridge = Ridge(alpha=6 * 0.01 * training.var(axis=0).mean()).fit(training[:, S], training)
    fields = information.reconstruct_trained(test[:, S], S, training)
    assert fields[:, rest] == pytest.approx(ridge.predict(test[:, S])[:, rest])
    assert fields[:, S] == pytest.approx(test[:, S])


def test_refitted_reconstruction_is_gaussian_process_regression():
    points = np.random.default_rng(0).uniform(0, 6, (60, 2))
    field, S = 20 + np.sin(points[:, 0]) * np.cos(points[:, 1]), np.arange(40)
    estimate = information.reconstruct_refitted([field[S]], S, points)[0]
    H = information.polynomial_trend(points, 40)
    fit = fit_kernel(points[S], field[S], trend=H[S])
    kernel, trend = fit.kernel.variance * RBF(fit.kernel.length_scale), H @ fit.coefficients
    peer = GaussianProcessRegressor(kernel, alpha=fit.nugget, optimizer=None)
    peer.fit(points[S], (field - trend)[S])
    assert estimate == pytest.approx(trend + peer.predict(points), abs=2e-3)
    assert information.rmse(estimate, field) < 0.1 * field.std()


def test_each_snapshot_is_scored_with_its_own_placement():
    def everywhere_the_reading(y, S):
        return np.repeat(y, 3, axis=1)

    test = [[0.0, 0.0, 3.0], [1.0, 1.0, 4.0]]
    for plan, squares in ([0], 9 + 9), ([[0], [2]], 9 + 18):
        error = information.held_out_error(everywhere_the_reading, plan, test)
        assert error == pytest.approx(np.sqrt(squares / 6))
    with pytest.raises(ValueError, match="1 placements for 2 snapshots"):
        information.held_out_error(everywhere_the_reading, [[0]], test)


@pytest.mark.parametrize("k", [1, 2, 3, 6])
def test_few_sensors_and_flat_readings_still_give_a_field(k):
    points = np.random.default_rng(0).random((12, 2))
    readings = np.array([np.full(k, 18.0), 18 + np.arange(k) % 2])
    fields = information.reconstruct_refitted(readings, range(k), points)
    assert (fields[0] == 18).all() and (fields[:, :k] == readings).all()
    assert np.abs(fields - 18).max() < 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: information.predictive_variance(np.ones((3, 3)), 2), "singular"),
        (lambda: information.training_covariance([[1.0, 2.0]]), "two snapshots"),
        (lambda: information.reconstruct_trained([[1.0]], [0, 1], np.eye(3)), "readings"),
        (lambda: information.reconstruct_refitted([[]], [], np.eye(3)), "at least one"),
        (lambda: information.rmse([1.0], [1.0, 2.0]), "estimates"),
        (lambda: information.rmse([], []), "empty"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
