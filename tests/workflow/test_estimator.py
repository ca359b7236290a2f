import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from osp_teach import Constraints
from osp_teach.workflow import SensorPlacer, recommend


def test_it_agrees_with_the_workflow(snapshots):
    placer, result = SensorPlacer(4).fit(snapshots[:60]), recommend(snapshots, 4)
    test = snapshots[60:]
    assert placer.sensors_.tolist() == sorted(result.sensors)
    assert placer.score(test) == pytest.approx(-result.holdout_rmse)
    np.testing.assert_array_equal(placer.predict(test), placer.predict(test[:, placer.sensors_]))
    assert np.sqrt(np.mean((placer.predict(test) - test) ** 2)) == pytest.approx(
        result.holdout_rmse
    )


def test_grid_search_finds_the_true_number_of_modes(snapshots):
    placer = SensorPlacer(4, constraints=Constraints(forbidden=[0]))
    grid = {"n_modes": [1, 2, 3], "method": ["greedy", "mpme"]}
    search = GridSearchCV(placer, grid, cv=TimeSeriesSplit(2), error_score="raise")
    assert search.fit(pd.DataFrame(snapshots)).best_params_["n_modes"] == 3
    assert search.predict(snapshots).shape == snapshots.shape
    assert not hasattr(clone(search.best_estimator_), "sensors_")


def test_it_ends_a_pipeline(snapshots):
    pipeline = make_pipeline(StandardScaler(), SensorPlacer(6, n_modes=3)).fit(snapshots[:60])
    assert -0.6 < pipeline.score(snapshots[60:]) < 0


def test_misuse_is_explained(snapshots):
    with pytest.raises(ValueError, match="call fit"):
        SensorPlacer().predict(snapshots)
    with pytest.raises(ValueError, match="no parameter 'sensors'"):
        SensorPlacer().set_params(sensors=3)
    with pytest.raises(ValueError, match=r"shape \(any, 2\)"):
        SensorPlacer(2, n_modes=2).fit(snapshots).predict(snapshots[:, :3])


def test_scikit_learn_is_not_needed():
    script = (
        "import sys; sys.modules['sklearn'] = None; import numpy as np\n"
        "from osp_teach.workflow import SensorPlacer\n"
        "X = np.random.default_rng(0).random((12, 3)); print(SensorPlacer(3).fit(X).score(X))"
    )
    assert float(subprocess.check_output([sys.executable, "-c", script])) == 0
