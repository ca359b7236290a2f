import numpy as np
import pytest

from osp_teach import Constraints
from osp_teach.constraints import resolve


@pytest.mark.parametrize(
    ("options", "n_sensors", "message"),
    [
        ({"fixed": [1], "forbidden": [1]}, 2, "both fixed and forbidden"),
        ({"fixed": [7]}, 2, "fixed has site 7"),
        ({"forbidden": [-1]}, 2, "forbidden has site -1"),
        ({"fixed": [1, 1]}, 2, "twice"),
        ({"fixed": [True, False]}, 2, "flatnonzero"),
        ({"fixed": [0, 1, 2]}, 2, "fewer than the 3 fixed"),
        ({"forbidden": [0, 1, 2]}, 3, "exceeds the 2 candidates"),
        ({"min_distance": 1.0}, 2, "min_distance needs positions"),
        ({"min_distance": np.nan}, 2, "min_distance must be"),
        ({"min_distance": 2, "positions": np.arange(5), "fixed": [0, 1]}, 2, "fixed sites break"),
        ({"positions": np.zeros((4, 2))}, 2, "4 entries for 5"),
        ({"budget": 3}, 2, "budget needs costs"),
        ({"costs": [1, -1, 1, 1, 1]}, 2, "negative"),
        ({"costs": [2] * 5, "budget": 3}, 2, "cannot buy 2 sensors"),
        ({}, 0, "n_sensors must be"),
        ({}, 2.5, "n_sensors must be"),
    ],
)
def test_bad_constraints_name_their_cause(options, n_sensors, message):
    with pytest.raises(ValueError, match=message):
        resolve(Constraints(**options), 5, n_sensors)


def test_limits_that_are_met_exactly_survive_rounding():
    rules = Constraints(min_distance=0.1, positions=[0.2, 0.3], costs=[0.1, 0.2], budget=0.3)
    assert rules.violation([0, 1]) is None


def test_constraints_keep_their_own_copy():
    costs = np.ones(3)
    rules = Constraints(costs=costs, budget=2)
    costs[:] = 9
    assert rules.cost([0, 1]) == 2
