"""The search tree of branch and bound, explored depth first."""

from typing import NamedTuple

import numpy as np

from osp_teach.arrays import ROUNDING, Indices
from osp_teach.constraints import Constraints
from osp_teach.information.bounds import Bound, overlap_bound, paper_bound
from osp_teach.information.objective import GrowingSet, WeightedMI


class Node(NamedTuple):
    """The placements made of the first ``depth`` sites of the current set and some undecided."""

    depth: int
    undecided: Indices
    ceiling: float


class Tree:
    """Every feasible placement of the size of ``start`` (k,) that might still beat it.

    Attributes
    ----------
    best : (k,) array
        The best placement found so far.
    records : list of float
        The value of ``start``, and of each improvement.
    open : list of Node
        The branches not yet ruled out. When there is none, ``best`` is optimal.
    nodes : int
        The number of nodes examined.
    """

    def __init__(
        self,
        objective: WeightedMI,
        start: Indices,
        rules: Constraints,
        bound: Bound = overlap_bound,
    ) -> None:
        N, k = objective.n_candidates, len(start)
        self.best, self.records, self.nodes = start, [objective(start)], 0
        self.open: list[Node] = []
        self._rules, self._bound, self._sites = rules, bound, np.arange(N)
        self._slack = ROUNDING * objective.weights.sum()
        self._coupled = bool(rules.min_distance) or rules.budget is not None
        # F(S) = F(rest), so past half it is quicker to choose the sites that get no sensor.
        self._mirrored = 2 * k > N and not self._coupled and bound is not paper_bound
        self._size = N - k if self._mirrored else k
        self._set = GrowingSet(objective, rules.forbidden if self._mirrored else rules.fixed)
        self._examine(np.delete(self._sites, [*rules.fixed, *rules.forbidden]), np.inf)

    @property
    def ceiling(self) -> float:
        """A value that no feasible placement exceeds."""
        promising = [node.ceiling for node in self.open if self._promising(node.ceiling)]
        return max(promising, default=self.records[-1])

    def branch(self) -> None:
        """Split the newest open node on its site of largest gain: leave it out, or take it."""
        depth, undecided, ceiling = self.open.pop()
        if self._promising(ceiling):
            self._set.rewind(depth)
            site = undecided[np.argmax(self._set.gains[undecided])]
            others = undecided[undecided != site]
            self._examine(others, ceiling)
            self._set.add(int(site))
            self._examine(others, ceiling)

    def _examine(self, undecided: Indices, inherited: float) -> None:
        """Record the current set if it is complete, and otherwise keep its node if it may win."""
        self.nodes += 1
        S, m = self._set, self._size - len(self._set.sites)
        if m == 0:
            if self._promising(S.value):
                self.best = np.delete(self._sites, S.sites) if self._mirrored else np.array(S.sites)
                self.records.append(S.objective(self.best))
            return
        if self._coupled:
            allowed = self._rules.allowed(S.sites, len(self._sites), self._size)
            undecided = undecided[allowed[undecided]]
        if len(undecided) >= m:
            ceiling = min(inherited, self._bound(S, undecided, m))
            if self._promising(ceiling):
                self.open.append(Node(len(S.sites), undecided, ceiling))

    def _promising(self, value: float) -> bool:
        return value > self.records[-1] + self._slack
