"""Chapter 7: from snapshots to a placement that has been tested on rows it never saw."""

from osp_teach.workflow.cameras import coverage_curve
from osp_teach.workflow.estimator import SensorPlacer
from osp_teach.workflow.holdout import (
    ErrorCurve,
    Recommendation,
    error_curve,
    judge,
    recommend,
    split,
)
from osp_teach.workflow.methods import METHODS
from osp_teach.workflow.model import FieldModel, fill_gaps, learn
from osp_teach.workflow.study import Study

__all__ = [
    "METHODS",
    "ErrorCurve",
    "FieldModel",
    "Recommendation",
    "SensorPlacer",
    "Study",
    "coverage_curve",
    "error_curve",
    "fill_gaps",
    "judge",
    "learn",
    "recommend",
    "split",
]
