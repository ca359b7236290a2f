"""Put chosen exercises of any chapters into one notebook."""

import re
from copy import deepcopy
from itertools import groupby
from pathlib import Path

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_markdown_cell, new_notebook

from osp_teach.course.material import catalogue, chapters
from osp_teach.course.notebooks import Exercise, stamped

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
LOCAL_LINK = re.compile(r"\[([^\]]+)\]\(\.\./[^)]+\)")  # a handout can be saved anywhere


def build_handout(exercises: list[Exercise], title: str, folder: Path) -> NotebookNode:
    """``exercises`` as they stand in ``folder``, each chapter's after its set-up.

    From exercises/ this is a handout, and from solutions/ its key.
    """
    available = catalogue(folder.resolve())
    if missing := [e.id for e in exercises if e.id not in available]:
        raise ValueError(f"{folder} lacks the exercise {missing[0]}; is it the solutions folder?")
    # Character references keep Markdown, HTML and MathJax from acting on the title.
    heading = re.sub(
        r"[\\`*_\[\]<>&#~]", lambda sign: f"&#{ord(sign[0])};", " ".join(title.split())
    )
    cells = [new_markdown_cell("# " + heading.replace("$", "<span>$</span>"), id="title")]
    for chapter, group in groupby(exercises, key=lambda exercise: exercise.chapter):
        for number, cell in enumerate(chapters(folder.resolve())[chapter][0]):
            cells.append(from_dict(deepcopy(cell) | {"id": f"opening-{chapter}-{number}"}))
        cells += [deepcopy(cell) for e in group for cell in available[e.id].cells]
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = LOCAL_LINK.sub(r"\1", cell.source)
    return stamped(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))
