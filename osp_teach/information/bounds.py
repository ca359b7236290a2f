"""Ceilings on the information of a set ``S`` once ``m`` of the ``undecided`` sites have joined."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from osp_teach.arrays import Indices, Vector
from osp_teach.information.objective import GrowingSet

Bound: TypeAlias = Callable[[GrowingSet, Indices, int], float]

MOST_LINKED = 500  # linking costs the square of this; weaker sites are charged no overlap


def paper_bound(S: GrowingSet, undecided: Indices, m: int) -> float:
    """Xu, Guo and Saleh's (10), which is a ceiling only where F is monotone."""
    alone = GrowingSet(S.objective)
    for _ in range(m):
        site = undecided[np.argmax(alone.gains[undecided])]
        alone.add(int(site))
        undecided = undecided[undecided != site]
    # F(S) + F(greedy's m undecided sites) / (1 − 1/e)
    return S.value + alone.value / (1 - 1 / math.e)


def marginal_bound(S: GrowingSet, undecided: Indices, m: int) -> float:
    """F(S) plus the ``m`` largest gains, negative ones included: gains only shrink as S grows."""
    return S.value + float(np.sort(S.gains[undecided])[-m:].sum())


def overlap_bound(S: GrowingSet, undecided: Indices, m: int) -> float:
    """The marginal bound, less what each site loses if its closest stronger site joins too."""
    sites = undecided[np.argsort(-S.gains[undecided])]
    gains, linked = S.gains[sites], sites[:MOST_LINKED]
    parents, overlaps = np.zeros(len(sites), dtype=np.intp), np.zeros(len(sites))
    parents[: len(linked)] = _closest_earlier(S, linked)
    overlaps[1 : len(linked)] = S.overlaps(linked[1:], linked[parents[1 : len(linked)]])
    # Every price gives a ceiling. At `high` it is no more than the marginal bound.
    low, high = np.sort(gains - overlaps)[-m], gains[m - 1]
    return S.value + min(
        m * price + _best_profit(gains - price, parents, overlaps)
        for price in (float(high), float(low + high) / 2)
    )


def _closest_earlier(S: GrowingSet, sites: Indices) -> Indices:
    """For each of ``sites``, the place in the list of the most correlated site before it."""
    Sigma = S.objective.covariances[S.objective.weights.argmax()][sites[:, None], sites]
    return np.tril(np.abs(Sigma) / np.sqrt(Sigma.diagonal()), -1).argmax(axis=1)


def _best_profit(profits: Vector, parents: Indices, overlaps: Vector) -> float:
    """The most that any subset earns, if taking a site with its parent costs their overlap."""
    worth, total = profits.tolist(), 0.0
    for j in reversed(range(len(worth))):  # children come after their parents
        if worth[j] > 0:
            total += worth[j]
            # To take the parent as well, pay the overlap or give j up, whichever is cheaper.
            worth[parents[j]] -= min(worth[j], overlaps[j])
    return float(total)


BOUNDS: dict[str, Bound] = {
    "overlap": overlap_bound,
    "marginal": marginal_bound,
    "paper": paper_bound,
}
