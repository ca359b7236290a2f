"""How speed is measured. Each module here lists its benchmarks in ``BENCHMARKS``."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    """A figure, and the target that it is held to, if any."""

    what: str
    value: float
    unit: str  # "×" for a ratio within one run
    at_least: float | None = None
    at_most: float | None = None


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of ``repeats`` calls; other load affects it little."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy hold during a call, beyond what they held before."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
