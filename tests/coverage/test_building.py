"""Three dimensions, against marching along rays and against a regular grid."""

import numpy as np
import pytest
import shapely

from osp_teach import coverage
from osp_teach.coverage import Building, Camera, Scene, examples

PLAN = Scene(shapely.box(0, 0, 4, 3), [shapely.box(2.5, 1.8, 3, 2.5)])
HALL = Building(PLAN, 2, [(shapely.box(1, 0.5, 1.6, 2), 1.0)])


@pytest.mark.parametrize("height", [0.3, 1.9])
def test_a_point_is_seen_when_marching_to_it_meets_nothing(height):
    (points, _), eye = HALL.sample(1500), np.array([0, 1.1, height])
    path = eye + np.linspace(0.001, 1, 600)[:, None, None] * (points - eye)
    flat = path.reshape(-1, 3)
    blocked = HALL.in_block(flat) | ~shapely.contains_xy(PLAN.free, flat[:, :2])
    seen = HALL.sees(Camera(9, 2 * np.pi), eye, np.array([1.0, 0, 0]), points)
    assert 0.1 < seen.mean() < 0.9
    assert np.mean(seen == blocked.reshape(600, -1).any(axis=0)) < 0.005


def test_a_full_height_view_is_the_plan_view_times_the_height():
    area = coverage.expected_coverage(PLAN, [Camera(9, np.pi)], [(1, 1)], [0.4])
    axis = [(2 * np.cos(0.4), 2 * np.sin(0.4), 0)]
    volume = coverage.expected_volume(Building(PLAN, 2), [Camera(9, np.pi)], [(1, 1, 0.7)], axis)
    assert volume == pytest.approx(2 * area, rel=1e-3)


def test_the_alley_reaches_its_target_on_a_fine_grid():
    building, cameras, mounts = examples.alley_3d()
    found = coverage.optimize_3d(building, cameras, mounts=mounts, rounds=1, rng=1)
    points = (np.indices((180, 180, 50)).reshape(3, -1).T + 0.5) * 0.01
    points = points[points[:, :2].max(axis=1) > 1.4]
    poses = zip(cameras, found.positions, found.directions, strict=True)
    value = 1e-6 * np.sum(1 - 0.5 ** sum(building.sees(*pose, points) * 1 for pose in poses))
    assert 0.51 <= value <= found.bound
    assert found.value == pytest.approx(value, rel=0.002)


def volume(position, direction=(1, 0, 0), **options):
    return coverage.expected_volume(HALL, [Camera(1, 1)], [position], [direction], **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: volume((1.2, 1, 0.5)), "in a block"),
        (lambda: volume((0, 1, 2.5)), "ceiling"),
        (lambda: volume((2.7, 2, 1)), "inside an obstacle"),
        (lambda: volume((0, 1, 1), (0, 0, 0)), "zero vector"),
        (lambda: volume((0, 1, 1), n_points=10**10), "too large for memory"),
        (lambda: Building(PLAN, 2, [(shapely.box(-1, -1, 5, 5), 3)]), "no free space"),
        (lambda: Building(PLAN, 2, [shapely.box(1, 1, 2, 2)]), "must be a pair"),
        (lambda: coverage.optimize_3d(PLAN, [Camera(1, 1)]), "must be a Building"),
        (lambda: coverage.optimize(HALL, [Camera(1, 1)]), "use optimize_3d"),
        (lambda: coverage.optimize_3d(HALL, [Camera(1, 1, position=(0, 0))]), "fixed position"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
