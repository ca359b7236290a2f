"""``osp-teach cameras``: place and aim cameras on the walls of a floor plan."""

import argparse
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from osp_teach.cli.output import add_output_options, output_paths, print_json, print_text, write

if TYPE_CHECKING:
    from osp_teach.coverage import CameraPlacement
    from osp_teach.datasets import Plan

MAX_CAMERAS = 500


def add_parser(commands: Any) -> None:
    """Register the command."""
    parser = commands.add_parser(
        "cameras",
        help="place cameras, from a floor plan",
        description="Place and aim cameras on walls, for the largest expected area in view.",
        epilog="Example: osp-teach cameras plan.geojson --cameras 8 --range 20 --angle 90",
    )
    add = parser.add_argument
    add("plan", metavar="PLAN", type=Path, help="GeoJSON polygons, in degrees or metres")
    add("--cameras", metavar="N", type=int, required=True, help="how many")
    add("--range", metavar="METRES", type=float, required=True, help="how far each sees")
    add("--angle", metavar="DEGREES", type=float, required=True, help="the full width of its view")
    add("--failure-rate", metavar="P", type=float, default=0.0, help="its chance of being down")
    add("--rounds", metavar="R", type=int, default=4, help="searches to run (default: 4)")
    add = parser.add_argument_group("reading PLAN").add_argument
    rules: dict[str, Any] = {
        "metavar": "KEY=VALUE",
        "nargs": "+",
        "action": "extend",
        "default": [],
    }
    add("--obstacles", **rules, help="polygons with this property are solid")
    add("--only", **rules, help="read only polygons with this property, such as level=0")
    add("--units", choices=("degrees", "metres"), help="default: judged from the coordinates")
    add("--encoding", metavar="NAME", help="if it is not UTF-8")
    add_output_options(parser, "cameras.geojson")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Read the plan, then place and report."""
    if not 0 < options.cameras <= MAX_CAMERAS:
        raise ValueError(f"--cameras must be from 1 to {MAX_CAMERAS}, not {options.cameras}.")
    if not 0 < options.angle <= 360:
        raise ValueError(f"--angle must be above 0 and at most 360 degrees, not {options.angle:g}.")
    paths = output_paths(options)

    from osp_teach.coverage import Camera, optimize
    from osp_teach.datasets import read_plan
    from osp_teach.workflow.cameras import bearings, coverage_facts

    camera = Camera(options.range, math.radians(options.angle), options.failure_rate)
    keywords = {name: getattr(options, name) for name in ("obstacles", "only", "units", "encoding")}
    plan = read_plan(options.plan, **keywords)
    placement = optimize(plan.scene, [camera] * options.cameras, rounds=options.rounds, rng=0)
    poses = zip(plan.to_file_units(placement.positions).tolist(), bearings(placement), strict=True)
    cameras = [{"position": position, "bearing": bearing} for position, bearing in poses]
    if paths:
        from osp_teach.display.report import camera_report

        report = camera_report(options.plan.name, plan, placement)
        write(paths, [_geojson(plan, placement, cameras).encode(), report.encode()])
    if options.json:
        figures = {name: getattr(placement, name) for name in ("value", "bound", "gap")}
        units = "metres" if plan.local_map is None else "degrees"
        about = {"free_area": plan.scene.total, "units": units, "notes": plan.notes}
        print_json({"cameras": cameras} | figures | about)
    else:
        print_text(
            _listing(plan, cameras), coverage_facts(plan.scene, placement), plan.notes, paths
        )


def _listing(plan: "Plan", cameras: list[dict[str, Any]]) -> str:
    east, north = plan.axes
    rows = [f"camera {east:>13} {north:>13}  bearing (degrees clockwise from north)"]
    for number, camera in enumerate(cameras, start=1):
        place = " ".join(f"{x:13.{plan.decimals}f}" for x in camera["position"])
        rows.append(f"{number:6} {place}  {camera['bearing']:7.1f}")
    return "\n".join(rows)


def _geojson(plan: "Plan", placement: "CameraPlacement", cameras: list[dict[str, Any]]) -> str:
    """A point for each camera, and a polygon for what it sees, in the plan's coordinates."""
    import shapely

    from osp_teach.coverage import visible_polygons

    views = visible_polygons(
        plan.scene, placement.cameras, placement.positions, placement.directions
    )
    points, polygons = [], []
    for number, (camera, view) in enumerate(zip(cameras, views, strict=True), start=1):
        about = {"camera": number, "bearing": camera["bearing"], "area": view.area}
        outline = shapely.orient_polygons(shapely.transform(view, plan.to_file_units))
        points.append(_feature(shapely.Point(camera["position"]), about | {"kind": "camera"}))
        polygons.append(_feature(outline, about | {"kind": "view"}))
    return json.dumps({"type": "FeatureCollection", "features": points + polygons}) + "\n"


def _feature(geometry: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": geometry.__geo_interface__}
