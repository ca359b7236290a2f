import numpy as np
import pytest
from sklearn.decomposition import PCA

from osp_teach.workflow import fill_gaps, learn, model


def test_the_model_has_the_principal_components(snapshots):
    learnt, pca = learn(snapshots).truncated(3), PCA(3).fit(snapshots)
    covariance = pca.components_.T * pca.explained_variance_ @ pca.components_ * 89 / 90
    np.testing.assert_allclose(learnt.factor @ learnt.factor.T, covariance, atol=1e-10)
    assert learnt.noise.mean() == pytest.approx(0.01, rel=0.25)


def test_a_compressed_table_gives_the_same_leading_modes(monkeypatch):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, 5)) @ rng.normal(size=(5, 180)) + rng.normal(0, 0.1, (200, 180))
    exact = learn(X).truncated(5)
    monkeypatch.setattr(model, "SKETCH", 150)
    np.testing.assert_allclose(learn(X).truncated(5).factor, exact.factor, atol=1e-8)


def test_rebuilding_agrees_with_chapter_3_and_ignores_silent_sensors(snapshots):
    learnt, S = learn(snapshots[:60]).truncated(4), np.array([3, 9, 14, 20])
    readings = snapshots[60:65, S]
    readings[1, 0] = readings[2, 1:3] = readings[4] = np.nan
    for y, rebuilt in zip(readings, learnt.reconstruct(S, readings), strict=True):
        heard = ~np.isnan(y)
        expected = learnt.problem().reconstruct(S[heard], y[heard])[0]
        expected[S[heard]] = y[heard]
        np.testing.assert_allclose(rebuilt, expected)


def test_gaps_are_not_scored(snapshots):
    learnt, truth = learn(snapshots[:60]).truncated(3), snapshots[60:].copy()
    errors = learnt.reconstruct([0, 1], truth[:, :2]) - truth
    truth[:10, 5] = np.nan
    expected = np.sqrt(np.mean(np.r_[errors[10:, 5], errors[:, 6]] ** 2))
    assert learnt.rmse([0, 1], truth, targets=[5, 6]) == pytest.approx(expected)


def test_filling_beats_the_mean_and_keeps_the_readings(snapshots):
    gaps = np.random.default_rng(0).random(snapshots.shape) < 0.1
    gaps[:30, 4] = True
    filled = fill_gaps(np.ma.masked_array(snapshots, gaps))
    np.testing.assert_array_equal(filled[~gaps], snapshots[~gaps])
    assert np.std((filled - snapshots)[gaps]) < np.std((snapshots.mean(0) - snapshots)[gaps]) / 3


@pytest.mark.parametrize(
    ("values", "message"),
    [([1, 2], "shape"), ([[1, np.inf]], "infinite"), ([["a"]], "real"), ([[np.nan]], "only gaps")],
)
def test_bad_snapshots_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        learn(values)
