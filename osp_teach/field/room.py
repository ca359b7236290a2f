"""The chapter's test room. The paper draws its geometry but does not list it; this stands in."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import Points
from osp_teach.field.problem import FieldProblem
from osp_teach.kernels import SquaredExponential


def square_grid(half_width: float, n_across: int) -> Points:
    """Evenly spaced points (n_across², 2) of a square about the origin, row by row.

    >>> square_grid(1.0, 2).tolist()
    [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]
    """
    axis = np.linspace(-half_width, half_width, n_across)
    return np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)


def wall_sites(n_across: int = 16) -> Points:
    """The points (N, 2) of a grid on a 1.2 m square that lie by its left, right and bottom walls.

    >>> wall_sites().shape
    (80, 2)
    """
    grid = square_grid(0.6, n_across)
    return grid[(np.abs(grid).max(axis=1) > 0.501) & (grid[:, 1] < 0.449)]


def room_problem(
    n_across: int = 16, *, length_scale: float = 0.3, noise: ArrayLike = 0.01
) -> FieldProblem:
    """Candidates by three walls, and 81 targets in the middle of the room.

    >>> room_problem().expected_error([])
    81.0
    """
    kernel = SquaredExponential(length_scale)
    return FieldProblem(wall_sites(n_across), square_grid(0.4, 9), kernel, noise)


def own_targets(problem: FieldProblem) -> FieldProblem:
    """The same candidates, field and noise, with the candidates themselves as the targets.

    >>> own_targets(room_problem()).expected_error([])
    80.0
    """
    noise = problem.noise.variances if problem.noise.matrix is None else problem.noise.matrix
    sites = problem.candidates
    return FieldProblem(sites, sites, problem.kernel, noise, mean=problem.mean)
