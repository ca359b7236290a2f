import numpy as np
import pytest


@pytest.fixture(scope="session")
def positions():
    return np.random.default_rng(0).random((24, 2)) * 10


@pytest.fixture(scope="session")
def snapshots(positions):
    """Three bumps that rise and fall independently, and a little noise: (90, 24)."""
    rng = np.random.default_rng(1)
    bumps = np.exp(-np.sum((positions - [[[2, 2]], [[8, 3]], [[5, 9]]]) ** 2, axis=2) / 8)
    values = 20 + rng.normal(0, 3, (90, 3)) @ bumps + rng.normal(0, 0.1, (90, 24))
    values.flags.writeable = False
    return values
