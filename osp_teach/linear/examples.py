"""The paper's four random examples, and one run of its comparison of methods."""

from collections.abc import Sequence

import numpy as np

from osp_teach import search
from osp_teach.arrays import Indices, Matrix, Seed
from osp_teach.linear.convex import convex_relaxation, sparsense_weights
from osp_teach.linear.frames import frame_sense
from osp_teach.linear.projection import mpme
from osp_teach.linear.pursuit import mnep

# The paper gives SparSenSe's max_mse for example 3 alone. The others get the same value, divided
# by the variance of their entries.
SPARSENSE_MSE = {1: 1.5, 2: 6.0, 3: 1.5, 4: 30.0}


def example(number: int, rng: Seed = None) -> Matrix:
    """A basis of 20 modes: Gaussian (1), of 0s and 1s (2), 1,500 sites (3), or unit rows (4).

    >>> example(3, rng=0).shape
    (1500, 20)
    """
    if number not in SPARSENSE_MSE:
        raise ValueError(f"number must be 1, 2, 3 or 4, not {number!r}.")
    generator = np.random.default_rng(rng)
    if number == 2:
        return generator.integers(0, 2, size=(100, 20)).astype(np.float64)
    Phi = generator.normal(size=(1500 if number == 3 else 100, 20))
    return Phi / np.linalg.norm(Phi, axis=1, keepdims=True) if number == 4 else Phi


def every_method(Phi: Matrix, counts: Sequence[int], max_mse: float) -> dict[str, list[Indices]]:
    """Each method's sites for each number of sensors in ``counts``; ``max_mse`` is SparSenSe's.

    >>> [len(sites) for sites in every_method(example(1, 0)[:, :3], [3, 5], 1.0)["MPME"]]
    [3, 5]
    """
    most = max(counts)
    orders = {
        "MPME": mpme(Phi, most).indices,
        "MNEP": mnep(Phi, most).indices,
        "SparSenSe": search.largest(sparsense_weights(Phi, max_mse), most),
        "FrameSense": frame_sense(Phi, most).indices,
        "FrameSense, normalised": frame_sense(Phi, most, normalize=True).indices,
    }
    # These methods' placements are nested; only the relaxation starts afresh for each count.
    nested = {name: [np.asarray(order)[:k] for k in counts] for name, order in orders.items()}
    return nested | {"relaxation": [np.asarray(convex_relaxation(Phi, k).indices) for k in counts]}
