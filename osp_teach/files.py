"""Rules for the files that commands write: lose nothing, and keep text as text."""

from collections.abc import Iterable
from pathlib import Path


def require_new(paths: Iterable[Path], force: bool = False) -> None:
    """Refuse, before any work is done, to write where something exists, unless ``force``.

    >>> require_new([Path("no such file.csv")])
    """
    for path in paths:
        if not force and (path.exists() or path.is_symlink()):
            raise FileExistsError(
                f"{path} exists already; choose another name, or add --force to replace it."
            )


def csv_text(value: object) -> str:
    """``value`` as text that a spreadsheet will not run as a formula.

    >>> csv_text("Ada"), csv_text("=1+1")
    ('Ada', "'=1+1")
    """
    text = str(value)
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if risky else text
