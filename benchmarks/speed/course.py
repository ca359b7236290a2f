"""How grading time grows with the class."""

import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed import Measurement
from osp_teach.course.grading import grade_class
from osp_teach.course.material import ROOT, select
from osp_teach.course.sandbox import Limits


def class_seconds(size: int, workers: int) -> float:
    """Elapsed time, since the work is done in other processes."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(workers) as executor:
        students = {str(i): [Path(folder, f"{i}.ipynb")] for i in range(size)}
        for (path,) in students.values():
            shutil.copy(ROOT / "solutions" / "02_linear_inverse.ipynb", path)
        start = time.perf_counter()
        grades = grade_class(students, select(["2"]), Limits(), executor=executor)
        assert all(grade.score == grade.out_of for grade in grades)
        return time.perf_counter() - start


def grading() -> Iterator[Measurement]:
    small, large = class_seconds(30, 2), class_seconds(300, 2)
    yield Measurement("Grading 30 hand-ins of chapter 2, two at a time", small, "s")
    yield Measurement("Time for 300 hand-ins over that for 30", large / small, "×")
    yield Measurement(
        "Speed of two at a time over one, 30 hand-ins", class_seconds(30, 1) / small, "×"
    )


BENCHMARKS = [grading]
