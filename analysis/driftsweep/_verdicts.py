"""Whether a row's means are long-run ones. host/sweep/settling.c has the same rule."""

from functools import partial

import numpy as np
import xarray as xr
from scipy import special

from ._blocks import over_seeds
from ._kinds import kind_of

VERDICTS = ("settled", "starting", "growing")
SETTLED, STARTING, GROWING = range(3)
PART_PERCENTS = (1, 4, 16, 50, 75, 100)
SHARES = np.array(PART_PERCENTS)[:, None, None] / 100
DROPPED_PARTS, LATE_STRETCHES, FEWEST_SEEDS_FOR_SPREAD = 4, 3, 4
FALSE_ALARMS, SMALL_SHIFT, WANDERING, DRIFTING = 0.001, 0.3, 0.25, 0.7
# A report keeps the verdicts under this name, so that each figure need not find them again.
REMEMBERED = "row.verdict"


def stretch_means(parts: np.ndarray) -> np.ndarray:
    """From the end of each part to the end of the next."""
    means: np.ndarray = np.diff(SHARES * parts, axis=0, prepend=0) / np.diff(
        SHARES, axis=0, prepend=0
    )
    return means


def _mean(values: np.ndarray) -> np.ndarray:
    """Over the seeds that have one."""
    mean: np.ndarray = np.nansum(values, -1) / np.isfinite(values).sum(-1)
    return mean


def _error(values: np.ndarray) -> np.ndarray:
    count = np.isfinite(values).sum(-1)
    error: np.ndarray = (_mean((values - _mean(values)[..., None]) ** 2) / (count - 1)) ** 0.5
    return error


def _quantile(freedom: np.ndarray, confidence: float) -> np.ndarray:
    distinct, places = np.unique(freedom, return_inverse=True)
    quantiles: np.ndarray = special.stdtrit(distinct, (1 + confidence) / 2)[places]
    return quantiles.reshape(freedom.shape)


def _keeps_growing(parts: np.ndarray, drift: np.ndarray) -> np.ndarray:
    early, middle, last = np.where(drift < 0, -1, 1) * stretch_means(parts)[-LATE_STRETCHES:]
    is_steady = (abs(drift) > 0.9) & (last > abs(middle)) & (last - middle > 0.4 * (middle - early))
    runs_away = (abs(drift) > 0.3) & (last > 20 * abs(early)) & (last > 1.5 * abs(middle))
    return np.where(np.isfinite(last), is_steady | runs_away, drift > 0.95)


def _late_variance(parts: np.ndarray) -> np.ndarray:
    late = stretch_means(parts)[-LATE_STRETCHES:]
    lengths = np.diff(SHARES, axis=0)[-LATE_STRETCHES:]
    mean = (lengths * late).sum(0) / lengths.sum()
    variance: np.ndarray = (lengths * (late - mean) ** 2).sum(0) / (LATE_STRETCHES - 1)
    return variance


def _shift_matters(parts: np.ndarray, record_count: int) -> np.ndarray:
    whole, dropped = parts[-1], parts[:DROPPED_PARTS]
    odds = (SHARES / (1 - SHARES))[:DROPPED_PARTS]
    shifts = (whole - dropped) * odds
    count = np.isfinite(whole).sum(-1)
    scale = np.maximum(abs(_mean(whole)), abs(_mean(dropped)))
    has_spread = _error(whole) > 1e-12 * scale
    is_by_seeds = has_spread & (count >= FEWEST_SEEDS_FOR_SPREAD)
    freedom = np.where(is_by_seeds, count - 1, (LATE_STRETCHES - 1) * count)
    error = np.where(is_by_seeds, _error(whole), (_mean(_late_variance(parts)) / count) ** 0.5)
    shift_error = np.where(is_by_seeds, _error(shifts), error * odds[..., 0] ** 0.5)
    shift = abs(_mean(shifts))
    matters: np.ndarray = (
        (shift > np.where(has_spread, 1e-9, 0.01) * scale)
        & (shift > SMALL_SHIFT * _quantile(freedom, 0.95) * error)
        & (shift > _quantile(freedom, 1 - FALSE_ALARMS / record_count) * shift_error)
    )
    return np.asarray(matters.any(0))


def _judge_record(block: np.ndarray, record_count: int) -> np.ndarray:
    """Takes a record's parts and then its drift, by [row, seed]."""
    has_parts = np.isfinite(block[:-1]).all(0)
    parts, drift = np.where(has_parts, block[:-1], np.nan), block[-1]
    wanders = _mean(drift**2) ** 0.5 > np.where(has_parts.any(-1), WANDERING, DRIFTING)
    is_starting = wanders | _shift_matters(parts, record_count)
    return np.where(_keeps_growing(parts, drift).any(-1), GROWING, is_starting * STARTING)[:, None]


def _has_drift(results: xr.Dataset, name: str) -> bool:
    """A record may have such a name too."""
    drift = f"{name}_drift"
    return drift in results.data_vars and str(
        results[drift].attrs.get("long_name", "correlation")
    ).startswith("correlation")


def is_cumulative(results: xr.Dataset, name: str) -> bool:
    return name in results.data_vars and "cumulative" in results[name].attrs


def _sources(results: xr.Dataset, name: str) -> list[xr.DataArray]:
    """Its parts and its drift, with NaN for those that the results lack; or nothing."""
    parts = [f"{name}.first{percent}" for percent in PART_PERCENTS]
    names = [*parts, f"{name}_drift" if _has_drift(results, name) else None]
    found = [results[own] if own in results.data_vars else None for own in names]
    one = next((own for own in found if own is not None), None)
    if one is None or is_cumulative(results, name):
        return []
    return [
        one.copy(data=np.broadcast_to(np.nan, one.shape)) if own is None else own for own in found
    ]


def verdict_numbers(results: xr.Dataset) -> xr.DataArray:
    if REMEMBERED in results:
        return results[REMEMBERED]
    records = [own for name in results.data_vars if (own := _sources(results, str(name)))]
    worst = kind_of(results).is_filling(results) * STARTING
    for sources in records:
        (found,) = over_seeds(partial(_judge_record, record_count=len(records)), sources)
        worst = xr.apply_ufunc(np.maximum, found, worst)
    return worst


def verdict(results: xr.Dataset) -> xr.DataArray:
    """Calls each row "settled", "starting" or "growing", by the rule that `show` follows."""
    numbers = verdict_numbers(results)
    return numbers.copy(data=np.array(VERDICTS)[numbers.values]).rename("verdict")


def unsettled(results: xr.Dataset) -> xr.DataArray:
    """True for each row whose means are not long-run ones. `verdict` says why."""
    return (verdict_numbers(results) != SETTLED).rename("unsettled")
