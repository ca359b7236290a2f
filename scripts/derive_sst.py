"""Derive osp_teach/datasets/pacific_sst.npz from the Met Office's OSTIA sample.

Needs ``pip install iris-sample-data==2.5.2 xarray netCDF4``.
"""

from pathlib import Path

import iris_sample_data
import numpy as np
import xarray as xr

TARGET = Path(__file__).resolve().parent.parent / "osp_teach" / "datasets" / "pacific_sst.npz"
WEST, EAST = 140, 280  # degrees east
FREEZING = 273.15  # kelvin


def main() -> None:
    with xr.open_dataset(Path(iris_sample_data.path) / "ostia_monthly.nc") as source:
        pacific = source.surface_temperature.sel(longitude=slice(WEST, EAST)).load()
    ocean = pacific.notnull().all("time").to_numpy()
    celsius = pacific.to_numpy()[:, ocean].astype(float) - FREEZING
    np.savez_compressed(
        TARGET,
        millidegrees=np.round(1000 * celsius).astype(np.uint16),
        ocean=ocean,
        longitude=pacific.longitude.to_numpy(),
        latitude=pacific.latitude.to_numpy(),
        month=pacific.time.to_numpy().astype("datetime64[M]"),
    )


if __name__ == "__main__":
    main()
