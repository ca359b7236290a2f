"""The one-dimensional test problem of Ghayem et al."""

import numpy as np

from osp_teach.arrays import Matrix, Points, Vector, as_array, as_positive
from osp_teach.extraction.problem import ExtractionProblem
from osp_teach.kernels import SquaredExponential

# The paper lists nine amplitudes, 0.1 to 0.9, for five terms; these are every other one.
AMPLITUDES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
POWERS = np.array([1, 1, 3, 1, 2])
FREQUENCIES = np.pi * np.arange(25, 30)


def paper_problem(
    gain_deviation: float = 1.0, gain_length: float = 1e-3, input_snr_db: float = 0.8
) -> ExtractionProblem:
    """Section 4.1 of the paper: a rippling gain on [0, 1], in noise that is almost white.

    The input SNR is taken to be that of one sensor, averaged over its position and its gain.

    >>> round(paper_problem().noise_kernel.variance ** 0.5, 3)
    1.186
    """
    variance = as_positive(gain_deviation, "gain_deviation", or_zero=True) ** 2
    length = as_positive(gain_length, "gain_length")
    input_snr = 10 ** (float(as_array(input_snr_db, "input_snr_db", ())) / 10)
    samples, spacing = np.linspace(0, 1, 5001, retstep=True)
    m = _mean(samples[:, None])
    # Between two samples, m strays from their chord by at most max|m″| · spacing² / 8.
    stray = AMPLITUDES @ (POWERS * FREQUENCIES) ** 2 * spacing**2 / 8
    return ExtractionProblem(
        gain_mean=_mean,
        gain_kernel=SquaredExponential(length, variance),
        noise_kernel=SquaredExponential(length / 100, float(np.mean(m**2) + variance) / input_snr),
        white_noise=0.0,
        bounds=np.array([[0.0, 1.0]]),
        gain_gradient=_slope,
        gain_limit=float(np.abs(m).max() + stray),
    )


def _mean(X: Points) -> Vector:
    return np.sin(X * FREQUENCIES) ** POWERS @ AMPLITUDES


def _slope(X: Points) -> Matrix:
    terms = POWERS * FREQUENCIES * np.sin(X * FREQUENCIES) ** (POWERS - 1) * np.cos(X * FREQUENCIES)
    return terms @ AMPLITUDES[:, None]
