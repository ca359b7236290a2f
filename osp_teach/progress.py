"""A progress bar that appears only once work has taken a few seconds."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")

PATIENCE = 2.0  # seconds


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Iterate over ``items``, with a bar on stderr. ``TQDM_DISABLE=1`` turns every bar off.

    >>> sum(progress(range(4), "adding"))
    6
    """
    return tqdm(items, desc=label, total=total, delay=PATIENCE, leave=False)
