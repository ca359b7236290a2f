import numpy as np

from osp_teach.datasets import load_sst


def test_the_bundled_temperatures_look_like_the_pacific():
    sst = load_sst()
    longitude, mean = sst.positions[:, 0], sst.snapshots.mean(axis=0)
    assert 15 < sst.snapshots.min() < sst.snapshots.max() < 33
    assert mean[longitude < 170].mean() > mean[longitude > 250].mean() + 3  # the cold tongue
    assert (np.diff(sst.months) == np.timedelta64(1, "M")).all()


def test_sites_and_grid_cells_correspond():
    sst = load_sst()
    np.testing.assert_array_equal(np.nanmax(sst.to_grid(sst.positions[:, 1]), axis=1), sst.latitude)
    np.testing.assert_array_equal(np.vstack(sst.split()), sst.snapshots)
