"""The paper's test fields: sums of two Gaussian bumps, which are not draws from the prior."""

from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import gaussian
from osp_teach.arrays import Matrix, Seed, Sites, Vector, as_array, as_count, as_points
from osp_teach.field.problem import FieldProblem
from osp_teach.field.room import square_grid
from osp_teach.kernels import SquaredExponential


def bumps(points: ArrayLike, centres: ArrayLike, heights: ArrayLike, width: float = 0.3) -> Vector:
    """A sum of Gaussian bumps with ``centres`` (b, d) and ``heights`` (b,), at ``points`` (P, d).

    >>> bumps([[0.0, 0.0]], centres=[[0.0, 0.0]], heights=[2.0])
    array([2.])
    """
    centres = as_points(centres, "centres")
    heights = as_array(heights, "heights", (len(centres),))
    return SquaredExponential(width)(points, centres) @ heights


class BumpFields:
    """Random two-bump fields in the test room, each with a noisy reading at every candidate.

    Attributes
    ----------
    grid : (P, 2) array
        The target region at intervals of 0.01 m.
    truth, readings : (n_fields, P) and (n_fields, N) arrays

    Examples
    --------
    >>> from osp_teach.field.room import room_problem
    >>> BumpFields(room_problem(), 5, rng=0).mse_curves([[3, 40, 77]]).shape
    (1, 3)
    """

    def __init__(self, problem: FieldProblem, n_fields: int = 50, *, rng: Seed = None) -> None:
        generator, everywhere = np.random.default_rng(rng), np.arange(problem.n_candidates)
        self.problem, self.grid = problem, square_grid(0.4, 81)
        centres = generator.uniform(-0.6, 0.6, (as_count(n_fields, "n_fields"), 2, 2))
        shapes = list(zip(centres, generator.uniform(-1, 1, (n_fields, 2)), strict=True))
        self.truth = np.array([bumps(self.grid, *shape) for shape in shapes])
        noise = gaussian.sample(
            problem.noise.block(everywhere, everywhere), n_fields, rng=generator
        )
        self._exact = np.array([bumps(problem.candidates, *shape) for shape in shapes])
        self.readings = self._exact + noise

    def without_noise(self) -> Self:
        """The same fields and the same estimator, but with exact readings."""
        quiet = copy(self)
        quiet.readings = self._exact
        return quiet

    def mse(self, indices: Sites) -> Vector:
        """Each field's mean squared error (n_fields,) over the grid."""
        estimates, _ = self.problem.reconstruct(indices, self.readings[:, list(indices)], self.grid)
        return np.mean((estimates - self.truth) ** 2, axis=1)

    def mse_curves(self, placements: ArrayLike) -> Matrix:
        """The mean of ``mse`` after the first 1, …, k sensors of each of ``placements`` (draws, k).

        Less the prior mean, the estimate is Σ_i z_i u_i with z = L⁻¹ y and u = L⁻¹ K_S,grid.
        Expanding its squared error moves the averages over grid and fields out of the loop.
        """
        problem = self.problem
        K, f = (
            problem.kernel(problem.candidates, self.grid),
            self.truth - problem.mean_at(self.grid),
        )
        Y = self.readings - problem.mean_at(problem.candidates)
        moments = K @ K.T / K.shape[1], Y.T @ Y / len(Y), K @ f.T @ Y / f.size
        changes = []
        for S, L_inv in problem.whiteners(placements):
            uu, zz, ufz = (L_inv @ A[S[:, :, None], S[:, None]] @ L_inv.mT for A in moments)
            own = (uu * zz + 2 * ufz).diagonal(axis1=1, axis2=2)
            changes.append(2 * np.tril(uu * zz).sum(axis=2) - own)
        return np.mean(f**2) + np.vstack(changes).cumsum(axis=1)
