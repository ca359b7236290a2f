import numpy as np
import pytest
import shapely

from osp_teach.coverage import Camera, Scene


def _random_case(seed, k=4):
    """A concave room with overlapping obstacles, and cameras on walls and in the open."""
    rng = np.random.default_rng(seed)
    rim = rng.uniform(1.2, 2, 9) * np.exp(2j * np.pi * (np.arange(9) + rng.uniform(0, 0.8, 9)) / 9)
    blocks = [rng.uniform(-1, 1, 2) + rng.uniform(-0.4, 0.4, (3, 2)) for _ in range(4)]
    scene = Scene(np.column_stack([rim.real, rim.imag]), blocks)
    trial = rng.uniform(-2, 2, (200, 2))
    positions = trial[shapely.contains_xy(scene.free, trial)][:k]
    on_walls = shapely.line_interpolate_point(
        scene.free.boundary, rng.random(k // 2), normalized=True
    )
    positions[: k // 2] = shapely.get_coordinates(on_walls)
    cameras = [
        Camera(
            rng.uniform(0.5, 2.5), min(rng.uniform(0.3, 7.5), 2 * np.pi), rng.choice([0, 0.2, 0.6])
        )
        for _ in range(k)
    ]
    return scene, cameras, positions, rng.uniform(-7, 7, k)


@pytest.fixture(scope="session")
def random_case():
    return _random_case
