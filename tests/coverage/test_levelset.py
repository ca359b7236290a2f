"""The paper's sweep, against the exact views."""

import numpy as np
import pytest

from osp_teach import coverage
from osp_teach.coverage import Camera, examples, levelset

SCENE = examples.obstacles().scene
PLACEMENT = (
    [Camera(1.2, 4, 0.2), Camera(0.7, 1.5, 0.5), Camera(0.6, 2 * np.pi)],
    [(1.3, 0.7), (0.8, 0.5), (0.4, 1.0)],
    [2.5, 0.6, 0],
)


@pytest.mark.parametrize(
    "scene", [SCENE, coverage.Scene(SCENE.free, importance=[([(0, 0), (2, 0), (0, 2)], 3)])]
)
def test_the_grid_converges_to_the_exact_value(scene):
    exact = coverage.expected_coverage(scene, *PLACEMENT)
    grids = [levelset.Grid(scene, h) for h in (0.04, 0.005)]
    coarse, fine = (abs(levelset.grid_coverage(grid, *PLACEMENT) / exact - 1) for grid in grids)
    assert fine < min(0.005, coarse / 3)


@pytest.mark.parametrize("as_printed", [False, True])
def test_the_sweep_sees_the_same_points_as_the_exact_view(as_printed):
    grid, pose = levelset.Grid(SCENE, 0.01), (Camera(1.2, 4), (1.0, 0.9), 2.5)
    phi = levelset.coverage_function(grid, *pose, as_printed=as_printed).ravel()
    points = np.column_stack([grid.z.real.ravel(), grid.z.imag.ravel()])
    (seen,) = coverage.sees(SCENE, *([part] for part in pose), points)
    assert np.sum((phi > 0) != seen) < 0.02 * seen.sum()


def test_central_differences_match_the_boundary_integral():
    tangents = np.array([(0.1, 0.3) / np.hypot(0.1, 0.3), (0, 1), (1, 0)])
    by_s, by_v = levelset.central_differences(levelset.Grid(SCENE, 0.005), *PLACEMENT, tangents)
    by_position, by_turn = coverage.coverage_gradient(SCENE, *PLACEMENT)
    assert by_s == pytest.approx(np.sum(by_position * tangents, axis=1), abs=0.06)
    assert by_v == pytest.approx(by_turn, abs=0.01)


def test_a_flat_level_set_has_a_sharp_step():
    assert [levelset.heaviside(np.full((2, 2), c), 1)[0, 0] for c in (-1.0, 0.0, 1.0)] == [0, 0, 1]


@pytest.mark.parametrize("h", [1e-5, 1e-300])
def test_a_grid_too_large_for_memory_is_refused(h):
    with pytest.raises(ValueError, match="too large for memory"):
        levelset.Grid(SCENE, h)
