"""The exercise notebook format, and the student's version of a notebook with solutions.

``python -m osp_teach.course.notebooks solutions/NAME.ipynb …`` rewrites exercises/NAME.ipynb.
"""

import re
import sys
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

FORMAT_VERSION = 1

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?### END SOLUTION *$", re.DOTALL | re.MULTILINE)
HIDDEN_TESTS = re.compile(r"\n?### BEGIN HIDDEN TESTS\n.*?### END HIDDEN TESTS", re.DOTALL)
MARKER = re.compile(r"(BEGIN|END) (SOLUTION|HIDDEN TESTS)")
HEADING = re.compile(
    r"## Exercise (?P<number>\d+\.\d+): (?P<title>.+)\n\n"
    r"\*(?P<kind>derive|implement|investigate) · (?P<difficulty>easy|medium|hard) · "
    r"(?P<minutes>\d+) minutes · (?P<points>\d+) points?\*"
)
CHECK_CALL = re.compile(r"""check\(\s*["'](?P<id>[\w-]+)["'],\s*(?P<function>\w+)\s*[,)]""")
WRITTEN_STUB = "YOUR ANSWER HERE"


@dataclass(frozen=True)
class Exercise:
    """An exercise and its cells. ``function`` names the answer; a written exercise has none."""

    id: str
    number: str
    title: str
    kind: str
    difficulty: str
    minutes: int
    points: int
    function: str | None
    cells: list[NotebookNode]

    @property
    def chapter(self) -> str:
        return self.number.partition(".")[0]


def grade_id(cell: NotebookNode) -> str:
    """The cell's nbgrader id, or an empty string."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def split(notebook: NotebookNode) -> tuple[list[NotebookNode], list[Exercise]]:
    """The cells before the first exercise, and the exercises. Each starts at ``<id>-prompt``."""
    groups: list[list[NotebookNode]] = [[]]
    for cell in notebook.cells:
        if grade_id(cell).endswith("-prompt"):
            groups.append([])
        groups[-1].append(cell)
    return groups[0], [_exercise(cells) for cells in groups[1:]]


def _exercise(cells: list[NotebookNode]) -> Exercise:
    name = grade_id(cells[0]).removesuffix("-prompt")
    heading = HEADING.match(cells[0].source)
    if heading is None:
        raise ValueError(
            f"The prompt of {name} must start like '## Exercise 2.1: Title', then a blank line, "
            "then '*implement · easy · 10 minutes · 2 points*'."
        )
    calls = [CHECK_CALL.search(cell.source) for cell in cells if grade_id(cell) == f"{name}-check"]
    return Exercise(
        id=name,
        number=heading["number"],
        title=heading["title"],
        kind=heading["kind"],
        difficulty=heading["difficulty"],
        minutes=int(heading["minutes"]),
        points=int(heading["points"]),
        function=calls[0]["function"] if calls and calls[0] else None,
        cells=cells,
    )


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """A copy of ``notebook`` with its solutions, hidden tests and outputs removed."""
    student = deepcopy(notebook)
    for cell in student.cells:
        is_code = cell.cell_type == "code"
        source, n_solutions = SOLUTION.subn(_code_stub if is_code else WRITTEN_STUB, cell.source)
        cell.source = HIDDEN_TESTS.sub("", source)
        is_answer = cell.metadata.get("nbgrader", {}).get("solution", False)
        if MARKER.search(cell.source) or is_answer != bool(n_solutions):
            raise ValueError(
                f"The cell {grade_id(cell) or cell.get('id')} could leak a solution: an answer "
                "cell needs matching '### BEGIN SOLUTION' and '### END SOLUTION' lines, and no "
                "other cell may have them."
            )
        if is_code:
            cell.outputs, cell.execution_count = [], None
    return stamped(student)


def stamped(notebook: NotebookNode) -> NotebookNode:
    """``notebook``, with its format and its exercises recorded, in case cells are deleted later."""
    names = [exercise.id for exercise in split(notebook)[1]]
    notebook.metadata["osp_teach"] = {"format": FORMAT_VERSION, "exercises": names}
    return notebook


def _code_stub(solution: re.Match[str]) -> str:
    indent = solution[1]
    # Outside a function, raising would stop an untouched notebook from running to its end.
    return f"{indent}# YOUR CODE HERE" + (f"\n{indent}raise NotImplementedError" if indent else "")


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        target = path.resolve().parent.parent / "exercises" / path.name
        nbformat.write(without_solutions(nbformat.read(path, as_version=4)), target)
