"""Write a class's grades as a table, a page for each student, and a page of written answers."""

import csv
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from osp_teach.course.grading import Grade
from osp_teach.course.notebooks import Exercise
from osp_teach.files import csv_text

PROBLEMS_IN_STATUS = 3
STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; margin: 2rem auto; max-width: 50rem; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: 0.4rem; text-align: left; vertical-align: top }
pre { background: #f3f4f5; padding: 0.7rem; white-space: pre-wrap }
body, pre { overflow-wrap: break-word }
"""


def output_paths(table: Path) -> tuple[Path, Path, Path]:
    """The table, the folder of feedback pages and the page of written answers."""
    return (
        table,
        table.with_name(f"{table.stem}_feedback"),
        table.with_name(f"{table.stem}_written.html"),
    )


def write_all(grades: list[Grade], exercises: list[Exercise], table: Path) -> None:
    """Write everything at ``output_paths(table)``."""
    _, folder, written = output_paths(table)
    with table.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["student", "score", "out_of", *(e.id for e in exercises if e.function), "status"]
        )
        for grade in grades:
            marks = [grade.score, grade.out_of, *grade.points.values()]
            writer.writerow([csv_text(grade.student), *marks, csv_text(_status(grade))])
    folder.mkdir(exist_ok=True)
    for grade, name in zip(grades, _file_names(grades), strict=True):
        _write_page(folder / name, f"Feedback for {grade.student}", _feedback(grade, exercises))
    _write_page(written, "Written answers to mark", _written_answers(grades, exercises))


def _status(grade: Grade) -> str:
    extra = len(grade.problems) - PROBLEMS_IN_STATUS
    listed = "; ".join(grade.problems[:PROBLEMS_IN_STATUS]) + f"; and {extra} more" * (extra > 0)
    return " ".join(listed.split()) or "ok"


def _file_names(grades: list[Grade]) -> Iterator[str]:
    """Safe names that stay distinct on a disk that ignores letter case."""
    taken: set[str] = set()
    for grade in grades:
        name = re.sub(r"[^\w-]+", "_", grade.student)[:50]
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        yield f"{name}.html"


def _feedback(grade: Grade, exercises: list[Exercise]) -> Iterator[str]:
    yield f"<p><strong>{grade.score} of {grade.out_of} points</strong> from checked exercises.</p>"
    yield "<table><tr><th>Exercise</th><th>Points</th><th>Result</th></tr>"
    for e in exercises:
        marks, text = "–", "Marked by your instructor." if grade.written.get(e.id) else "No answer."
        if result := grade.results.get(e.id):
            marks = f"{grade.points[e.id]}/{e.points}"
            text = f"{result.status.capitalize()}. {result.hint}"
        cells = (f"<td>{escape(cell)}</td>" for cell in (f"{e.number} {e.title}", marks, text))
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</table>"
    if grade.problems:
        yield "<h2>Problems running your notebook</h2>"
        yield f"<ul>{''.join(f'<li>{escape(problem)}</li>' for problem in grade.problems)}</ul>"


def _written_answers(grades: list[Grade], exercises: list[Exercise]) -> Iterator[str]:
    yield "<p>Their points are not in the table of grades.</p>"
    for e in (exercise for exercise in exercises if not exercise.function):
        yield f"<h2>{e.number} {escape(e.title)} ({e.points} points)</h2>"
        for grade in (grade for grade in grades if grade.written[e.id]):
            yield f"<h3>{escape(grade.student)}</h3><pre>{escape(grade.written[e.id])}</pre>"
        if missing := [grade.student for grade in grades if not grade.written[e.id]]:
            yield f"<p>No answer from: {escape(', '.join(missing))}.</p>"


def _write_page(path: Path, title: str, body: Iterator[str]) -> None:
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{STYLE}</style><h1>{escape(title)}</h1>"
    )
    path.write_text("\n".join([head, *body, "</html>"]), encoding="utf-8", errors="replace")
