"""Repeat a random experiment, with the same numbers however the work is shared out."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from osp_teach.arrays import Seed, as_count
from osp_teach.progress import progress

T = TypeVar("T")


def monte_carlo(
    trial: Callable[[np.random.Generator], T],
    n_runs: int,
    *,
    rng: Seed = None,
    executor: Executor | None = None,
) -> list[T]:
    """The results of ``n_runs`` calls of ``trial``, each given a random stream of its own.

    A process pool needs a ``trial`` that pickles: a module's function, or a ``partial`` of one.

    >>> rolls = monte_carlo(lambda rng: int(rng.integers(1, 7)), 100, rng=0)
    >>> min(rolls), max(rolls)
    (1, 6)
    """
    streams = np.random.default_rng(rng).spawn(as_count(n_runs, "n_runs"))
    results = map(trial, streams) if executor is None else executor.map(trial, streams)
    return list(progress(results, "Monte-Carlo runs", n_runs))
