import json

import numpy as np
import pytest
import shapely

from osp_teach.datasets import plans, read_plan, samples
from osp_teach.datasets.globe import LocalMap, earth_centred


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry.__geo_interface__}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": features, **members}


@pytest.fixture
def read(tmp_path):
    def read(document, codec="utf-8", **options):
        text = document if isinstance(document, str) else json.dumps(document)
        (tmp_path / "plan.geojson").write_text(text, encoding=codec)
        return read_plan(tmp_path / "plan.geojson", **options)

    return read


HALL = feature(shapely.box(0, 0, 10, 6), kind="hall", level=0)
WING = feature(shapely.box(8, 0, 14, 3), kind="hall", level=1)
PILLAR = feature(shapely.box(2, 2, 3, 4), Kind="Pillar", level=0)


def test_free_space_is_the_union_less_the_obstacles(read):
    nothing = {"type": "Feature", "properties": None, "geometry": None}
    plan = collection(HALL, WING, PILLAR, nothing, feature(shapely.Point(1, 1)))
    assert read(plan, "utf-16").scene.total == 72
    assert read(plan, "utf-8-sig", obstacles=["kind=pillar"]).scene.total == 70
    assert read(plan, obstacles=["kind=pillar"], only=["level=0"]).scene.total == 58
    notes = " ".join(read(plan).notes)
    assert all(part in notes for part in ("Ignored 1 feature", "levels 0, 1", "to be metres"))


def test_an_invalid_polygon_is_repaired_with_a_note(read):
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 0, 9], [4, 4, 9], [4, 0, 9], [0, 4, 9]]]}
    plan = read(bow_tie)
    assert plan.scene.total == pytest.approx(8) and "Repaired 1 invalid polygon." in plan.notes


@pytest.mark.parametrize("corner", [(2.35, 48.87), (-70.6, -33.4), (179.9995, 65.0)])
def test_degrees_become_true_metres(read, corner):
    degrees = corner + np.array([(0, 0), (0.001, 0), (0.001, 0.002), (0, 0.002)])
    a, b, _, d = earth_centred(degrees)
    degrees[:, 0] -= 360 * (degrees[:, 0] > 180)
    plan = read(feature(shapely.Polygon(degrees)))
    assert plan.scene.total == pytest.approx(np.linalg.norm(np.cross(b - a, d - a)), rel=1e-4)
    back = plan.to_file_units(plan.local_map.to_metres(degrees))
    np.testing.assert_allclose(back, degrees, rtol=0, atol=1e-10)


def test_a_degree_has_its_published_length():
    np.testing.assert_allclose(LocalMap(0, 45).metres_per_degree, [78_847, 111_132], atol=1)


def test_units_can_be_stated(read):
    tiny = feature(shapely.box(0, 0, 0.4, 0.25))
    assert read(tiny, units="metres").scene.total == pytest.approx(0.1)
    with pytest.raises(ValueError, match="not in longitude and latitude"):
        read(HALL, units="degrees")


def test_the_practice_plan(tmp_path):
    plan = read_plan(samples.write_plan(tmp_path / "a.json"), obstacles=["kind=solid"])
    assert plan.scene.total == pytest.approx(264 + 18 + 180 - 16 - 4.5 - 8, rel=1e-4)


@pytest.mark.parametrize(
    ("document", "options", "message"),
    [
        ('{"type": "Polygon",\n}', {}, "line 2, column 1"),
        ({"name": "a plan"}, {}, "geometry 1 is not GeoJSON"),
        (collection(HALL, {"type": "Polygon", "coordinates": [[1, 2]]}), {}, "geometry 2"),
        (feature(shapely.LineString([(0, 0), (1, 1)])), {}, "no polygons"),
        (collection(), {}, "no polygons"),
        (HALL, {"obstacles": ["kind=wall"]}, "they have kind=hall"),
        (HALL, {"obstacles": ["wall"]}, "KEY=VALUE"),
        (HALL, {"obstacles": ["kind=hall"]}, "no free space"),
        (collection(HALL, crs={"properties": {"name": "EPSG::3857"}}), {}, "Web Mercator"),
    ],
)
def test_bad_plans_are_refused(read, document, options, message):
    with pytest.raises(ValueError, match=message):
        read(document, **options)


def test_too_many_corners_are_refused(read, monkeypatch):
    monkeypatch.setattr(plans, "MAX_CORNERS", 4)
    with pytest.raises(ValueError, match="5 corners"):
        read(HALL)
