"""Cameras with limited range and angle, among obstacles, that may fail (Kang, Kim and Zhou)."""

from osp_teach.coverage import examples
from osp_teach.coverage.bounds import upper_bound
from osp_teach.coverage.building import Building, expected_volume
from osp_teach.coverage.building_search import optimize_3d
from osp_teach.coverage.camera import Camera, CameraPlacement
from osp_teach.coverage.diffusion import diffuse
from osp_teach.coverage.gradient import coverage_gradient
from osp_teach.coverage.measure import (
    area_by_count,
    blind_spots,
    expected_coverage,
    sees,
    visible_polygons,
)
from osp_teach.coverage.planning import fewest_cameras, optimize
from osp_teach.coverage.scene import Scene
from osp_teach.coverage.symmetry import Symmetry

__all__ = [
    "Building",
    "Camera",
    "CameraPlacement",
    "Scene",
    "Symmetry",
    "area_by_count",
    "blind_spots",
    "coverage_gradient",
    "diffuse",
    "examples",
    "expected_coverage",
    "expected_volume",
    "fewest_cameras",
    "optimize",
    "optimize_3d",
    "sees",
    "upper_bound",
    "visible_polygons",
]
