"""Work out whose notebooks are whose in a folder of hand-ins."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

# How learning platforms name what they export, and then "ada_02_linear_inverse".
EXPORT_NAMES = [
    re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_.*"),  # Moodle
    re.compile(r".+_(?P<name>[^_]+)_attempt_\d{4}(-\d\d){5}.*"),  # Blackboard
    re.compile(r"(?P<name>[^_]+)_(?:(?i:late)_)?(?P<id>\d{3,})_\d{3,}_.+"),  # Canvas
    re.compile(r"(?P<name>.+?)[_ -]+0\d_[a-z_]+\.ipynb"),
]


def find_students(
    folder: Path, skip: Iterable[Path] = ()
) -> tuple[dict[str, list[Path]], list[Path]]:
    """Each student's notebooks, and the files in ``folder`` itself that are not notebooks."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder; unzip the hand-ins into one.")
    skipped = {path.resolve() for path in skip}
    found: dict[tuple[str, str], list[Path]] = defaultdict(list)
    ignored = []
    for entry in sorted(folder.iterdir()):
        if _is_clutter(entry.name) or entry.resolve() in skipped:
            continue
        if entry.is_dir():
            inside = (p for p in sorted(entry.rglob("*")) if _is_notebook(p))
            found[_owner(entry)] += [
                p for p in inside if not any(map(_is_clutter, p.relative_to(entry).parts))
            ]
        elif _is_notebook(entry):
            found[_owner(entry)].append(entry)
        else:
            ignored.append(entry)
    if not any(found.values()):
        raise ValueError(f"{folder} holds no .ipynb file, directly or in a student's folder.")
    namesakes = Counter(name for name, _ in found)
    labels = {(n, i): f"{n} ({i})" if i and namesakes[n] > 1 else n for n, i in found}
    return {labels[owner]: paths for owner, paths in sorted(found.items())}, ignored


def _owner(entry: Path) -> tuple[str, str]:
    """The student's name, and the platform's number for them if it gives one."""
    for pattern in EXPORT_NAMES:
        if match := pattern.fullmatch(entry.name):
            return match["name"], match.groupdict().get("id", "")
    return entry.name if entry.is_dir() else entry.stem, ""


def _is_notebook(path: Path) -> bool:
    return path.suffix.lower() == ".ipynb" and path.is_file()


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"
