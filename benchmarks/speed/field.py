"""Field estimation: size, growth, and the ratio to the algorithms as printed."""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np

from benchmarks.speed import Measurement, peak_megabytes, seconds
from osp_teach import field
from osp_teach.datasets import load_sst
from osp_teach.field import FieldProblem, printed
from osp_teach.field.modes import find_modes
from osp_teach.field.room import room_problem
from osp_teach.kernels import Matern
from osp_teach.relaxation import Polytope
from osp_teach.solver import solve


def scattered(n_candidates: int, n_targets: int, length_scale: float = 0.2) -> FieldProblem:
    """A new problem each time, so that no timing profits from a cached covariance."""
    rng = np.random.default_rng(0)
    points = rng.random((n_candidates, 2)), rng.random((n_targets, 2))
    return FieldProblem(*points, Matern(length_scale), 0.01)


def large_greedy() -> Iterator[Measurement]:
    def place(n_candidates: int) -> None:
        field.greedy(scattered(n_candidates, 2000), 100)

    size = "20,000 candidates, 2,000 targets and 100 sensors"
    small, large = seconds(lambda: place(2000)), seconds(lambda: place(20_000), 2)
    yield Measurement(f"Greedy field placement with {size}", large, "s")
    memory = peak_megabytes(lambda: place(20_000))
    yield Measurement(
        f"Peak memory of greedy field placement with {size}", memory, "MB", at_most=1000
    )
    yield Measurement(
        "Time of greedy field placement at 20,000 candidates over 2,000 (linear growth gives 10)",
        large / small,
        "×",
        at_most=15,
    )


def greedy_against_printed() -> Iterator[Measurement]:
    def problem() -> FieldProblem:
        return scattered(1000, 500, length_scale=0.05)  # rough enough for K_CC to have an inverse

    if printed.greedy(problem(), 30).tolist() != field.greedy(problem(), 30).indices.tolist():
        raise RuntimeError("The two forms chose different sensors, so their times do not compare.")
    slow = seconds(lambda: printed.greedy(problem(), 30), 1)
    yield Measurement(
        "Speed-up over Algorithm 1 as printed, with 1,000 candidates, 500 targets and 30 sensors",
        slow / seconds(lambda: field.greedy(problem(), 30)),
        "×",
    )


def sdp_in_modes(problem: FieldProblem, n_sensors: int) -> float:
    """The white-noise SDP, restated in modes: as printed, it gives no usable answer in the room."""
    modes = find_modes(problem)
    (N, n), m = modes.Phi.shape, len(modes.H)
    w, Z = cp.Variable(N), cp.Variable((m, m), symmetric=True)
    precision = np.eye(n) + modes.Phi.T @ cp.diag(w) @ modes.Phi
    schur = cp.bmat([[Z, modes.H], [modes.H.T, precision]]) >> 0
    program = cp.Problem(cp.Minimize(cp.trace(Z)), [schur, *Polytope(N, n_sensors).conditions(w)])
    return modes.unseen + solve(program, solver="SCS", eps=1e-4)


def relaxation_against_sdp() -> Iterator[Measurement]:
    optima = []
    slow = seconds(lambda: optima.append(sdp_in_modes(room_problem(), 12)), 1)
    fast = seconds(lambda: optima.append(field.relax(room_problem(), 12, tolerance=1e-4).value))
    if np.ptp(optima) > 1e-3 * min(optima):
        raise RuntimeError(f"The optima {optima} differ, so the times do not compare.")
    yield Measurement(
        "Speed-up of the smooth relaxation over a well-conditioned SDP in SCS, both to a "
        "tolerance of 0.0001, with 80 candidates, 81 targets and 12 sensors",
        slow / fast,
        "×",
        at_least=10,
    )


def certified() -> Iterator[Measurement]:
    yield Measurement(
        "Greedy field placement with its bound: 4,000 candidates, 1,000 targets and 30 sensors",
        seconds(lambda: field.greedy(scattered(4000, 1000, 0.5), 30, certify=True), 1),
        "s",
    )
    training, _ = load_sst().split()
    factor = (training - training.mean(axis=0)).T / np.sqrt(len(training) - 1)
    yield Measurement(
        "The same from 36 snapshots: 2,948 sites, all of them targets, and 30 sensors",
        seconds(lambda: field.greedy(FieldProblem.from_factor(factor, 0.01), 30, certify=True)),
        "s",
    )


BENCHMARKS = [large_greedy, greedy_against_printed, relaxation_against_sdp, certified]
