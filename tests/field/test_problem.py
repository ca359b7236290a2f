"""The posterior and its error, against simulation, scikit-learn and the plain formula."""

import pickle

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF
from sklearn.kernel_ridge import KernelRidge

from osp_teach import Constraints, field, gaussian
from osp_teach.field import FieldProblem
from osp_teach.field.bumps import BumpFields
from osp_teach.field.room import own_targets, room_problem
from osp_teach.kernels import SquaredExponential

KERNEL = SquaredExponential(0.5)


def test_errors_equal_the_plain_formula(case):
    placements = [[4, 0, 7, 6], [8, 2, 1, 3]]
    plain = [[case.error(S[:k]) for k in range(1, 5)] for S in placements]
    np.testing.assert_allclose(case.problem.error_curves(placements), plain)
    assert case.problem.expected_error(placements[0]) == pytest.approx(plain[0][-1])
    assert case.problem.expected_error([]) == pytest.approx(case.error([]))


def test_the_expected_error_is_the_mean_error_of_simulated_fields(case):
    problem, S, rng = case.problem, [1, 4, 6], np.random.default_rng(0)
    points = np.vstack([problem.candidates[S], problem.targets])
    f = gaussian.sample(problem.kernel(points), 20_000, rng=rng)
    y = f[:, :3] + gaussian.sample(case.Sigma[np.ix_(S, S)], len(f), rng=rng)
    errors = (problem.reconstruct(S, y)[0] - f[:, 3:]) ** 2 @ problem.target_weights
    assert abs(errors.mean() - problem.expected_error(S)) < 4 * errors.std() / np.sqrt(len(f))


@pytest.mark.parametrize("dimension", [1, 2, 3, 5])
def test_reconstruction_agrees_with_scikit_learn(dimension):
    rng = np.random.default_rng(dimension)
    X, points, y = rng.random((6, dimension)), rng.random((4, dimension)), rng.normal(size=6)
    problem = FieldProblem(X, X, KERNEL, 0.1, mean=lambda x: 3 * x[:, 0])
    mean, deviation = problem.reconstruct(range(6), y + 3 * X[:, 0], points)
    peer = GaussianProcessRegressor(RBF(0.5), alpha=0.1, optimizer=None).fit(X, y)
    anomaly = mean - 3 * points[:, 0]
    np.testing.assert_allclose([anomaly, deviation], peer.predict(points, return_std=True))
    ridge = KernelRidge(alpha=0.1, kernel="rbf", gamma=2.0).fit(X, y)
    np.testing.assert_allclose(anomaly, ridge.predict(points))


def test_a_kernel_its_matrix_and_its_factor_give_the_same_answers():
    rng = np.random.default_rng(0)
    X, targets, y = rng.random((12, 2)), [9, 2, 5], rng.normal(size=4)
    K, options = KERNEL(X), {"target_weights": [1.0, 0.0, 3.0]}
    direct = FieldProblem(X, X[targets], KERNEL, 0.1, mean=lambda x: x[:, 1], **options)
    expected = field.greedy(direct, 4, certify=True)
    options |= {"targets": targets, "mean": X[:, 1]}
    for problem in (
        FieldProblem.from_covariance(K, 0.1, **options),
        FieldProblem.from_factor(np.linalg.cholesky(K), 0.1, **options),
    ):
        placement = field.greedy(pickle.loads(pickle.dumps(problem)), 4, certify=True)
        S = placement.indices
        assert S.tolist() == expected.indices.tolist()
        assert placement.positions is None
        assert placement.value == pytest.approx(expected.value)
        assert placement.bound == pytest.approx(expected.bound, rel=2e-3)
        np.testing.assert_allclose(problem.reconstruct(S, y), direct.reconstruct(S, y))
        np.testing.assert_allclose(problem.reconstruct(S, y, [7]), direct.reconstruct(S, y, X[[7]]))


