"""Let sensors be fractions, minimise a convex error, and prove a bound on every placement.

Weights w live in the polytope 0 ≤ w ≤ 1, Σw = k, with fixed sites at 1, forbidden sites at 0 and
the budget kept. A minimum distance is left out, which loosens a bound but never falsifies it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import brentq

from osp_teach.arrays import Vector
from osp_teach.constraints import Constraints, resolve
from osp_teach.progress import progress

# w -> (f(w), ∇f(w)), with f = inf outside its domain
Smooth: TypeAlias = Callable[[Vector], tuple[float, Vector]]


class Polytope:
    """The weights (N,) that a relaxation may choose from.

    >>> polytope = Polytope(4, 2, Constraints(forbidden=[0]))
    >>> polytope.least(np.array([1.0, 2.0, 3.0, 4.0]))
    5.0
    >>> polytope.project(np.zeros(4)).round(3)
    array([0.   , 0.667, 0.667, 0.667])
    """

    def __init__(
        self, n_candidates: int, n_sensors: int, constraints: Constraints | None = None
    ) -> None:
        rules = resolve(constraints, n_candidates, n_sensors)
        self.n_sensors = n_sensors
        self.low, self.high = np.zeros(n_candidates), np.ones(n_candidates)
        self.low[list(rules.fixed)], self.high[list(rules.forbidden)] = 1, 0
        self.costs = np.zeros(n_candidates) if rules.costs is None else rules.costs
        self.budget = rules.spending_limit
        self._free = np.flatnonzero(self.low < self.high)
        self._n_new = n_sensors - len(rules.fixed)

    def least(self, g: Vector) -> float:
        """A proven lower bound on gᵀs over the polytope, and equal to its minimum."""
        price = self._price(lambda price: self._vertex(g + price * self.costs), np.ptp(g))
        priced = g + price * self.costs
        # Weak duality: for any price ≥ 0, gᵀs ≥ (g + price · c)ᵀs − price · budget
        return float(priced @ self._vertex(priced) - (price * self.budget if price else 0.0))

    def project(self, v: Vector) -> Vector:
        """The point of the polytope nearest to ``v`` (N,)."""
        price = self._price(lambda price: self._level(v - price * self.costs), np.ptp(v))
        return self._level(v - price * self.costs)

    def conditions(self, w: Any) -> list[Any]:
        """The polytope as constraints on a cvxpy variable ``w`` (N,)."""
        conditions = [w >= self.low, w <= self.high, w.sum() == self.n_sensors]
        if 0 < self.budget < np.inf:
            conditions.append(self.costs / self.budget @ w <= 1)
        return conditions

    def _vertex(self, g: Vector) -> Vector:
        """The minimiser of gᵀs, the budget aside: a sort."""
        s = self.low.copy()
        s[self._free[np.argsort(g[self._free])[: self._n_new]]] = 1
        return s

    def _level(self, v: Vector) -> Vector:
        """The projection, the budget aside: shift v until its clipped entries sum to k."""

        def excess(shift: float) -> float:
            return np.clip(v - shift, self.low, self.high).sum() - self.n_sensors

        return np.clip(v - brentq(excess, v.min() - 2, v.max() + 1), self.low, self.high)

    def _price(self, response: Callable[[float], Vector], spread: float) -> float:
        """The lowest price on cost at which ``response`` keeps to the budget, by bisection."""

        def affordable(price: float) -> bool:
            return bool(self.costs @ response(price) <= self.budget)

        if self.budget == np.inf or affordable(0.0):
            return 0.0
        low, high = 0.0, (spread or 1.0) / self.costs.max()
        for _ in range(40):
            if affordable(high):
                break
            low, high = high, 2 * high
        for _ in range(35):
            middle = (low + high) / 2
            low, high = (low, middle) if affordable(middle) else (middle, high)
        return high


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The best ``weights`` (N,) found, their ``value``, and a ``bound`` that no placement beats.

    The bound holds even where ``converged`` is false.
    """

    weights: Vector
    value: float
    bound: float
    converged: bool


def tangent_bound(value: float, gradient: Vector, w: Vector, polytope: Polytope) -> float:
    """f(w) + min_s ∇f(w)ᵀ(s − w): a convex f lies above its tangent plane at any w (N,).

    >>> tangent_bound(0.5, np.array([1.0, 1.0]), np.array([0.5, 0.5]), Polytope(2, 1))
    0.5
    """
    return float(value + polytope.least(gradient) - gradient @ w)


def minimize_relaxed(
    f: Smooth,
    polytope: Polytope,
    *,
    start: Vector | None = None,
    tolerance: float = 1e-4,
    max_steps: int = 2000,
) -> Relaxed:
    """Minimise a smooth convex ``f`` until value and bound agree to a relative ``tolerance``.

    The method is projected gradient descent with Barzilai–Borwein step lengths.

    >>> result = minimize_relaxed(lambda w: (w @ w, 2 * w), Polytope(4, 2))
    >>> result.weights.round(3), round(result.bound, 3)
    (array([0.5, 0.5, 0.5, 0.5]), 1.0)
    """
    w = polytope.project(np.zeros_like(polytope.low) if start is None else start)
    value, g = f(w)
    if not np.isfinite(value):
        raise ValueError("The relaxed error is infinite: the constraints leave too few sites.")
    best, values, bound, step = w, [value], -np.inf, 0.0
    for _ in progress(range(max_steps), "relaxation"):
        bound = max(bound, tangent_bound(value, g, w, polytope))
        if min(values) - bound <= tolerance * abs(min(values)):
            return Relaxed(best, min(values), min(bound, *values), converged=True)
        unit = 1 / np.abs(g).max()
        direction = polytope.project(w - min(step or unit, 1e6 * unit) * g) - w
        # These step lengths work best if f may rise now and then: compare with recent values.
        for fraction in 0.5 ** np.arange(40):
            move = fraction * direction
            value, new_g = f(w + move)
            if value <= max(values[-10:]) + 1e-4 * g @ move:
                break
        else:
            break
        curvature = move @ (new_g - g)
        w, g, step = w + move, new_g, (move @ move / curvature if curvature > 0 else 0.0)
        best = w if value < min(values) else best
        values.append(value)
    return Relaxed(best, min(values), bound, converged=False)
