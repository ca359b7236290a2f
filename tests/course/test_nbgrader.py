"""nbgrader itself can hand out and grade solutions/."""

import shutil
import subprocess
import sys

from nbgrader.api import Gradebook

from osp_teach.course.material import catalogue, select
from tests.course.classroom import ROOT

CHAPTER = "01_foundations.ipynb"


def test_nbgrader_generates_and_autogrades(tmp_path):
    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    shutil.copytree(ROOT / "solutions", tmp_path / "source" / "book")
    nbgrader("generate_assignment", "book")
    released = tmp_path / "release" / "book"
    assert not any("BEGIN SOLUTION" in path.read_text("utf-8") for path in released.glob("*.ipynb"))
    for student, folder in {"ada": ROOT / "solutions", "bo": released}.items():
        (tmp_path / "submitted" / student / "book").mkdir(parents=True)
        shutil.copy(folder / CHAPTER, tmp_path / "submitted" / student / "book")
    nbgrader("autograde", "book")

    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        assert book.find_assignment("book").max_score == sum(e.points for e in catalogue().values())
        scores = [book.find_submission("book", student).code_score for student in ("ada", "bo")]
    assert scores == [sum(e.points for e in select(["1"]) if e.function), 0]