def test_site_numbers_are_never_taken_for_coordinates():
    problem = FieldProblem.from_covariance(np.eye(4), 0.1)
    with pytest.raises(ValueError, match="min_distance needs positions"):
        field.greedy(problem, 2, constraints=Constraints(min_distance=2))
    spaced = Constraints(min_distance=2, positions=np.array([0.0, 1.0, 1.5, 9.0]))
    assert field.greedy(problem, 2, constraints=spaced).positions.tolist() == [[0.0], [9.0]]


def test_changing_an_input_afterwards_does_not_change_the_problem():
    X, noise = np.arange(3.0), np.ones(3)
    problem = FieldProblem(X, X, KERNEL, noise)
    expected = FieldProblem(X.copy(), X.copy(), KERNEL, 1.0).expected_error([1])
    X *= 5
    noise *= 5
    assert problem.expected_error([1]) == expected


def test_own_targets_keeps_the_mean():
    problem = own_targets(FieldProblem([0.0, 1.0], [0.5], KERNEL, 0.1, mean=20))
    assert problem.reconstruct([], [])[0].tolist() == [20, 20]


@pytest.mark.parametrize("mean", [0.0, 1.0, lambda x: x[:, 0]])
def test_the_vectorised_bump_errors_equal_those_of_reconstruction(mean):
    room = room_problem()
    problem = FieldProblem(room.candidates, room.targets, room.kernel, 0.01, mean=mean)
    fields, S = BumpFields(problem, 4, rng=0), [70, 3, 41, 42]
    plain = [fields.mse(S[:k]).mean() for k in range(1, 5)]
    np.testing.assert_allclose(fields.mse_curves([S])[0], plain)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"candidates": [0.0, np.nan]}, "candidates has 1 NaN"),
        ({"targets": [[0.0, 1.0]]}, "targets must have shape"),
        ({"targets": []}, "at least one point"),
        ({"kernel": np.eye(2)}, "from_covariance"),
        ({"kernel": SquaredExponential}, "give it a length scale"),
        ({"noise": 0.0}, "must be positive"),
        ({"noise": [1.0, -1.0]}, "must be positive"),
        ({"noise": 1e-15}, "too small"),
        ({"noise": [1.0, 1.0, 1.0]}, r"shape \(2,\) or \(2, 2\)"),
        ({"noise": [[1.0, 2.0], [2.0, 1.0]]}, "noise is indefinite"),
        ({"noise": [[1.0, 0.5], [0.0, 1.0]]}, "noise is not symmetric"),
        ({"noise": np.ones((2, 2))}, "noise is singular"),
        ({"target_weights": [-1.0]}, "must not be negative"),
        ({"target_weights": [0.0]}, "must be positive"),
        ({"mean": [1.0, 2.0]}, "mean must have shape"),
    ],
)
def test_bad_problems_are_refused(change, message):
    good = {"candidates": [0.0, 1.0], "targets": [0.5], "kernel": KERNEL, "noise": 0.1}
    with pytest.raises(ValueError, match=message):
        FieldProblem(**(good | change))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.expected_error([0, 0]), "twice"),
        (lambda p: p.expected_error([80]), "site 80"),
        (lambda p: p.error_curves([[1, 1]]), "twice"),
        (lambda p: p.error_curves([[0.5]]), "whole site numbers"),
        (lambda p: p.reconstruct([0, 1], [1.0]), "readings must have shape"),
        (lambda p: p.reconstruct([0], [np.nan]), "readings has 1 NaN"),
        (lambda p: p.reconstruct([0], [1.0], [[0.0, 0.0, 0.0]]), "points must have shape"),
        (lambda p: p.from_covariance([[1, 2], [2, 1]], 1.0), "covariance is indefinite"),
        (lambda p: p.from_covariance(np.eye(2), 1.0, targets=[2]), "targets has site 2"),
        (lambda p: p.from_factor(np.ones((3, 0)), 1.0), "rows and columns"),
        (lambda p: FieldProblem(np.zeros(10**5), np.zeros(10**5), KERNEL, 1.0).cross, "80 GB"),
    ],
)
def test_bad_calls_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(room_problem())
