"""Maps of the bundled sea-surface temperatures."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from osp_teach.arrays import Sites
from osp_teach.datasets.sst import SeaSurface
from osp_teach.display.theme import figure, mark_sensors

LAND = "#b8b2a7"


def ocean_map(
    ax: Axes,
    sst: SeaSurface,
    values: ArrayLike,
    label: str | None = None,
    *,
    sensors: Sites = (),
    numbered: bool = False,
    signed: bool = False,
    **options: Any,
) -> QuadMesh:
    """Colour each site by ``values`` (sites,), with a colour bar if there is a ``label``.

    ``signed`` centres a blue-to-red scale on zero. Latitude is stretched to fill the axes.
    """
    grid = sst.to_grid(values)
    if signed:
        limit = options.pop("vmax", np.nanmax(np.abs(grid)))
        options = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit} | options
    mesh = ax.pcolormesh(sst.longitude, sst.latitude, grid, **options)
    ax.set(facecolor=LAND, ylabel="latitude (°N)")
    cell = ax.get_subplotspec()
    if cell is None or cell.is_last_row():
        ax.set_xlabel("longitude (°E)")
    if label is not None:
        ax.figure.colorbar(mesh, ax=ax, label=label, pad=0.02, aspect=10)
    if len(sensors):
        mark_sensors(ax, sst.positions[list(sensors)], numbered=numbered)
    return mesh


def anomaly_maps(
    sst: SeaSurface,
    truth: ArrayLike,
    estimate: ArrayLike,
    titles: tuple[str, str],
    sensors: Sites = (),
) -> Figure:
    """A field's departure from its mean, above an ``estimate`` of it on the same scale."""
    fig, (top, bottom) = figure(2, 1, height=3.9, sharex=True)
    ocean_map(top, sst, truth, signed=True, vmax=5)
    mesh = ocean_map(bottom, sst, estimate, signed=True, vmax=5, sensors=sensors)
    fig.colorbar(mesh, ax=[top, bottom], label="departure from the mean (°C)", pad=0.02)
    top.set_title(titles[0])
    bottom.set_title(titles[1])
    return fig
