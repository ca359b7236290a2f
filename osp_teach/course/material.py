"""The chapters and exercises that come with the package."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from osp_teach.course.notebooks import Exercise, split

# A wheel carries a copy of book/ and exercises/; a checkout uses the originals.
_PACKAGED = Path(__file__).with_name("bundled")
ROOT = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]


@cache
def chapters(
    folder: Path = ROOT / "exercises",
) -> Mapping[str, tuple[list[NotebookNode], list[Exercise]]]:
    """The opening cells and the exercises of each notebook in ``folder``, by chapter number."""
    parts = (split(nbformat.read(path, as_version=4)) for path in sorted(folder.glob("*.ipynb")))
    return {exercises[0].chapter: (opening, exercises) for opening, exercises in parts if exercises}


def catalogue(folder: Path = ROOT / "exercises") -> dict[str, Exercise]:
    """Every exercise by its id, in the book's order."""
    return {e.id: e for _, exercises in chapters(folder).values() for e in exercises}


def select(names: Iterable[str]) -> list[Exercise]:
    """The exercises with these ids, numbers or chapter numbers, in the book's order.

    >>> [exercise.id for exercise in select(["2.1"])]
    ['linear-rod']
    """
    wanted, everything = set(names), catalogue().values()
    if unknown := wanted - {name for e in everything for name in (e.id, e.number, e.chapter)}:
        raise ValueError(f"There is no exercise {min(unknown)!r}; 'osp-teach assign' lists them.")
    return [e for e in everything if wanted & {e.id, e.number, e.chapter}]


def find_solutions() -> Path | None:
    """The solutions of the checkout that the package, or else the user, is in."""
    return next((f for f in (ROOT / "solutions", Path("solutions")) if chapters(f.resolve())), None)


def copy_material(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy what ``folder`` lacks. Returns the files copied, and those that differ and were kept."""
    copied, left_alone = [], []
    patterns = ("book/*.ipynb", "book/*.md", "book/reference/*.md", "exercises/*.ipynb")
    for source in sorted(path for pattern in patterns for path in ROOT.glob(pattern)):
        target = folder / source.relative_to(ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:
                file.write(source.read_bytes())
            copied.append(target)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != source.read_bytes():
                left_alone.append(target)
    return copied, left_alone
