"""Greedy placement on a grid, one sensor or a block of them at a time."""

import math
from copy import copy, deepcopy

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import search
from osp_teach.arrays import Mask, Points, Vector, as_count
from osp_teach.constraints import Constraints, resolve
from osp_teach.extraction.bounds import noise_floor, relaxed_bound
from osp_teach.extraction.problem import (
    CANCELLED,
    CRITERION,
    ExtractionProblem,
    SingularNoise,
    closest_pair,
)
from osp_teach.gaussian import Conditioner
from osp_teach.placement import Placement

MAX_BLOCKS = 10**7  # that one step may compare
MAX_PREFIXES = 10**5  # blocks less their last sensor; each costs an update


class Residuals:
    """What is left of each site's gain and noise once the chosen sensors cancel what they can."""

    def __init__(self, problem: ExtractionProblem, grid: Points) -> None:
        N, m = len(grid), problem.mean(grid)
        self.moment_column = lambda p: m * m[p] + problem.gain_kernel(grid[[p]], grid)[0]
        self.noise = Conditioner(
            np.full(N, problem.noise_variance),
            lambda p: (
                problem.noise_kernel(grid[[p]], grid)[0] + problem.white_noise * np.eye(1, N, p)[0]
            ),
        )
        self.floor = CANCELLED * problem.noise_kernel.variance
        self.power = m**2 + problem.gain_kernel.variance
        # The residual gains have the second moments R − Vᵀ Z − Zᵀ V, where V is the noise's factor.
        self.Z = np.empty((0, N))

    def rises(self, allowed: Mask) -> Vector:
        """How much J would rise (N,) with a sensor at each allowed site."""
        if (self.noise.variances[allowed] < self.floor).any():
            raise SingularNoise
        rises = np.full(len(allowed), -np.inf)
        return np.divide(self.power, self.noise.variances, out=rises, where=allowed)

    def add(self, p: int) -> None:
        """Place a sensor at site ``p``, in O(Nk)."""
        V, Z, variance = self.noise.factor, self.Z, self.noise.variances[p]
        column = self.moment_column(p) - Z[:, p] @ V - V[:, p] @ Z
        v = self.noise.observe(p)
        z = column / np.sqrt(variance) - self.power[p] / variance * v / 2
        self.power, self.Z = self.power - 2 * v * z, np.vstack([Z, z])

    def after(self, p: int) -> "Residuals":
        """A copy with a sensor at site ``p``."""
        other = copy(self)
        other.noise = deepcopy(self.noise)
        other.add(p)
        return other


def greedy(
    problem: ExtractionProblem,
    grid: ArrayLike,
    n_sensors: int,
    *,
    block: int = 1,
    constraints: Constraints | None = None,
    certify: bool = False,
) -> Placement:
    """Keep adding the ``block`` sites of ``grid`` (N, d) that together raise J the most.

    The result's ``bound`` is for placements on this grid; ``certify`` tightens it by a relaxation.
    Its ``history`` is J after each sensor. With ``block=1`` the cost is O(Nk²).

    >>> from osp_teach.extraction import decibels, paper_problem
    >>> placement = greedy(paper_problem(), np.linspace(0, 1, 320), 15)
    >>> print(f"{decibels(placement.value):.2f} dB")
    17.27 dB
    """
    X = problem.as_positions(grid, "grid")
    rules = resolve(constraints, len(X), as_count(n_sensors, "n_sensors"), X)
    _require_few_blocks(len(X), min(as_count(block, "block"), n_sensors - len(rules.fixed)))
    state = Residuals(problem, X)
    powers = state.power

    def look_ahead(state: Residuals, allowed: Mask, size: int) -> Vector:
        """For each site, the rise in J from the best block that has it as its lowest index."""
        rises = state.rises(allowed)
        for p in np.flatnonzero(allowed).tolist() if size > 1 else ():
            later = rules.allowed([*state.noise.observed, p], len(X), n_sensors) & allowed
            later[:p] = False
            room = later.sum() >= size - 1
            rises[p] += look_ahead(state.after(p), later, size - 1).max() if room else -np.inf
        return rises

    def scores(chosen: list[int], allowed: Mask) -> Vector:
        for p in chosen[len(state.noise.observed) :]:
            state.add(p)
        left_in_block = block - (len(chosen) - len(rules.fixed)) % block
        return look_ahead(state, allowed, min(left_in_block, n_sensors - len(chosen)))

    chosen = search.greedy(scores, len(X), n_sensors, constraints=rules)
    value = problem.snr(X[chosen])
    floor = noise_floor(problem, n_sensors, _least_gap(X, rules))
    bounds = [powers[_strongest(powers, n_sensors, rules)].sum() / floor] if floor else []
    if certify:
        bounds.append(relaxed_bound(problem, X, n_sensors, constraints=rules))
    return Placement(
        criterion=CRITERION,
        value=value,
        indices=chosen,
        positions=X[chosen],
        bound=max(min(bounds), value) if bounds else None,
        history=_running_snr(problem, X[chosen]),
    )


def _require_few_blocks(n_sites: int, size: int) -> None:
    n_blocks = math.comb(n_sites, size)
    if size > 1 and (n_blocks > MAX_BLOCKS or math.comb(n_sites, size - 1) > MAX_PREFIXES):
        raise ValueError(
            f"block={size} means about 10^{math.log10(n_blocks):.0f} blocks of the {n_sites} sites "
            "at each step, which is too many; use a smaller block or a coarser grid."
        )


def _least_gap(X: Points, rules: Constraints) -> float:
    """A distance that any two sensors on the grid ``X`` (N, d) are sure to keep."""
    same_units = rules.positions is not None and np.array_equal(rules.positions, X)
    return max(closest_pair(X) if len(X) > 1 else 0.0, rules.spacing if same_units else 0.0)


def _strongest(powers: Vector, n_sensors: int, rules: Constraints) -> list[int]:
    """The fixed sites, and the open ones of the greatest power, whatever their spacing or cost."""
    free = np.delete(np.arange(len(powers)), [*rules.fixed, *rules.forbidden])
    return [*rules.fixed, *free[np.argsort(-powers[free])[: n_sensors - len(rules.fixed)]]]


def _running_snr(problem: ExtractionProblem, X: Points) -> Vector:
    """J (k,) for the first 1, 2, …, k sensors of ``X``: partial traces of L⁻¹ R L⁻ᵀ."""
    L = np.linalg.cholesky(problem.noise_covariance(X))
    return np.linalg.solve(L, np.linalg.solve(L, problem.gain_moment(X)).T).diagonal().cumsum()
