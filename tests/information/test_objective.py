"""The objective against its definition, and what Phase I makes of awkward data."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

from osp_teach.gaussian import sample
from osp_teach.information import WeightedMI, fit_modes, greedy, polynomial_trend
from osp_teach.information.objective import GrowingSet
from osp_teach.kernels import SquaredExponential

seeds = st.integers(0, 10**6)


def covariances(rng, n=2, N=8):
    factors = rng.normal(size=(n, N, N + 2))
    return factors @ factors.transpose(0, 2, 1)


def entropy(Sigma, sites):
    return multivariate_normal(cov=Sigma[np.ix_(sites, sites)]).entropy() if len(sites) else 0.0


@given(seeds, st.integers(0, 8))
def test_the_value_is_a_weighted_sum_of_entropies(seed, k):
    rng = np.random.default_rng(seed)
    Sigmas, weights, sites = covariances(rng), rng.random(2), rng.permutation(8)
    each = [entropy(C, sites[:k]) + entropy(C, sites[k:]) - entropy(C, sites) for C in Sigmas]
    assert WeightedMI(Sigmas, weights)(sites[:k]) == pytest.approx(weights @ each, abs=1e-9)


@given(seeds, st.integers(0, 5))
def test_gains_overlaps_and_history_are_differences_of_values(seed, k):
    rng = np.random.default_rng(seed)
    F, sites = WeightedMI(covariances(rng), rng.random(2)), rng.permutation(8)
    S, rest = sites[:k].tolist(), sites[k:]
    grown = GrowingSet(F, sites[: k + 2])
    grown.rewind(k)
    gains = np.array([F([*S, j]) - F(S) for j in rest])
    assert F.gains(S)[rest] == pytest.approx(gains)
    assert grown.gains[rest] == pytest.approx(gains)
    assert grown.value == pytest.approx(F(S))
    assert F.history(S) == pytest.approx([F(S[: i + 1]) for i in range(k)])
    lowered = gains[1:] - F.gains([*S, rest[0]])[rest[1:]]
    assert grown.overlaps(rest[1:], np.full(len(lowered), rest[0])) == pytest.approx(lowered)
    assert (lowered >= -1e-12).all()  # submodularity


@given(seeds)
def test_the_units_of_each_site_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    Sigmas, units = covariances(rng), 10.0 ** rng.uniform(-30, 30, 8)
    rescaled = WeightedMI(Sigmas * np.outer(units, units), [1, 2])
    assert rescaled([1, 4, 6]) == pytest.approx(WeightedMI(Sigmas, [1, 2])([1, 4, 6]))


def test_the_objective_keeps_a_copy_of_its_input():
    Sigmas = covariances(np.random.default_rng(0))
    original, F = Sigmas.copy(), WeightedMI(Sigmas, [1, 1])
    assert (Sigmas == original).all()
    Sigmas[:] = 0
    assert (F.covariances == original).all()


@pytest.mark.parametrize(
    ("Sigmas", "weights", "message"),
    [
        (np.eye(3), [1], "a matrix for each"),
        (2.0, [1], "a matrix for each"),
        ([np.eye(3)], [1, 1], "a matrix for each"),
        ([np.eye(3)] * 2, [1], "a matrix for each"),
        ([np.eye(3), np.eye(2)], [1, 1], "must have shape"),
        ([np.eye(3)], [-1], "negative"),
        ([np.eye(3)], [0], "positive"),
        ([[[1, np.nan], [np.nan, 1]]], [1], "NaN"),
        ([[[1, 0.5], [0, 1]]], [1], "not symmetric"),
        ([[[1, 2], [2, 1]]], [1], "indefinite"),
        ([np.ones((3, 3))], [1], "singular"),
        ([np.ones((3, 3)) + 1e-12 * np.eye(3)], [1], "nugget"),
    ],
)
def test_bad_covariances_are_refused(Sigmas, weights, message):
    with pytest.raises(ValueError, match=message):
        WeightedMI(Sigmas, weights)


def test_a_problem_too_large_for_memory_is_refused_with_its_size():
    with pytest.raises(ValueError, match="1000000 modes on 1,000 sites need 16000"):
        WeightedMI([np.eye(1000)], np.ones(10**6))


@pytest.fixture(scope="module")
def field():
    positions = np.random.default_rng(0).uniform(0, 10, (20, 2))
    K = SquaredExponential(2.5)(positions) + 0.05 * np.eye(20)
    return sample(K, 12, rng=1), positions


def test_the_weights_are_the_leading_eigenvalues(field):
    eigenvalues = np.linalg.eigvalsh(np.cov(field[0].T))[::-1]
    n = np.argmax(np.cumsum(eigenvalues) >= 0.8 * eigenvalues.sum()) + 1
    weights = WeightedMI.from_snapshots(*field, energy=0.8).weights
    assert weights == pytest.approx(eigenvalues[:n] / eigenvalues[:n].sum())


def test_order_and_units_of_the_data_do_not_change_the_placement(field):
    snapshots, positions = field
    order = np.random.default_rng(2).permutation(20)
    first = greedy(WeightedMI.from_snapshots(snapshots, positions, n_modes=2), 4)
    moved = 32 + 1.8 * snapshots[:, order], 5e5 + 1000 * positions[order]
    second = greedy(WeightedMI.from_snapshots(*moved, n_modes=2), 4)
    assert order[second.indices].tolist() == first.indices.tolist()
    assert second.value == pytest.approx(first.value, rel=1e-3)


def test_a_fit_to_a_sample_of_the_sites_finds_the_length_scale():
    positions = np.random.default_rng(0).uniform(0, 10, (400, 2))
    mode = sample(SquaredExponential(1.5)(positions) + 0.01 * np.eye(400), 1, rng=0)[0]
    model = fit_modes([mode, -mode], positions, max_sites=120)
    assert model.fits[0].kernel.length_scale == pytest.approx(1.5, rel=0.2)
    assert next(model.covariances()).shape == (400, 400)


def test_the_trend_spans_every_quadratic():
    x, y = 1e6 + np.random.default_rng(0).random((2, 15))
    H, bowl = polynomial_trend(np.c_[x, y], 15), (x - y) ** 2 + 3 * (x - 1e6)
    assert H @ np.linalg.lstsq(H, bowl)[0] == pytest.approx(bowl, abs=1e-7)


def test_a_constant_column_carries_no_information_and_changes_nothing_else(field):
    snapshots, positions = field
    stuck = np.c_[snapshots, np.full(12, 19.1)], np.r_[positions, [[5.0, 5.0]]]
    F = WeightedMI.from_snapshots(*stuck, n_modes=2)
    without = WeightedMI.from_snapshots(*field, n_modes=2)
    assert F([20]) == pytest.approx(0, abs=1e-12)
    assert F([1, 7, 20]) == pytest.approx(without([1, 7]), rel=1e-3)


def spoiled(array, where, value):
    copy = array.copy()
    copy[where] = value
    return copy


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X, P: (spoiled(X, np.s_[:, 3], np.nan), P), "dead site.*being 3"),
        (lambda X, P: (spoiled(X, np.s_[2, 5], np.nan), P), "gap.*snapshot 2 at site 5"),
        (lambda X, P: (spoiled(X, np.s_[2, 5], np.inf), P), "infinite"),
        (lambda X, P: (X[:1], P), "too few"),
        (lambda X, P: (X[:2], P), "n_modes=2 exceeds"),
        (lambda X, P: (np.ones_like(X), P), "never vary"),
        (lambda X, P: (X[:, :3], P[:3]), "only 3 sites"),
        (lambda X, P: (X, spoiled(P, 9, P[4])), "sites 4 and 9"),
        (lambda X, P: (X.T, P), r"\(times, sites\)"),
        (lambda X, P: ([[1.0, 2.0], [3.0]], P), "rectangular"),
    ],
)
def test_bad_data_are_refused_by_name(field, spoil, message):
    with pytest.raises(ValueError, match=message):
        WeightedMI.from_snapshots(*spoil(*field), n_modes=2)


def test_a_column_that_varies_only_by_rounding_is_constant():
    x = np.linspace(0, 10, 20)
    snapshots = np.array([np.sin(x + phase) for phase in range(6)])
    snapshots[:, 3] = [0.3, 0.1 + 0.2] * 3
    assert np.flatnonzero(fit_modes(snapshots, x).constant).tolist() == [3]
