"""Grade a student, or a class, with the course's own checks and points."""

from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from osp_teach.course.attempts import Attempt
from osp_teach.course.checking import Result, all_checks
from osp_teach.course.handins import HandIn, read_hand_in
from osp_teach.course.material import select
from osp_teach.course.notebooks import Exercise
from osp_teach.course.sandbox import Limits
from osp_teach.progress import progress

RANK = {"not attempted": 0, "not yet": 1, "passed": 2}


@dataclass(frozen=True)
class Grade:
    """A student's results and written answers, by exercise id. Written ones carry no score."""

    student: str
    results: dict[str, Result]
    points: dict[str, int]
    out_of: int
    written: dict[str, str]
    problems: list[str]

    @property
    def score(self) -> int:
        return sum(self.points.values())


def exercises_found(students: Mapping[str, list[Path]]) -> list[Exercise]:
    """Every exercise in any hand-in, so that deleting one does not lower a student's total."""
    names: set[str] = set()
    for path in (path for paths in students.values() for path in paths):
        with suppress(ValueError, OSError):  # reported in that student's status
            names.update(read_hand_in(path).exercises())
    if not names:
        raise ValueError("No hand-in has any of the book's exercises; give --assignment.")
    return select(names)


def grade_student(
    student: str, paths: list[Path], exercises: list[Exercise], limits: Limits
) -> Grade:
    """Grade the notebooks at ``paths``. If several answer an exercise, the best counts."""
    checked = [exercise for exercise in exercises if exercise.function]
    results = {e.id: Result(e.id, "not attempted") for e in checked}
    hand_ins, problems = _read_all(paths)
    for hand_in in hand_ins:
        if present := _answered_in(hand_in, checked):
            with closing(Attempt(hand_in, present, limits)) as attempt:
                for e in present:
                    results[e.id] = max(
                        results[e.id], attempt.judge(e), key=lambda r: RANK[r.status]
                    )
            problems += [
                f"{hand_in.name}: {problem}" for problem in dict.fromkeys(attempt.problems)
            ]
    assigned = {exercise.id for exercise in exercises}
    if not problems and not any(
        assigned.intersection(h.exercises()) or _answered_in(h, checked) for h in hand_ins
    ):
        problems.append("no notebook with the assigned exercises")
    written = {
        e.id: "\n\n".join(filter(None, (hand_in.written_answer(e) for hand_in in hand_ins)))
        for e in exercises
        if not e.function
    }
    points = {e.id: e.points * results[e.id].passed for e in checked}
    return Grade(student, results, points, sum(e.points for e in checked), written, problems)


def grade_class(
    students: Mapping[str, list[Path]],
    exercises: list[Exercise],
    limits: Limits,
    *,
    executor: Executor | None = None,
) -> list[Grade]:
    """``grade_student`` for everyone, in order."""
    all_checks()  # imported once, before threads race to
    grade = partial(grade_student, exercises=exercises, limits=limits)
    each = map if executor is None else executor.map
    return list(progress(each(grade, students, students.values()), "grading", len(students)))


def _read_all(paths: list[Path]) -> tuple[list[HandIn], list[str]]:
    hand_ins, problems = [], []
    for path in paths:
        try:
            hand_ins.append(read_hand_in(path))
        except (ValueError, OSError) as error:
            problems.append(f"unreadable: {error}")
    return hand_ins, problems


def _answered_in(hand_in: HandIn, checked: list[Exercise]) -> list[Exercise]:
    names, code = hand_in.exercises(), "\n".join(c.source for c in hand_in.cells if c.is_code)
    return [e for e in checked if e.id in names or f"def {e.function}(" in code]
