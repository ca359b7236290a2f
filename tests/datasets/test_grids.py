import io
import sys

import numpy as np
import pytest
import xarray as xr

from osp_teach.datasets import read_readings

LAT, LON = np.array([-1.5, 2.0]), np.array([170.0, 180.0, 190.0])
FIELD = np.arange(24.0).reshape(4, 2, 3)
FIELD[:, 0, 1] = np.nan  # an island
SEA = FIELD.reshape(4, 6)[:, [0, 2, 3, 4, 5]]
NAMES = ("1.5S_170E", "1.5S_190E", "2N_170E", "2N_180E", "2N_190E")


def assert_is_the_sea(readings):
    order = readings.indices(NAMES)
    assert len(readings.names) == 5 and readings.geographic
    np.testing.assert_array_equal(readings.snapshots[:, order], SEA)
    np.testing.assert_array_equal(readings.coordinates[order[1]], [190, -1.5])
    assert "1 cell" in readings.notes[-1]


def test_a_bare_array_has_numbered_sites(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(SEA.astype(">i4")))
    readings = read_readings(tmp_path / "a.npy", missing=["2"])
    assert readings.names == tuple("01234") and readings.positions is None
    np.testing.assert_array_equal(readings.snapshots, np.where(SEA == 2, np.nan, SEA))


def test_a_bare_grid_has_rows_and_columns(tmp_path):
    np.save(tmp_path / "a.npy", FIELD)
    readings = read_readings(tmp_path / "a.npy")
    assert readings.names[:3] == ("0_0", "0_2", "1_0")
    assert readings.positions[:3].tolist() == [[0, 0], [2, 0], [0, 1]]


@pytest.mark.parametrize("field", [FIELD, FIELD.swapaxes(1, 2)], ids=["lat-lon", "lon-lat"])
def test_an_archive_with_axes(tmp_path, field):
    np.savez_compressed(tmp_path / "a.npz", sst=field, Latitude=LAT, lons=LON, month=np.arange(4))
    assert_is_the_sea(read_readings(tmp_path / "a.npz"))


def test_an_archive_with_names_and_two_fields(tmp_path):
    points = np.arange(10.0).reshape(5, 2)
    np.savez(tmp_path / "a.npz", heat=SEA, damp=-SEA, names=list("abcde"), positions=points)
    with pytest.raises(ValueError, match="--variable: heat, damp"):
        read_readings(tmp_path / "a.npz")
    readings = read_readings(tmp_path / "a.npz", variable="damp")
    assert readings.names == tuple("abcde")
    np.testing.assert_array_equal(readings.snapshots, -SEA)
    np.testing.assert_array_equal(readings.positions, points)


def saved(save, *arrays, **named):
    save(buffer := io.BytesIO(), *arrays, **named)
    return buffer.getvalue()


HUGE = {"shape": (10**6, 10**6), "fortran_order": False, "descr": "<f8"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a NumPy file"),
        (saved(np.save, np.array([[{}]])), "unsafe"),
        (saved(np.save, np.arange(5)), r"shape \(5,\)"),
        (saved(np.save, SEA * 1j), "complex"),
        (saved(np.save, SEA)[:-9], "damaged"),
        (saved(np.savez, a=SEA.T, names=list("abcde")), "time must be the first axis"),
        (saved(np.savez, a=SEA, names=list("abcdA")), "same name"),
        (saved(np.lib.format.write_array_header_1_0, HUGE), "limit is 100,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays_are_refused(tmp_path, content, message):
    (tmp_path / "a.npy").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_readings(tmp_path / "a.npy")


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
def test_netcdf_in_any_axis_order_with_packing_and_bounds(tmp_path):
    days = ("day", np.arange(4), {"units": "days since 2000-01-01", "calendar": "360_day"})
    sst = xr.DataArray(FIELD, {"day": days, "lat": LAT, "lon": LON}, ["day", "lat", "lon"])
    sst = sst.expand_dims(depth=[0.0]).transpose("lon", "depth", "day", "lat")[:, :, ::-1]
    data = xr.Dataset({"sst": sst, "day_bnds": (("day", "nv"), np.zeros((4, 2)))})
    data.day.attrs["bounds"] = "day_bnds"
    packing = {"dtype": "int16", "scale_factor": 0.5, "_FillValue": -32768}
    data.to_netcdf(tmp_path / "a.nc", encoding={"sst": packing})
    assert_is_the_sea(read_readings(tmp_path / "a.nc"))


def test_netcdf_of_named_stations(tmp_path):
    coordinates = {"station": list("abcde"), "x": ("station", range(5)), "y": ("station", [7] * 5)}
    xr.Dataset({"heat": (("station", "time"), SEA.T)}, coordinates).to_netcdf(tmp_path / "a.nc")
    readings = read_readings(tmp_path / "a.nc")
    assert readings.names == tuple("abcde") and readings.positions[3].tolist() == [3, 7]
    np.testing.assert_array_equal(readings.snapshots, SEA)


def test_netcdf_failures_name_their_cause(tmp_path, monkeypatch):
    xr.Dataset({"map": (("lat", "lon"), FIELD[0])}).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(ValueError, match="no dimension called time"):
        read_readings(tmp_path / "a.nc")
    (tmp_path / "b.nc").write_text("time,a,b")
    with pytest.raises(ValueError, match="not NetCDF"):
        read_readings(tmp_path / "b.nc")
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ValueError, match=r"osp-teach\[netcdf\]"):
        read_readings(tmp_path / "a.nc")
