"""Mutual information: greedy search against one matrix inverse, and nodes of branch and bound."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.speed import Measurement, peak_megabytes, seconds
from osp_teach import Placement, search
from osp_teach.arrays import Matrix
from osp_teach.datasets import load_intel_lab, load_sst
from osp_teach.information import WeightedMI, branch_and_bound, greedy, lazy_greedy
from osp_teach.kernels import SquaredExponential

K = 50


def covariance(N: int) -> Matrix:
    """Sites scattered over a square, about four to a squared length scale."""
    positions = np.random.default_rng(0).uniform(0, np.sqrt(N), (N, 2))
    return SquaredExponential(2.0)(positions) + 0.1 * np.eye(N)


def place(Sigma: Matrix, lazy: bool = False) -> Placement:
    return (lazy_greedy if lazy else greedy)(WeightedMI([Sigma], [1.0]), K)


def greedy_search() -> Iterator[Measurement]:
    Sigma = covariance(2000)
    inverse, ours = seconds(lambda: np.linalg.inv(Sigma)), seconds(lambda: place(Sigma))
    size = "50 of 2,000 sites"
    for name, spent in ("Greedy", ours), ("Lazy greedy", seconds(lambda: place(Sigma, lazy=True))):
        what = f"{name} for {size}, set-up included: time over one numpy.linalg.inv"
        yield Measurement(what, spent / inverse, "×", at_most=1.5)

    F = WeightedMI([Sigma], [1.0])
    plain, lazy = greedy(F, K), lazy_greedy(F, K)
    saved = plain.evaluations / lazy.evaluations
    yield Measurement(f"Gains evaluated for {size}: plain over lazy greedy", saved, "×")
    small = seconds(lambda: search.greedy(search.scorer(F), 2000, K), repeats=1)
    what = f"Greedy for {size}: speed-up over recomputing two k × k determinants for each gain"
    yield Measurement(what, small / ours, "×")
    large = seconds(lambda: np.linalg.slogdet(Sigma[K:, K:])) * lazy.evaluations
    what = (
        f"Greedy for {size}: speed-up over lazy greedy that recomputes the determinant of the "
        "other sites (one evaluation timed, times their number)"
    )
    yield Measurement(what, large / ours, "×")
    yield Measurement(
        f"Greedy for {size}: peak memory", peak_megabytes(partial(place, Sigma)), "MB"
    )


def beside_apricot() -> Iterator[Measurement]:
    from apricot import CustomSelection

    Sigma, sites = covariance(2000), np.arange(2000.0)[:, None]

    def peer() -> list[int]:
        F = WeightedMI([Sigma], [1.0])
        selector = CustomSelection(K, lambda rows: F(rows[:, 0].astype(int)), optimizer="lazy")
        return list(selector.fit(sites).ranking)

    if peer() != list(np.asarray(place(Sigma).indices)):
        raise RuntimeError("apricot picks other sites, so the times cannot be compared.")
    what = "Greedy for 50 of 2,000 sites: speed-up over apricot's lazy greedy on our objective"
    yield Measurement(what, seconds(peer) / seconds(lambda: place(Sigma)), "×")


def growth() -> Iterator[Measurement]:
    small, large = (seconds(partial(place, covariance(N)), repeats=2) for N in (400, 4000))
    yield Measurement("Greedy for 50 sensors: time at 4,000 sites over 400", large / small, "×")
    sst = load_sst()

    def whole() -> Placement:
        F = WeightedMI.from_snapshots(sst.split()[0], sst.positions)
        return greedy(F, K, certify=True)

    what = "From 36 snapshots of 2,948 ocean cells to 50 sensors with a bound"
    yield Measurement(f"{what}: processor time", seconds(whole, repeats=1), "s")
    yield Measurement(f"{what}: peak memory", peak_megabytes(whole), "MB")


def proven_optimum() -> Iterator[Measurement]:
    try:
        lab = load_intel_lab().complete(50)
    except FileNotFoundError as missing:
        print(f"information: branch and bound is not measured. {missing}")
        return
    F = WeightedMI.from_snapshots(lab.snapshots[:30], lab.positions, n_modes=12)
    what = f"Proving the best 18 of {F.n_candidates} Intel Lab motes, with 12 modes"
    times = {}
    for bound in ("overlap", "marginal"):
        prove = partial(branch_and_bound, F, 18, bound=bound, node_limit=10**7)
        times[bound] = seconds(prove, repeats=1)
        yield Measurement(f"{what}: {bound} bound", prove().nodes, "nodes", at_most=100_000)
    yield Measurement(f"{what}: processor time, overlap bound", times["overlap"], "s")
    ratio = times["marginal"] / times["overlap"]
    yield Measurement(f"{what}: speed-up of the overlap bound over the marginal", ratio, "×")
    for bound in ("overlap", "marginal", "paper"):
        nodes = branch_and_bound(F, 4, bound=bound, node_limit=10**7).nodes
        yield Measurement(f"The same search for 4 motes: {bound} bound", nodes, "nodes")


BENCHMARKS = [greedy_search, beside_apricot, growth, proven_optimum]
