"""Lay polygons over each other, and measure the pieces.

Vertical lines through every vertex and every crossing cut the picture into trapezoids, each seen
by one set of cameras. Going up a strip, each edge enters or leaves one polygon, so running sums
say what covers each trapezoid. Views often share a wall, and edges that nearly coincide can defeat
a method that builds the pieces as polygons. Here they only give a trapezoid of no area.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from osp_teach.arrays import Indices, Points, Vector
from osp_teach.coverage.camera import Camera
from osp_teach.coverage.plane import spread_out
from osp_teach.coverage.scene import Scene


@dataclass(frozen=True, eq=False)
class Overlay:
    """P pieces of the plane; the same cameras see the whole of a piece."""

    worth: Vector  # (P,) area times importance
    count: Indices  # (P,) how many cameras see the piece
    miss: Vector  # (P,) the probability that none of them works

    @property
    def value(self) -> float:
        """The expected coverage."""
        return float(self.worth @ (1 - self.miss))


def overlay(scene: Scene, cameras: Sequence[Camera], polygons: Sequence[BaseGeometry]) -> Overlay:
    """The pieces into which the visible ``polygons`` of ``cameras`` cut the scene.

    >>> views = [shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)]
    >>> round(overlay(Scene(shapely.box(0, 0, 3, 1)), [Camera(1, 1, 0.5)] * 2, views).value, 9)
    1.75
    """
    shapes = shapely.orient_polygons([*polygons, *(region for region, _ in scene.regions)])
    shape, a, b = _edges(shapes)
    crossings = shapely.get_coordinates(shapely.union_all(shapely.boundary(shapes)))
    cuts = np.union1d(a[:, 0], crossings[:, 0])
    first, last = np.sort(np.searchsorted(cuts, [a[:, 0], b[:, 0]]), axis=0)
    edge, step = spread_out(last - first)
    strip, a, b = first[edge] + step, a[edge], b[edge]
    width, run = np.diff(cuts)[strip], b[:, 0] - a[:, 0]
    height = a[:, 1] + (b[:, 1] - a[:, 1]) * (cuts[strip] - a[:, 0] + width / 2) / run
    order = np.lexsort((height, strip))
    # An outline runs anticlockwise, so going up enters it at an edge that runs to the right.
    enters, shape = np.sign(run[order]), shape[edge[order]]

    def running(of_views: Sequence[float], of_regions: Sequence[float]) -> Vector:
        return np.cumsum(enters * np.append(of_views, of_regions)[shape])[:-1]

    weights, nothing = [weight for _, weight in scene.regions], [0.0] * len(scene.regions)
    area = (np.diff(height[order]) * width[order][:-1]) * (np.diff(strip[order]) == 0)
    log_rates = [np.log(max(camera.failure_rate, 1e-20)) for camera in cameras]
    return Overlay(
        worth=area * np.maximum(running([0.0] * len(cameras), weights), 0),
        count=np.clip(running([1.0] * len(cameras), nothing), 0, len(cameras)).astype(np.intp),
        miss=np.exp(np.minimum(running(log_rates, nothing), 0)),
    )


def _edges(shapes: NDArray[np.object_]) -> tuple[Indices, Points, Points]:
    """For each edge of ``shapes``: which shape it belongs to, and its two ends."""
    parts, shape = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    start = np.flatnonzero(ring[:-1] == ring[1:])
    return shape[part[ring[start]]], vertices[start], vertices[start + 1]
