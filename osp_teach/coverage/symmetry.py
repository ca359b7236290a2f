"""Copy cameras round a centre and in a mirror, so that few numbers describe many cameras."""

from dataclasses import dataclass

import numpy as np
import shapely

from osp_teach.arrays import Vector, as_array, as_count
from osp_teach.coverage.plane import TURN, Complex, to_complex, to_points
from osp_teach.coverage.scene import Scene


@dataclass(frozen=True)
class Symmetry:
    """``order`` turns about ``centre``, and their images in a line through it at angle ``mirror``.

    >>> Symmetry(centre=(0, 0), order=2).copy_points(np.array([1 + 0j])).real
    array([[ 1.],
           [-1.]])
    """

    centre: tuple[float, float] = (0.0, 0.0)
    order: int = 1
    mirror: float | None = None

    def __post_init__(self) -> None:
        as_array(self.centre, "centre", (2,))
        as_count(self.order, "order")
        if self.mirror is not None:
            as_array(self.mirror, "mirror", ())

    @property
    def n_copies(self) -> int:
        """How many cameras one camera becomes."""
        return self.order * (1 if self.mirror is None else 2)

    def copy_vectors(self, z: Complex) -> Complex:
        """The images (copies, k) of the vectors ``z`` (k,); the first row is ``z``."""
        turns = np.exp(1j * TURN * np.arange(self.order) / self.order)[:, None]
        if self.mirror is None:
            return turns * z
        return np.concatenate([turns * z, turns * np.exp(2j * self.mirror) * z.conj()])

    def copy_points(self, z: Complex) -> Complex:
        """The images (copies, k) of the points ``z`` (k,)."""
        centre = complex(*self.centre)
        return centre + self.copy_vectors(z - centre)

    @property
    def handedness(self) -> Vector:
        """1 for each copy that turns as the original does, and −1 for a mirror image."""
        return np.where(np.arange(self.n_copies) < self.order, 1.0, -1.0)

    def require_of(self, scene: Scene) -> None:
        """Refuse a scene in which some copy of a camera could land inside a wall."""
        allowed = scene.free.buffer(scene.tolerance)
        for vertices in self.copy_points(to_complex(shapely.get_coordinates(scene.free))):
            image = shapely.set_coordinates(np.array([scene.free]), to_points(vertices))
            if not allowed.covers(image).all():
                raise ValueError(f"The scene's walls do not have the symmetry {self}.")
