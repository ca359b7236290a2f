"""Remove what a sensor cannot have measured, and say what was removed."""

from dataclasses import replace
from warnings import catch_warnings

import numpy as np

from osp_teach.arrays import Mask, Matrix
from osp_teach.datasets.readings import Readings
from osp_teach.datasets.sources import counted, some

FILL_VALUES = (-99999, -9999, -999.9, -999, -99.99, -99.9, -99, 999, 999.9, 9999, 99999, -32768)
HUGE = 1e20  # NetCDF and many models mark a gap with a number at least this large
FAR = 8.0  # times a site's usual departure from the others
FEWEST_TO_JUDGE = 12  # times; fewer say too little about what is usual


def clean(readings: Readings, *, valid_range: tuple[float, float] | None = None) -> Readings:
    """Turn false readings into gaps, and leave out empty times and dead or stuck sites.

    A reading is false if it lies outside ``valid_range``; without one, see ``false_readings``.
    A site is dead if it has readings at fewer than half of the times. Gaps stay NaN.

    >>> snapshots = np.array([[1.0, 5.0, np.nan], [2.0, 7.0, np.nan], [3.0, -99.0, np.nan]])
    >>> clean(Readings(snapshots, ("a", "b", "c")))
    Readings at 2 sites and 3 times
      Removed 1 false reading: -99 at b. To set the limits yourself, give --valid-range.
      Left out 1 site with readings at fewer than half of the times: c.
      1 gap (16.7% of the values): filled in for training, and never scored.
    """
    X = readings.snapshots
    if valid_range is None:
        false = false_readings(X)
    elif valid_range[0] < valid_range[1]:
        false = (valid_range[0] > X) | (valid_range[1] < X)
    else:
        raise ValueError(f"valid_range must be a low and then a high limit, not {valid_range}.")
    if false.any():
        readings = readings.noting(_false_note(readings, false, valid_range is None))
    readings = _without_empty_times(replace(readings, snapshots=np.where(false, np.nan, X)))
    X = readings.snapshots
    dead = np.isfinite(X).sum(axis=0) < max(len(X) / 2, 1)
    readings = _leave_out(readings, dead, "readings at fewer than half of the times")
    if len(X := readings.snapshots) > 1:
        stuck = np.nanmax(X, axis=0) == np.nanmin(X, axis=0)
        readings = _leave_out(readings, stuck, "a reading that never changes")
    if len(readings.names) < 2:
        raise ValueError(
            f"Fewer than two sites have usable readings. {' '.join(readings.notes)} "
            "If the sensors report at different moments, pool them with --interval."
        )
    readings = _without_empty_times(readings)
    if (gaps := np.isnan(readings.snapshots)).any():
        count = f"{counted(gaps.sum(), 'gap')} ({gaps.mean():.1%} of the values)"
        return readings.noting(f"{count}: filled in for training, and never scored.")
    return readings


def false_readings(snapshots: Matrix) -> Mask:
    """Which of ``snapshots`` (times, sites) are codes for a gap, or wild values.

    A wild value is outside the usual range of every site and far from its own, while the other
    sites do not move with it.

    >>> X = np.sin(np.arange(20.0)[:, None] + np.arange(4))
    >>> X[7, 2] = -38.4
    >>> np.argwhere(false_readings(X)).tolist()
    [[7, 2]]
    """
    codes = _fill_values(snapshots)
    if len(snapshots) < FEWEST_TO_JUDGE or not snapshots.size:
        return codes
    X = np.where(codes, np.nan, snapshots)
    with catch_warnings(action="ignore", category=RuntimeWarning):  # about empty rows and columns
        low, middle, high = _quantiles(X, [0.1, 0.5, 0.9])
        anomalies = X - middle
        departures = np.abs(anomalies - _quantiles(anomalies.T, [0.5]).T)
        usual = _quantiles(departures, [0.9])[0]
        usual = np.maximum(usual, np.nanmedian(usual))
        nowhere_usual = (np.nanmin(low) > X) | (np.nanmax(high) < X)
    unusual = nowhere_usual & (np.abs(X - (low + high) / 2) > 1.5 * (high - low))
    return codes | (unusual & (departures > FAR * usual) & (high > low))


def _quantiles(X: Matrix, shares: list[float]) -> Matrix:
    """Quantiles (shares, columns) that ignore NaN; np.nanquantile loops over the columns."""
    last = np.maximum(np.isfinite(X).sum(axis=0) - 1, 0)
    places, ordered = np.outer(shares, last), np.sort(X, axis=0)
    sides = (np.take_along_axis(ordered, f(places).astype(int), 0) for f in (np.floor, np.ceil))
    return np.mean(list(sides), axis=0)


def _fill_values(X: Matrix) -> Mask:
    """The customary codes for a gap, where they lie well outside all other readings."""
    huge = np.abs(X) >= HUGE
    suspect = np.isin(X.round(2), FILL_VALUES) & ~huge
    others = X[np.isfinite(X) & ~suspect & ~huge]
    if not suspect.any() or not others.size:
        return huge
    low, high = np.quantile(others, [0.001, 0.999])
    return huge | (suspect & (np.abs(X - (low + high) / 2) > 1.5 * (high - low)))


def _false_note(readings: Readings, false: Mask, automatic: bool) -> str:
    cases = [
        f"{readings.snapshots[t, j]:g} at {readings.names[j]}" for t, j in np.argwhere(false)[:3]
    ]
    examples = ", ".join(dict.fromkeys(cases)) + (", …" if false.sum() > 3 else "")
    advice = " To set the limits yourself, give --valid-range." * automatic
    return f"Removed {counted(false.sum(), 'false reading')}: {examples}.{advice}"


def _without_empty_times(readings: Readings) -> Readings:
    if not (empty := np.isnan(readings.snapshots).all(axis=1)).any():
        return readings
    note = f"Left out {counted(empty.sum(), 'time')} with no readings."
    return replace(readings, snapshots=readings.snapshots[~empty]).noting(note)


def _leave_out(readings: Readings, sites: Mask, reason: str) -> Readings:
    if not sites.any():
        return readings
    names = [readings.names[j] for j in np.flatnonzero(sites)]
    note = f"Left out {counted(len(names), 'site')} with {reason}: {some(names)}."
    return readings.without(sites, reason).noting(note)
