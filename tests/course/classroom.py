"""Hand-ins for tests: a three-exercise assignment, answered and then tampered with."""

from pathlib import Path

import nbformat

from osp_teach.course.handouts import build_handout
from osp_teach.course.material import select
from osp_teach.course.notebooks import grade_id

ROOT = Path(__file__).parents[2]
FIRST, SECOND, WRITTEN = "foundations-midpoint", "linear-rod", "linear-not-submodular"
EXERCISES = select([FIRST, SECOND, WRITTEN])


def hand_in(folder="solutions", **sources):
    """The assignment, with the cells whose ids are given (with _ for -) rewritten."""
    notebook = build_handout(EXERCISES, "Test", ROOT / folder)
    for name, source in sources.items():
        cell(notebook, name.replace("_", "-")).source = source
    return notebook


def cell(notebook, name):
    return next(cell for cell in notebook.cells if grade_id(cell) == name)


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(nbformat.v4.writes(notebook), encoding="utf-8")
    return path
