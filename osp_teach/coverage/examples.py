"""The scenes of Kang, Kim and Zhou's experiments.

Only the square is fully given in their text. The others are stand-ins of the same kind, with the
paper's cameras, so their values are not comparable with the paper's.
"""

from typing import NamedTuple

import numpy as np
import shapely

from osp_teach.arrays import Points
from osp_teach.coverage.building import Building
from osp_teach.coverage.camera import Camera
from osp_teach.coverage.measure import blind_spots
from osp_teach.coverage.plane import TURN, to_points
from osp_teach.coverage.scene import Scene
from osp_teach.coverage.symmetry import Symmetry

BUILDINGS = (
    ((0.3, 0.3), (0.3, 0.7), (0.8, 0.7), (0.8, 0.3)),
    ((1.2, 0.4), (1.4, 1.0), (1.7, 0.5)),
    ((0.6, 1.2), (0.5, 1.6), (1.0, 1.75), (1.3, 1.45), (1.05, 1.15)),
)
CASHIER = (1.0, 0.2)
PENTAGON = Symmetry(centre=(0.0, 0.0), order=5, mirror=np.pi / 2)


class Example(NamedTuple):
    """A scene, its cameras, and the polylines that may carry them."""

    scene: Scene
    cameras: list[Camera]
    mounts: list[Points]


def square(failure_rate: float = 0.0) -> Example:
    """The unit square, with 16 cameras on its left and right sides (Figs. 4.1 and 4.2).

    >>> square().scene
    Scene(4 walls, free area 1)
    """
    sides = [np.array([(x, 0.0), (x, 1.0)]) for x in (0.0, 1.0)]
    cameras = [Camera(0.6, np.pi / 3, failure_rate)] * 16
    return Example(Scene(shapely.box(0, 0, 1, 1)), cameras, sides)


def alley(width: float = 0.4) -> Example:
    """An alley round two sides of a block, with 16 cameras on its four long walls (Fig. 4.3).

    >>> alley().scene
    Scene(6 walls, free area 1.28)
    """
    walls = [np.array([(0, a), (a, a), (a, 0)]) for a in (1.4, 1.4 + width)]
    scene = Scene(np.vstack([walls[0], walls[1][::-1]]))
    return Example(scene, [Camera(0.8, np.pi / 2, 0.5)] * 16, walls)


def alley_3d(width: float = 0.4) -> tuple[Building, list[Camera], list[Points]]:
    """The alley with walls 0.5 high, and 8 cameras whose cones have base radius 0.7 (Fig. 4.10).

    >>> round(alley_3d()[0].total, 2)
    0.64
    """
    scene, _, walls = alley(width)
    return Building(scene, 0.5), [Camera(0.9, 2 * np.arcsin(0.7 / 0.9), 0.5)] * 8, walls


def obstacles() -> Example:
    """Three buildings in a yard, with 15 cameras on the buildings (Fig. 4.4).

    >>> len(obstacles().mounts)
    3
    """
    walls = [np.array([*building, building[0]]) for building in BUILDINGS]
    scene = Scene(shapely.box(0, 0, 2, 2), BUILDINGS)
    return Example(scene, [Camera(0.5, np.pi / 3, 0.5)] * 15, walls)


def yard(*, movable: bool) -> tuple[Example, tuple[Points, Points]]:
    """The same buildings with 8 cameras, two of them on poles, and a start (Figs. 2.2 and 2.3).

    >>> example, start = yard(movable=True)
    >>> sum(camera.position is None for camera in example.cameras)
    6
    """
    on_walls = [(0.8, 0.5), (0.55, 0.7), (1.3, 0.7), (1.55, 0.75), (0.825, 1.175), (1.175, 1.3)]
    positions = [*on_walls, (1.0, 0.9), (1.7, 1.2)]
    cameras = [
        Camera(0.5, np.pi / 2, position=None if movable and point in on_walls else point)
        for point in positions
    ]
    start = np.array(positions), np.radians([90, 20, 150, 130, 300, 280, 200, 200])
    return obstacles()._replace(cameras=cameras), start


def pentagon() -> Example:
    """A pentagon of radius 0.5, with 15 cameras that watch a strip round it (Fig. 4.6).

    >>> round(pentagon().scene.total, 3)
    0.446
    """
    corners = 0.5j * np.exp(1j * TURN * (np.arange(6) % 5) / 5)
    building = shapely.Polygon(to_points(corners))
    inner, outer = (building.buffer(d, join_style="mitre") for d in (0.16, 0.26))
    scene = Scene(shapely.Point(0, 0).buffer(1.05, 10), [building], importance=[(outer - inner, 1)])
    return Example(scene, [Camera(0.5, np.pi / 2, 0.5)] * 15, [to_points(corners)])


def symmetric_pentagon(*, at_corners: bool) -> Example:
    """Five cameras fixed at the corners or mid-sides, and one for PENTAGON to copy (Fig. 4.5).

    >>> len(symmetric_pentagon(at_corners=False).cameras)
    6
    """
    scene, (camera, *_), (ring,) = pentagon()
    posts = ring[:5] if at_corners else (ring[:5] + ring[1:]) / 2
    fixed = [
        Camera(camera.range, camera.angle, camera.failure_rate, (x, y), np.arctan2(y, x))
        for x, y in posts
    ]
    return Example(scene, [camera, *fixed], [ring[:2]])


def shop(failure_rate: float = 0.5) -> Example:
    """A shop whose 9 cameras watch the till and what the cashier cannot see (Figs. 4.7 and 4.8).

    >>> shop().scene.weight(np.array([CASHIER, (1.0, 0.6)]))
    array([1., 0.])
    """
    room = shapely.box(0, 0, 2, 2)
    shelves = [shapely.box(x, 0.9, x + 0.12, 1.5) for x in (0.45, 0.94, 1.43)]
    watched = blind_spots(Scene(room, shelves), CASHIER) | shapely.box(0.75, 0, 1.25, 0.45)
    scene = Scene(room, shelves, importance=[(watched, 1)])
    walls = shapely.get_coordinates(room)
    return Example(scene, [Camera(1.05, np.pi / 3, failure_rate)] * 9, [walls])
