"""Solve a cvxpy problem, and refuse to pass a failure on as an answer."""

import warnings
from typing import Any


class SolverError(RuntimeError):
    """A numerical solver failed, or stopped before it converged."""


def solve(problem: Any, *, solver: str = "CLARABEL", **options: Any) -> float:
    """The optimal value of a cvxpy ``problem``. Any status but "optimal" raises SolverError.

    >>> import cvxpy as cp
    >>> x = cp.Variable()
    >>> round(solve(cp.Problem(cp.Minimize(x), [x >= 2])), 3)
    2.0
    """
    import cvxpy as cp  # takes a second, so only those who need it wait

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # raised below
            problem.solve(solver=solver, **options)
    except cp.SolverError as error:
        raise SolverError(f"{solver} failed on this problem: {error}") from error
    if problem.status != cp.OPTIMAL:
        raise SolverError(
            f"{solver} did not converge (status {problem.status!r}); "
            "rescale the problem, or use a greedy method."
        )
    return float(problem.value)
