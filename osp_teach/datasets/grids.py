"""Readings from arrays: NumPy's .npy and .npz, and NetCDF."""

import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from osp_teach.arrays import Matrix, Points, Vector
from osp_teach.datasets.globe import place_names
from osp_teach.datasets.headings import role
from osp_teach.datasets.readings import Readings
from osp_teach.datasets.sources import counted, name_key, require_values, some, tidy

Arrays: TypeAlias = Mapping[str, NDArray[Any]]

AXES = (("longitude", "latitude"), ("x", "y"))


def read_numpy(path: Path, variable: str | None = None) -> Readings:
    """Readings from an array (times, sites) or (times, rows, columns). Nothing is unpickled."""
    try:
        with path.open("rb") as file:
            if not zipfile.is_zipfile(file):
                file.seek(0)
                return _from_array(path, _load(path, file), {})
            with zipfile.ZipFile(file) as archive:
                return _from_archive(path, archive, variable)
    except (zipfile.BadZipFile, EOFError) as error:
        raise ValueError(f"{path.name} is damaged ({error}); save it again.") from None


def _header(path: Path, file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    try:
        is_old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0)(file)
    except ValueError:
        raise ValueError(f"{path.name} is not a NumPy file; write it with np.save.") from None
    file.seek(0)
    return shape, dtype


def _load(path: Path, file: IO[bytes]) -> NDArray[Any]:
    shape, dtype = _header(path, file)
    require_values(path, math.prod(shape) * math.ceil(dtype.itemsize / 8))
    if dtype.hasobject:
        raise ValueError(
            f"{path.name} holds Python objects, which are unsafe to load; "
            "save numbers with astype(float), and names with astype(str)."
        )
    try:
        return npy.read_array(file, allow_pickle=False)
    except ValueError as error:
        raise ValueError(f"{path.name} is damaged ({error}); save it again.") from None


def _from_archive(path: Path, archive: zipfile.ZipFile, variable: str | None) -> Readings:
    members = {name[:-4]: name for name in archive.namelist() if name.endswith(".npy")}
    labels = {name: kind for name in members if (kind := _label_kind(name))}
    shapes = {name: _header(path, archive.open(member))[0] for name, member in members.items()}
    fields = [name for name in members if len(shapes[name]) > 1 and name not in labels]
    chosen = _choose(path, fields, variable)
    found = {kind: _load(path, archive.open(members[name])) for name, kind in labels.items()}
    values = _load(path, archive.open(members[chosen]))
    for east, north in AXES:
        if values.ndim == 3 and all(np.ndim(found.get(kind, 0)) == 1 for kind in (east, north)):
            found[east], found[north] = _mesh(found[east], found[north], values.shape[1:])
    return _from_array(path, values, found)


def _mesh(east: Vector, north: Vector, grid: tuple[int, ...]) -> tuple[Matrix, ...]:
    """Coordinates for every cell. Rows run along ``north``, unless only the reverse fits."""
    return np.meshgrid(east, north, indexing="xy" if (len(north), len(east)) == grid else "ij")


def _label_kind(name: str) -> str | None:
    """What an array that describes the sites holds, judged by its name."""
    if name_key(name) in ("positions", "coordinates"):
        return "positions"
    kind = role(name) or role(name_key(name).removesuffix("s"))
    return kind if kind in ("site", "x", "y", "longitude", "latitude") else None


def _choose(path: Path, fields: list[str], variable: str | None) -> str:
    matches = [name for name in fields if variable is None or name_key(name) == name_key(variable)]
    if not fields:
        raise ValueError(f"{path.name} has no array with an axis of time and an axis of sites.")
    if len(matches) != 1:
        raise ValueError(
            f"Choose one of the arrays in {path.name} with --variable: {some(fields)}."
        )
    return matches[0]


