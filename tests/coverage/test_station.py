"""A real floor plan: thousands of walls, in several parts, with holes and slivers."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
import shapely

from osp_teach import coverage
from osp_teach.coverage.scene import repaired

PLAN = Path(os.environ.get("OSP_TEACH_DATA", ""), "floor_plan", "gare_de_l_est_level0.geojson")
METRES_PER_DEGREE = np.array([73_200, 111_200])  # in Paris


@pytest.mark.skipif(not PLAN.exists(), reason="OSP_TEACH_DATA does not hold the station's plan")
def test_cameras_in_a_railway_station_see_only_free_space():
    rooms, halls = [], []
    for feature in json.loads(PLAN.read_text(encoding="utf-8"))["features"]:
        shape = shapely.geometry.shape(feature["geometry"])
        shape = repaired(shapely.transform(shape, lambda points: points * METRES_PER_DEGREE))
        (rooms if feature["properties"]["indoor"] == "room" else halls).append(shape)
    scene = coverage.Scene(shapely.union_all(halls), rooms)
    cameras = [coverage.Camera(20, np.pi / 2)] * 8
    found = coverage.optimize(scene, cameras, rounds=1, rng=0)
    views = coverage.visible_polygons(scene, cameras, found.positions, found.directions)
    seen = shapely.union_all(views) & scene.free
    assert found.value == pytest.approx(seen.area, rel=1e-6)
    assert shapely.area(shapely.difference(views, scene.free)).max() < 1e-4
    assert 0 <= found.gap < 0.05
