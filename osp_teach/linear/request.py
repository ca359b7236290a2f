"""What every method here does before and after choosing: check the request, report the result."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import search
from osp_teach.arrays import ROUNDING, Indices, Sites, as_positive
from osp_teach.constraints import Constraints, resolve
from osp_teach.linear.basis import as_basis, require_full_rank
from osp_teach.linear.bounds import BOUNDS
from osp_teach.linear.criteria import CRITERIA
from osp_teach.placement import Placement
from osp_teach.progress import progress


class Request:
    """A checked basis, with the number of sensors or the accuracy that is wanted from it."""

    def __init__(
        self,
        Phi: ArrayLike,
        n_sensors: int | None,
        max_wcev: float | None,
        max_mse: float | None,
        constraints: Constraints | None,
        criterion: str,
    ) -> None:
        if criterion not in CRITERIA:
            raise ValueError(f"criterion must be 'wcev' or 'mse', not {criterion!r}.")
        limits = {"wcev": max_wcev, "mse": max_mse}
        self.targets = {c: as_positive(x, f"max_{c}") for c, x in limits.items() if x is not None}
        if n_sensors is None and not self.targets:
            raise ValueError("Give n_sensors, or a required accuracy as max_wcev or max_mse.")
        self.Phi, self.n_sensors, self.criterion = as_basis(Phi), n_sensors, criterion
        self.rules = resolve(constraints, len(self.Phi), n_sensors)
        require_full_rank(self.Phi, self.rules)
        for name, limit in self.targets.items():
            open_sites = np.delete(np.arange(len(self.Phi)), self.rules.forbidden)
            if (least := CRITERIA[name](self.Phi, open_sites)) > limit * (1 + ROUNDING):
                raise ValueError(
                    f"max_{name}={limit:g} cannot be reached: sensors at all {len(open_sites)} "
                    f"sites give {least:.4g}; ask for less accuracy."
                )

    def is_met(self, chosen: Sites) -> bool:
        """Whether there is a target, and ``chosen`` meets every one."""
        return bool(self.targets) and all(
            CRITERIA[name](self.Phi, chosen) <= limit * (1 + ROUNDING)
            for name, limit in self.targets.items()
        )

    def grow(self, scores: search.Scorer) -> Indices:
        """Add sensors greedily, until there are enough."""
        chosen = search.greedy(
            scores, len(self.Phi), self.n_sensors, constraints=self.rules, until=self.is_met
        )
        if self.targets and not self.is_met(chosen):
            raise self._out_of_reach(len(chosen))
        return chosen

    def fewest(self, place: Callable[[int], Indices]) -> Indices:
        """``place(n_sensors)``, or with a target the first of ``place(k)`` that meets it."""
        if self.n_sensors is not None and not self.targets:
            return place(self.n_sensors)
        N, n = self.Phi.shape
        most = self.n_sensors or N - len(self.rules.forbidden)
        for k in progress(range(max(n, len(self.rules.fixed)), most + 1), "adding sensors"):
            try:
                chosen = place(k)
            except ValueError as no_room:
                raise self._out_of_reach(k - 1) from no_room
            if self.is_met(chosen):
                return chosen
        raise self._out_of_reach(most)

    def report(self, chosen: Indices, certify: bool, steps: Sequence[Sites] = ()) -> Placement:
        """The result, with the error after each of the ``steps`` that led to ``chosen``."""
        error, n = CRITERIA[self.criterion], self.Phi.shape[1]
        history = [
            error(self.Phi, step) if len(step) >= n else np.inf for step in steps or [chosen]
        ]
        bound = None
        if certify and len(chosen) >= n:
            bound = BOUNDS[self.criterion](self.Phi, len(chosen), constraints=self.rules)
            bound = min(bound, history[-1])  # rounding must not lift it above a real placement
        return Placement(
            criterion=self.criterion.upper(),
            value=history[-1],
            indices=chosen,
            positions=self.rules.locate(chosen),
            bound=bound,
            history=np.array(history),
        )

    def _out_of_reach(self, n_placed: int) -> ValueError:
        wanted = " and ".join(f"max_{name}={limit:g}" for name, limit in self.targets.items())
        return ValueError(
            f"This method does not reach {wanted} with the {n_placed} sensors that n_sensors "
            "and the constraints leave room for; relax them, or ask for less accuracy."
        )


def prefixes(chosen: Indices) -> list[Indices]:
    """The placements that a greedy method passed through."""
    return [chosen[: k + 1] for k in range(len(chosen))]
