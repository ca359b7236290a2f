"""Phase II: add one sensor at a time, where it gains the most information."""

from dataclasses import dataclass

import numpy as np

from osp_teach import search
from osp_teach.arrays import ROUNDING, Indices, Mask, Vector, as_count
from osp_teach.constraints import Constraints
from osp_teach.information.objective import CRITERION, GrowingSet, WeightedMI, rules_for
from osp_teach.information.tree import Tree
from osp_teach.placement import Placement


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GreedyPlacement(Placement):
    """A placement, with the number of gains that were worked out to find it."""

    evaluations: int

    def _rows(self) -> list[tuple[str, str]]:
        return [*super()._rows(), ("gains evaluated", f"{self.evaluations:,}")]


class AllGains:
    """The scorer that updates every site's gain after each pick."""

    def __init__(self, objective: WeightedMI) -> None:
        self._set, self.evaluations = GrowingSet(objective), 0

    def __call__(self, chosen: list[int], allowed: Mask) -> Vector:
        for site in chosen[len(self._set.sites) :]:
            self._set.add(site)
        self.evaluations += int(allowed.sum())
        return self._set.gains


class LazyGains:
    """The scorer that updates a gain only while its old value could still win."""

    def __init__(self, objective: WeightedMI) -> None:
        self._objective, self.evaluations = objective, 0
        self._ceilings = np.full(objective.n_candidates, np.inf)

    def __call__(self, chosen: list[int], allowed: Mask) -> Vector:
        gains_of, ceilings = self._objective.gains_given(chosen), self._ceilings
        best, candidates = -np.inf, np.flatnonzero(allowed)
        for site in candidates[np.argsort(-ceilings[candidates], kind="stable")]:
            # An old gain is a ceiling on the new one. Look at near ties too, as plain greedy does.
            if ceilings[site] < best - ROUNDING * abs(best):
                break
            ceilings[site] = gains_of(np.array([site]))[0]
            best = max(best, ceilings[site])
            self.evaluations += 1
        return ceilings


def greedy(
    objective: WeightedMI,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
    certify: bool = False,
) -> GreedyPlacement:
    """Place exactly ``n_sensors``, even past the peak, in O(nNk²). ``certify`` adds a bound.

    >>> chain = WeightedMI([0.8 ** abs(np.arange(7) - np.arange(7)[:, None])], [1.0])
    >>> greedy(chain, 3).indices
    array([1, 5, 3])
    """
    return _place(objective, AllGains, n_sensors, constraints, certify)


def lazy_greedy(
    objective: WeightedMI,
    n_sensors: int,
    *,
    constraints: Constraints | None = None,
    certify: bool = False,
) -> GreedyPlacement:
    """The picks of ``greedy``, from fewer evaluations of a gain.

    ``greedy`` updates all gains in one matrix product, so it usually takes less time.

    >>> chain = WeightedMI([0.8 ** abs(np.arange(7) - np.arange(7)[:, None])], [1.0])
    >>> lazy_greedy(chain, 3).indices
    array([1, 5, 3])
    """
    return _place(objective, LazyGains, n_sensors, constraints, certify)


def within_budget(objective: WeightedMI, constraints: Constraints) -> GreedyPlacement:
    """As many sensors as ``constraints.budget`` buys and as still add information.

    Ranking by gain can waste the budget on one dear site, and ranking by gain for each unit of
    cost can miss a dear site that is worth it, so this tries both and keeps the better.

    >>> chain = WeightedMI([0.8 ** abs(np.arange(5) - np.arange(5)[:, None])], [1.0])
    >>> within_budget(chain, Constraints(costs=[1, 4, 4, 4, 1], budget=4)).indices
    array([0, 4])
    """
    rules, N = rules_for(objective, constraints), objective.n_candidates
    if rules.costs is None or rules.budget is None:
        raise ValueError("constraints must give the costs of the sites and a budget.")
    if not rules.fixed and not rules.allowed([], N).any():
        raise ValueError(f"budget={rules.budget:g} buys no sensor at any allowed site; raise it.")
    prices = np.maximum(rules.costs, ROUNDING * rules.costs.max() or 1.0)  # a site may be free
    runs = [to_the_peak(objective, rules, prices=each) for each in (np.ones(N), prices)]
    return _result(
        objective,
        max((indices for indices, _ in runs), key=objective),
        rules,
        evaluations=sum(evaluations for _, evaluations in runs),
    )


def to_the_peak(
    objective: WeightedMI, rules: Constraints, *, prices: Vector, most: float = np.inf
) -> tuple[Indices, int]:
    """Greedy's picks by gain over ``prices`` (N,) while F rises, and the gains evaluated."""
    N, gains = objective.n_candidates, AllGains(objective)
    nothing = ROUNDING * objective.weights.sum()
    unused = np.zeros(N, dtype=bool)

    def at_the_peak(chosen: list[int]) -> bool:
        rising = gains(chosen, unused)[rules.allowed(chosen, N)] > nothing
        return len(chosen) >= most or (bool(chosen) and not rising.any())

    def for_the_money(chosen: list[int], allowed: Mask) -> Vector:
        gain = gains(chosen, allowed)
        return np.where(gain > nothing, gain / prices, -1.0)

    return search.greedy(for_the_money, N, constraints=rules, until=at_the_peak), gains.evaluations


def _place(
    objective: WeightedMI,
    kind: type[AllGains] | type[LazyGains],
    n_sensors: int,
    constraints: Constraints | None,
    certify: bool,
) -> GreedyPlacement:
    k = as_count(n_sensors, "n_sensors")
    rules, scorer = rules_for(objective, constraints, k), kind(objective)
    indices = search.greedy(scorer, objective.n_candidates, k, constraints=rules)
    bound = Tree(objective, indices, rules).ceiling if certify else None
    return _result(objective, indices, rules, scorer.evaluations, bound)


def _result(
    objective: WeightedMI,
    indices: Indices,
    rules: Constraints,
    evaluations: int,
    bound: float | None = None,
) -> GreedyPlacement:
    return GreedyPlacement(
        criterion=CRITERION,
        value=objective(indices),
        indices=indices,
        positions=rules.locate(indices),
        bound=bound,
        history=objective.history(indices),
        evaluations=evaluations,
    )