def read_netcdf(path: Path, variable: str | None = None) -> Readings:
    """Readings from a NetCDF variable with a time dimension, in any position."""
    try:
        import xarray
    except ImportError:
        raise ValueError(
            f"Reading {path.name} needs xarray and netCDF4: install osp-teach[netcdf]."
        ) from None
    path.stat()  # a missing file gets the usual message
    try:
        # Only the order of the times matters, so any calendar will do.
        dataset = xarray.open_dataset(path, decode_times=False, decode_coords="all")
    except (ValueError, OSError):
        raise ValueError(f"{path.name} is damaged or not NetCDF, or netCDF4 is missing.") from None
    with dataset:
        fields = [str(name) for name, array in dataset.data_vars.items() if array.ndim > 1]
        array = dataset[_choose(path, [name for name in fields if not _label_kind(name)], variable)]
        require_values(path, array.size)
        time = _time_dimension(path, array)
        array = array.squeeze([d for d in array.dims if d != time and array.sizes[d] == 1])
        array = (array.sortby(time) if time in array.coords else array).transpose(time, ...)
        sites, found = array.isel({time: 0}, drop=True), {}
        for name in map(str, dataset.variables):
            label = dataset[name]
            kind = _label_kind(label.attrs.get("standard_name", "")) or _label_kind(name)
            if kind and label.ndim and set(label.dims) <= set(sites.dims):
                found[kind] = label.variable.set_dims(dict(sites.sizes)).to_numpy()
        return _from_array(path, array.to_numpy(), found)


def _time_dimension(path: Path, array: Any) -> str:
    for name in array.dims:
        marks = array[name].attrs
        is_marked = marks.get("axis") == "T" or " since " in str(marks.get("units"))
        if is_marked or role(name) == "time" or name in ("t", "T"):
            return str(name)
    raise ValueError(f"{path.name} has no dimension called time, only {some([*array.dims])}.")


def _from_array(path: Path, values: NDArray[Any], labels: Arrays) -> Readings:
    if values.ndim < 2 or values.dtype.kind not in "fiu" or not values.size:
        raise ValueError(
            f"{path.name} holds {values.dtype} of shape {values.shape}, but readings are real "
            "numbers of shape (times, sites) or (times, rows, columns)."
        )
    grid, n_sites = values.shape[1:], values[0].size
    snapshots = values.reshape(len(values), n_sites).astype(float)
    snapshots[np.isinf(snapshots)] = np.nan
    for kind, label in labels.items():
        if (len(np.atleast_1d(label)) if kind == "positions" else label.size) != n_sites:
            raise ValueError(
                f"In {path.name}, {kind} has shape {label.shape}, which does not fit sites of "
                f"shape {grid}; time must be the first axis of the readings."
            )
    coordinates, geographic = _coordinates(labels, grid)
    names = _names(path, labels, grid, coordinates if geographic else None)
    note = f"Read an array of shape {values.shape}, with time along its first axis."
    readings = Readings(snapshots, names, coordinates, geographic, notes=(note,))
    if len(grid) > 1 and (land := np.isnan(snapshots).all(axis=0)).any():
        note = f"Left out {counted(land.sum(), 'cell')} with no readings, such as land."
        return readings.without(land, "no readings").noting(note)
    return readings


def _coordinates(labels: Arrays, grid: tuple[int, ...]) -> tuple[Points | None, bool]:
    for pair in AXES:
        if all(kind in labels for kind in pair) and len(grid) <= 2:
            columns = [labels[kind].ravel() for kind in pair]
            return np.column_stack(columns).astype(float), pair[0] == "longitude"
    if "positions" in labels:
        return labels["positions"].reshape(math.prod(grid), -1).astype(float), False
    if len(grid) > 1:  # the last axis runs across a map
        return np.indices(grid, dtype=float).reshape(len(grid), -1)[::-1].T, False
    return None, False


def _names(
    path: Path, labels: Arrays, grid: tuple[int, ...], degrees: Points | None
) -> tuple[str, ...]:
    if "site" in labels:
        given = labels["site"].ravel().tolist()
        names = [
            tidy(n.decode(errors="replace") if isinstance(n, bytes) else str(n)) for n in given
        ]
    elif degrees is not None and len(grid) > 1:
        names = place_names(degrees)
    else:
        names = ["_".join(map(str, cell)) for cell in np.ndindex(grid)]
    if len(set(map(name_key, names))) < len(names):
        raise ValueError(f"Two sites of {path.name} have the same name or place; keep one.")
    return tuple(names)
