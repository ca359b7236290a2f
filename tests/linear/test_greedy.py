"""MPME, MNEP and FrameSense against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from scipy.linalg import qr

from osp_teach import Constraints, linear, search
from osp_teach.linear import residuals
from osp_teach.linear.projection import projections
from tests.strategies import seeds


def conditioned(rng, N, n, condition):
    U, V = qr(rng.normal(size=(N, n)), mode="economic")[0], qr(rng.normal(size=(n, n)))[0]
    return U * np.geomspace(1, 1 / condition, n) @ V


@pytest.mark.parametrize("pool", [3, 4000])
@pytest.mark.parametrize("condition", [1, 1e9])
@pytest.mark.parametrize("unit", [1e-60, 1, 1e60])
def test_mpme_starts_as_pivoted_qr(monkeypatch, pool, condition, unit):
    monkeypatch.setattr(residuals, "POOL", pool)
    Phi = conditioned(np.random.default_rng(0), 6000, 25, condition)
    pivots = qr(Phi.T, pivoting=True, mode="r")[1][:25]
    np.testing.assert_array_equal(linear.mpme(unit * Phi, 25).indices, pivots)


@given(seeds)
def test_fast_mpme_equals_plain_mpme_with_ties_and_dependent_fixed_rows(seed):
    Phi = np.random.default_rng(seed).integers(0, 2, (60, 5)).astype(float)
    Phi[1] = 2 * Phi[0]
    rules = Constraints(fixed=[0, 1], forbidden=[5, 6])
    plain = search.greedy(lambda S, _: projections(Phi, S), 60, 12, constraints=rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(residuals, "POOL", 4)
        np.testing.assert_array_equal(linear.mpme(Phi, 12, constraints=rules).indices, plain)


def test_mpme_projects_on_the_whole_of_a_repeated_eigenspace():
    Phi = np.array([[2, 0], [0, 2], [1.1, 0], [0, 1.1], [1, 1]])
    assert linear.mpme(Phi, 3).indices.tolist() == [0, 1, 4]


@given(seeds)
def test_mnep_equals_a_decomposition_for_each_candidate(seed):
    Phi = np.random.default_rng(seed).normal(size=(20, 4))
    smallest = search.scorer(lambda S: np.linalg.svd(Phi[S], compute_uv=False)[-1])
    np.testing.assert_array_equal(linear.mnep(Phi, 9).indices, search.greedy(smallest, 20, 9))


@pytest.mark.parametrize("normalize", [False, True])
@given(seed=seeds)
def test_frame_sense_equals_recomputing_the_potential(normalize, seed):
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(15, 3)) * 10 ** rng.uniform(-3, 3, (15, 1))
    rows = Phi / np.linalg.norm(Phi, axis=1, keepdims=True) if normalize else Phi
    kept = set(range(15))
    while len(kept) > 4:
        rest = {i: rows[list(kept - {i})] for i in kept}
        kept.remove(min(kept, key=lambda i: np.sum((rest[i] @ rest[i].T) ** 2)))
    assert set(linear.frame_sense(Phi, 4, normalize=normalize).indices) == kept
