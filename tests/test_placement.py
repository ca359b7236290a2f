from dataclasses import FrozenInstanceError

import numpy as np
import pytest

from osp_teach import Placement


def test_a_placement_cannot_be_changed():
    placement = Placement(criterion="MSE", value=1, indices=np.array([1, 2]))
    with pytest.raises(FrozenInstanceError):
        placement.value = 0
    with pytest.raises(ValueError, match="read-only"):
        placement.indices[0] = 5


@pytest.mark.parametrize(
    ("value", "bound", "gap"), [(3, 4, 0.25), (-5, -4, 0.25), (1, None, None), (0, 0, 0)]
)
def test_gap(value, bound, gap):
    assert Placement(criterion="", value=value, bound=bound).gap == gap


def test_text_stays_text_in_a_notebook():
    placement = Placement(criterion="<b>", value=1, positions=np.zeros((8, 2)))
    assert "&lt;b&gt;" in placement._repr_html_()
    assert "(2 more)" in repr(placement)
