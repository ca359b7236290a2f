"""Every exercise of every chapter, held to the same rules."""

import runpy
from functools import cache
from pathlib import Path

import nbformat
import pytest

from osp_teach.course.checking import all_checks, evaluate
from osp_teach.course.notebooks import FORMAT_VERSION, grade_id, split, without_solutions

ROOT = Path(__file__).parents[2]
NAMES = sorted(path.name for path in (ROOT / "solutions").glob("*.ipynb"))


def read(folder, name):
    return nbformat.read(ROOT / folder / name, as_version=4)


@cache
def answers(folder, name):
    """Each checked exercise's function, defined with nothing but the notebook's set-up."""
    preamble, exercises = split(read(folder, name))
    found = {}
    for exercise in (exercise for exercise in exercises if exercise.function):
        namespace = {}
        for cell in [*preamble, *exercise.cells]:
            if cell.cell_type == "code" and grade_id(cell) != f"{exercise.id}-check":
                exec(cell.source, namespace)
                if grade_id(cell) == exercise.id:
                    break
        found[exercise.id] = namespace[exercise.function]
    return found


@cache
def wrong_answers(name):
    path = Path(__file__).parent / "wrong_answers" / Path(name).with_suffix(".py")
    return runpy.run_path(path)["WRONG"]


EXERCISES = [(name, exercise) for name in NAMES for exercise in split(read("solutions", name))[1]]
each_exercise = pytest.mark.parametrize(
    "exercise", [pytest.param(e, id=f"{name}-{e.id}") for name, e in EXERCISES]
)
each_checked = pytest.mark.parametrize(
    ("name", "exercise"), [(name, e.id) for name, e in EXERCISES if e.function]
)


@pytest.mark.parametrize("name", NAMES)
def test_exercises_are_generated_from_solutions(name):
    assert read("exercises", name) == without_solutions(read("solutions", name)), "make exercises"
    assert read("solutions", name).metadata.osp_teach.format == FORMAT_VERSION


@pytest.mark.parametrize("name", NAMES)
def test_exercises_are_numbered_in_order(name):
    numbers = [exercise.number for exercise in split(read("solutions", name))[1]]
    assert numbers == [f"{int(name[:2])}.{i + 1}" for i in range(len(numbers))]


def test_ids_are_unique_and_every_check_has_an_exercise():
    ids = [exercise.id for _, exercise in EXERCISES]
    assert len(set(ids)) == len(ids)
    functions = [exercise.function for _, exercise in EXERCISES if exercise.function]
    assert len(set(functions)) == len(functions)  # a handout may mix any chapters
    assert {exercise.id for _, exercise in EXERCISES if exercise.function} == set(all_checks())
    assert sorted(path.name for path in (ROOT / "exercises").glob("*.ipynb")) == NAMES


@each_exercise
def test_the_heading_and_nbgrader_agree_on_points(exercise):
    graded = [cell for cell in exercise.cells if cell.metadata.get("nbgrader", {}).get("grade")]
    assert [cell.metadata.nbgrader.points for cell in graded] == [exercise.points]
    assert grade_id(graded[0]) == exercise.id + ("-check" if exercise.function else "")


@each_checked
def test_the_solution_passes(name, exercise):
    for seed in range(4):
        result = evaluate(exercise, answers("solutions", name)[exercise], rng=seed)
        assert result.passed, result


@each_checked
def test_an_untouched_answer_is_not_attempted(name, exercise):
    assert evaluate(exercise, answers("exercises", name)[exercise]).status == "not attempted"


@each_checked
def test_a_plausible_wrong_answer_gets_its_hint(name, exercise):
    wrong, hint = wrong_answers(name)[exercise]
    result = evaluate(exercise, wrong, rng=0)
    assert result.status == "not yet"
    assert hint in result.hint
    assert not any(evaluate(exercise, wrong, rng=seed).passed for seed in range(1, 8))


@each_checked
def test_repeating_one_right_result_does_not_pass(name, exercise):
    remembered = []

    def parrot(*args, **kwargs):
        if not remembered:
            remembered.append(answers("solutions", name)[exercise](*args, **kwargs))
        return remembered[0]

    assert not evaluate(exercise, parrot, rng=0).passed
