"""Camera coverage: the boundary integral beside the paper's sweep, and the searches."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import shapely

from benchmarks.speed import Measurement, peak_megabytes, seconds
from osp_teach import coverage
from osp_teach.coverage import Camera, Scene, examples, levelset
from osp_teach.coverage.plane import to_points
from osp_teach.coverage.problem import Problem

SEEDS = range(3)


def gradients() -> Iterator[Measurement]:
    for name, example in (("square", examples.square(0.5)), ("yard", examples.obstacles())):
        problem = Problem(*example)
        layout = problem.random_layout(np.random.default_rng(0))
        z, v = problem.poses(layout)
        placement, h = (example.cameras, to_points(z), v), 0.005
        tangents, grid = (
            to_points(problem.mounts.tangent(layout.s)),
            levelset.Grid(example.scene, h),
        )
        swept = seconds(partial(levelset.central_differences, grid, *placement, tangents))
        samples = round(example.cameras[0].range / h)
        fine = partial(coverage.coverage_gradient, example.scene, *placement, samples=samples)
        what = f"Gradient of {len(v)} cameras in the {name}: speed-up over the sweep at h = {h}"
        yield Measurement(
            f"{what}, with edges sampled every h", swept / seconds(fine, 30), "×", at_least=100
        )
        coarse = seconds(partial(problem.gradient, layout), 30)
        yield Measurement(
            f"{what}, as the searches sample edges", swept / coarse, "×", at_least=100
        )


def scenes() -> Iterator[Measurement]:
    cases = {
        "the square at p = 0": (examples.square(0), 0.9996),
        "the square at p = 0.5": (examples.square(0.5), 0.854),
        "the yard with obstacles": (examples.obstacles(), 0.97),
        "the alley of width 0.4": (examples.alley(), 1.19),
        "the pentagon": (examples.pentagon(), None),
        "the shop": (examples.shop(), None),
    }
    for name, (example, target) in cases.items():
        yield from _solved(coverage.optimize, name, example, target)
    yield from _solved(coverage.diffuse, "the yard with obstacles", examples.obstacles(), 0.94)
    yield from _solved(coverage.optimize_3d, "the 3-D alley", examples.alley_3d(), 0.51)


def _solved(
    method: Callable, name: str, example: tuple, target: float | None
) -> Iterator[Measurement]:
    (scene, cameras, mounts), values = example, []

    def solve(seed: int) -> None:
        values.append(method(scene, cameras, mounts=mounts, rng=seed).value)

    longest = max(seconds(partial(solve, seed), 1) for seed in SEEDS)
    what = f"{method.__name__}, {len(cameras)} cameras in {name}, worst of {len(SEEDS)} seeds"
    yield Measurement(f"{what}: expected coverage", min(values), "", at_least=target)
    yield Measurement(f"{what}: processor time", longest, "s", at_most=60)


def equal_time() -> Iterator[Measurement]:
    cases = {
        "square": examples.square(0.5),
        "yard": examples.obstacles(),
        "alley": examples.alley(),
    }
    for name, (scene, cameras, mounts) in cases.items():
        ours = partial(coverage.optimize, scene, cameras, mounts=mounts, certify=False)
        papers = partial(coverage.diffuse, scene, cameras, mounts=mounts)
        allowed = seconds(partial(ours, rounds=3, rng=0), 1)
        rounds = int(np.ceil(10 * allowed / seconds(partial(papers, rounds=10, rng=0), 1)))
        ratios = [ours(rounds=3, rng=s).value / papers(rounds=rounds, rng=s).value for s in SEEDS]
        what = f"Coverage of the {name} at p = 0.5 by optimize, as a gain over diffusion"
        yield Measurement(f"{what} given equal time", 100 * (np.mean(ratios) - 1), "%")


def hall(n_pillars: int) -> Scene:
    """A hall of 60 m by 40 m, with square pillars spread evenly over it."""
    steps = np.arange(n_pillars) + 0.5
    x, y = 2 + 55 * steps / n_pillars, 2 + 35 * (steps * 0.618034 % 1)
    return Scene(shapely.box(0, 0, 60, 40), shapely.box(x, y, x + 0.8, y + 0.8))


def growth() -> Iterator[Measurement]:
    camera = Camera(12, np.pi / 2, 0.2)

    def times(n_pillars: int, k: int) -> np.ndarray:
        problem = Problem(hall(n_pillars), [camera] * k)
        layout = problem.random_layout(np.random.default_rng(0))
        search = partial(coverage.optimize, problem.scene, problem.cameras, rng=0)
        return np.array([seconds(partial(problem.gradient, layout), 20), seconds(search, 1)])

    base = times(9, 10)
    for change, size in (("10 to 100 cameras", (9, 100)), ("40 to 400 walls", (99, 10))):
        for what, ratio in zip(("one gradient", "optimize"), times(*size) / base, strict=True):
            yield Measurement(f"Growth in the time of {what} in a hall, from {change}", ratio, "×")
    largest = partial(coverage.optimize, hall(99), [camera] * 100, rounds=1, rng=0)
    yield Measurement(
        "Peak memory of optimize, 100 cameras and 400 walls", peak_megabytes(largest), "MB"
    )


BENCHMARKS = [gradients, scenes, equal_time, growth]
