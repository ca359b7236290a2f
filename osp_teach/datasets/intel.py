"""Temperatures from the 54 motes of the Intel Berkeley Research Lab, in spring 2004."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from osp_teach.arrays import Indices, Matrix, Points, as_count
from osp_teach.datasets.download import cache_folder, download
from osp_teach.datasets.intel_formats import read_positions, read_temperatures

CREDIT = (
    "Intel Berkeley Research Lab data, collected by Peter Bodik, Wei Hong, Carlos Guestrin, "
    "Sam Madden, Mark Paskin and Romain Thibaux."
)
ADDRESS = "https://db.csail.mit.edu/labdata/"
CHECKSUMS = {
    "mote_locs.txt": "3865c0263110c24c40e3377690cecaa552e0575cf56cdb9f5f8bd17130b6bf04",
    # As other users of the file report it.
    "data.txt.gz": "d99288c8f406ca6604d359ceaa0d8adfffa79e7095061a1e27dc4399f48c7225",
}
POSITIONS = "mote_locs.txt"
READINGS = ("data.txt.gz", "data.txt", "temperature.csv")  # in order of preference
COMPLETE_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class IntelLab:
    """The median temperature of each mote in each half-hour.

    Attributes
    ----------
    snapshots : (times, sites) array
        In °C, and NaN where a mote sent nothing usable.
    times : (times,) array of datetime64
        The start of each half-hour in which any mote reported.
    motes : (sites,) array
        The numbers that the laboratory gave its motes, which start at 1.
    positions : (sites, 2) array
        In metres.
    source : str
        The name of the file that was read.
    dropped : dict
        How many rows or readings of that file were left out, by reason.
    """

    snapshots: Matrix
    times: NDArray[np.datetime64]
    motes: Indices
    positions: Points
    source: str
    dropped: dict[str, int]
    credit: str = CREDIT

    def complete(self, n_snapshots: int | None = None) -> "IntelLab":
        """A part with no gaps, and nothing filled in: ``n_snapshots`` evenly spread, or all.

        The motes that report least are left out, until all the others report together in a
        quarter of the half-hours, and in at least ``n_snapshots``.

        >>> readings = np.array([[18.0, np.nan], [19.0, np.nan]])
        >>> IntelLab(readings, np.arange(2), np.array([4, 5]), np.eye(2), "", {}).complete().motes
        array([4])
        """
        wanted = 1 if n_snapshots is None else as_count(n_snapshots, "n_snapshots")
        present = np.isfinite(self.snapshots)
        order = np.argsort(-present.sum(axis=0), kind="stable")
        together = np.logical_and.accumulate(present[:, order], axis=1)
        needed = max(wanted, COMPLETE_SHARE * present.sum(axis=0).max())
        n_motes = int(np.sum(together.sum(axis=0) >= needed))
        if not n_motes:
            raise ValueError(f"No mote of {self.source} has n_snapshots={wanted} readings.")
        sites, rows = np.sort(order[:n_motes]), np.flatnonzero(together[:, n_motes - 1])
        if n_snapshots is not None:
            rows = rows[np.linspace(0, len(rows) - 1, wanted).round().astype(int)]
        return replace(
            self,
            snapshots=self.snapshots[np.ix_(rows, sites)],
            times=self.times[rows],
            motes=self.motes[sites],
            positions=self.positions[sites],
        )


def load_intel_lab(folder: str | Path | None = None) -> IntelLab:
    """Read the data from disk. This never downloads: it raises FileNotFoundError instead.

    It looks in ``folder`` if given, and otherwise in ``OSP_TEACH_DATA`` and then the cache, each
    with its subfolder ``intel_lab``. It needs ``mote_locs.txt``, and beside it ``data.txt.gz``,
    ``data.txt`` or the wide table ``temperature.csv``.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "mote_locs.txt").write_text("1 21.5 23")
    ...     _ = Path(folder, "data.txt").write_text("2004-03-01 09:10:00 3 1 19.5 38 45 2.7")
    ...     load_intel_lab(folder).snapshots
    array([[19.5]])
    """
    path = _find(folder)
    places = read_positions(path.with_name(POSITIONS))
    readings, dropped = read_temperatures(path, places)
    rows = {when: i for i, when in enumerate(sorted({when for when, _ in readings}))}
    columns = {mote: j for j, mote in enumerate(sorted(places))}
    snapshots = np.full((len(rows), len(columns)), np.nan)
    for (when, mote), celsius in readings.items():
        snapshots[rows[when], columns[mote]] = celsius
    times = np.array(list(rows), dtype="datetime64[m]")
    positions = np.array([places[mote] for mote in columns])
    return IntelLab(snapshots, times, np.array(list(columns)), positions, path.name, dropped)


def fetch_intel_lab(address: str = ADDRESS, checksums: Mapping[str, str] = CHECKSUMS) -> Path:
    """Download the original files to the cache, unless they are there, and return their folder.

    ``address`` may be that of a mirror; ``checksums`` gives the SHA-256 of each file by name.
    """
    folder = cache_folder() / "intel_lab"
    for name, sha256 in checksums.items():
        download(f"{address.rstrip('/')}/{name}", sha256, folder / name)
    return folder


def _find(folder: str | Path | None) -> Path:
    roots = [os.environ.get("OSP_TEACH_DATA"), cache_folder()] if folder is None else [folder]
    for root in filter(None, roots):
        for place in (Path(root) / "intel_lab", Path(root)):
            for name in READINGS:
                if (place / name).is_file() and (place / POSITIONS).is_file():
                    return place / name
    raise FileNotFoundError(
        f"The Intel Lab data were not found{'' if folder is None else f' in {folder}'}. Run "
        f"`make data` to download them, or put data.txt.gz and {POSITIONS} from {ADDRESS} in a "
        "folder and set OSP_TEACH_DATA to it."
    )
