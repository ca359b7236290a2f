"""Simulate what the sensors record, and judge what is extracted from it."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach.arrays import Matrix, Seed, Vector, as_array, as_positive
from osp_teach.extraction.problem import ExtractionProblem
from osp_teach.gaussian import sample

# Height, centre and width of the P, Q, R, S and T waves; the last two as fractions of a beat.
WAVES = np.array(
    [
        [0.12, 0.20, 0.030],
        [-0.15, 0.37, 0.012],
        [1.00, 0.40, 0.014],
        [-0.25, 0.44, 0.012],
        [0.30, 0.70, 0.050],
    ]
)


def heartbeat(times: ArrayLike, beats_per_minute: float = 140.0) -> Vector:
    """A cartoon of an electrocardiogram at ``times`` (T,), in seconds, scaled to unit power.

    >>> round(float(np.mean(heartbeat(np.linspace(0, 3, 3000, endpoint=False)) ** 2)), 2)
    1.0
    """
    heights, centres, widths = WAVES.T

    def beat(phases: Vector) -> Vector:
        return np.exp(-(((phases[:, None] - centres) / widths) ** 2) / 2) @ heights

    rate = as_positive(beats_per_minute, "beats_per_minute") / 60
    power = np.mean(beat(np.arange(500) / 500) ** 2)
    return beat(as_array(times, "times", (None,)) * rate % 1) / np.sqrt(power)


def record(
    problem: ExtractionProblem,
    positions: ArrayLike,
    source: ArrayLike,
    *,
    gain: ArrayLike | None = None,
    rng: Seed = None,
) -> Matrix:
    """Readings (T, k) of ``source`` (T,) at ``positions`` (k, d), with fresh noise at each time.

    ``gain`` (k,) is the true gain; without it, one is drawn from the problem's prior.

    >>> from osp_teach.extraction import paper_problem
    >>> record(paper_problem(), [0.2, 0.5], np.ones(100), rng=0).shape
    (100, 2)
    """
    X, s = problem.as_positions(positions), as_array(source, "source", (None,))
    if not len(s):
        raise ValueError("source is empty; give its value at one time or more.")
    generator = np.random.default_rng(rng)
    if gain is None:
        gain = problem.mean(X) + sample(problem.gain_kernel(X), 1, rng=generator)[0]
    noise = sample(problem.noise_covariance(X), len(s), rng=generator)
    return np.outer(s, as_array(gain, "gain", (len(X),))) + noise


def measured_snr(estimate: ArrayLike, source: ArrayLike) -> float:
    """The power of the part of ``estimate`` (T,) along ``source`` (T,), over that of the rest.

    >>> measured_snr([3.0, 1.0], [1.0, 0.0])
    9.0
    """
    s = as_array(source, "source", (None,))
    output = as_array(estimate, "estimate", s.shape)
    if not s.any() or not output.any():
        raise ValueError("source and estimate must each have an entry that is not zero.")
    signal = s * (s @ output) / (s @ s)
    noise = output - signal
    return float(signal @ signal / (noise @ noise)) if noise.any() else np.inf
