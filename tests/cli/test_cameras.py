import json
import os
from pathlib import Path

import numpy as np
import pytest
import shapely

from osp_teach import coverage, workflow
from osp_teach.cli import main
from osp_teach.datasets import read_plan, samples

STATION = Path(os.environ.get("OSP_TEACH_DATA", ""), "floor_plan/gare_de_l_est_level0.geojson")
LENS = ["--cameras", "3", "--range", "9", "--angle", "80", "--rounds", "1"]


def test_the_files_and_the_figures_describe_one_placement(tmp_path, capsys):
    path, out = samples.write_plan(tmp_path / "a&b.geojson"), tmp_path / "out"
    options = ["--obstacles", "kind=solid", "--failure-rate", "0.2", "--json", "--out", str(out)]
    assert main(["cameras", str(path), *LENS, *options]) == 0
    result, plan = json.loads(capsys.readouterr().out), read_plan(path, obstacles=["kind=solid"])
    positions = plan.local_map.to_metres(np.array([c["position"] for c in result["cameras"]]))
    directions = [np.radians(90 - camera["bearing"]) for camera in result["cameras"]]
    cameras = [coverage.Camera(9, np.radians(80), 0.2)] * 3
    value = coverage.expected_coverage(plan.scene, cameras, positions, directions)
    assert result["value"] == pytest.approx(value, rel=1e-4)
    assert 0.95 * result["bound"] < result["value"] <= result["bound"] < 0.8 * 3 * 56.6

    features = json.loads((out / "cameras.geojson").read_text())["features"]
    assert [f["geometry"]["coordinates"] for f in features[:3]] == [
        camera["position"] for camera in result["cameras"]
    ]
    seen = read_plan(out / "cameras.geojson", only=["kind=view"]).scene.total
    assert seen == pytest.approx(value / 0.8, rel=0.02)
    report = (out / "report.html").read_text("utf-8")
    assert "a&amp;b.geojson" in report and report.count('src="data:image') == 2
    assert main(["cameras", str(path), *LENS, *options]) == 2


def test_a_plan_in_metres_gives_the_same_answer_twice(tmp_path, capsys):
    (tmp_path / "room.json").write_text(shapely.to_geojson(shapely.box(0, 0, 4, 3)))
    lens = ["--cameras", "1", "--range", "9", "--angle", "360"]
    assert [main(["cameras", str(tmp_path / "room.json"), *lens]) for _ in range(2)] == [0, 0]
    printed = capsys.readouterr().out
    assert printed == printed[: len(printed) // 2] * 2 and "12.0 m² (100.0%" in printed


def test_the_most_useful_camera_is_installed_first():
    room = coverage.Scene([(0, 0), (9, 0), (9, 9), (0, 9)])
    poses = [(1, (8, 8)), (3, (1, 1)), (2.9, (1, 1))]
    cameras = [coverage.Camera(r, 1, position=at, direction=0.6) for r, at in poses]
    curve = workflow.coverage_curve(room, coverage.optimize(room, cameras, rounds=1, rng=0))
    assert curve.order.tolist() == [1, 0, 2]
    np.testing.assert_allclose(curve.values, [4.5, 5, 5], rtol=1e-3)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--angle", "400", "at most 360"),
        ("--cameras", "0", "from 1"),
        ("--range", "nan", "range must be"),
        ("--failure-rate", "20", "probability"),
        ("--obstacles", "kind=wall", "kind=solid"),
    ],
)
def test_mistakes_are_explained(tmp_path, capsys, option, value, message):
    path = samples.write_plan(tmp_path / "plan.geojson")
    assert main(["cameras", str(path), *LENS, option, value]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(not STATION.is_file(), reason="OSP_TEACH_DATA does not hold the station's plan")
def test_the_station(capsys):
    assert main(["cameras", str(STATION), *LENS, "--obstacles", "indoor=room", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert "Repaired 1 invalid polygon." in result["notes"]
    assert 0.95 * 3 * 56.5 < result["value"] <= result["bound"] < 3 * 56.6
    assert (
        np.abs(np.array([c["position"] for c in result["cameras"]]) - [2.36, 48.877]).max() < 0.003
    )
