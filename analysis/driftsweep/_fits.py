"""The O(1/V) and O(V) laws: fits to the settled rows, and whether the data follow them."""

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from ._blocks import largest
from ._errors import BadInputError
from ._estimates import estimate
from ._results import dataset
from ._statistics import gap, mean_interval
from ._verdicts import unsettled

Interval = Callable[[xr.DataArray], xr.Dataset]  # of the mean over seeds
# How far a law's coefficient may move from the lowest third of the values of V to the highest.
MOST_CHANGE = 0.2
MOST_SCATTER = 0.1  # of gap x V about its mean, as with max-weight's sawtooth


def fitted_rows(results: xr.Dataset, least_v: float | None) -> tuple[xr.Dataset, xr.DataArray]:
    """Those with large V, and V again but NaN where a row is unsettled."""
    positive = np.sort(results.V.values[results.V.values > 0])
    if least_v is None and positive.size:
        least_v = min(positive[-1] / 2, positive[-3:][0])
    large = results.sel(V=positive[positive >= (least_v or 0)])
    if large.sizes["V"] < 2:
        raise BadInputError("a fit needs at least two values of V above 0")
    v = large.V.where(~unsettled(large))
    return large, v.where(v.count("V") >= 2)


def _total(values: xr.DataArray, v: xr.DataArray) -> xr.DataArray:
    """Over the rows that have a V. A stopped instance among them makes it NaN."""
    return values.where(v.notnull(), 0).sum("V", skipna=False).where(v.count("V") > 0)


def _mean(values: xr.DataArray, v: xr.DataArray) -> xr.DataArray:
    return _total(values, v) / v.count("V")


def _slope(values: xr.DataArray, v: xr.DataArray) -> xr.DataArray:
    centred = v - _mean(v, v)
    return _total(values * centred, v) / _total(centred**2, v)


def fits_by_seed(large: xr.Dataset, v: xr.DataArray) -> dict[str, xr.DataArray]:
    slope = _slope(large.backlog, v)
    return {
        "gap_coefficient": _total(gap(large) / v, v) / _total(v**-2.0, v),
        "backlog_slope": slope,
        "backlog_intercept": _mean(large.backlog, v) - slope * _mean(v, v),
    }


def _ends(v: xr.DataArray, share: float) -> tuple[xr.DataArray, xr.DataArray]:
    """The lowest and the highest share of the values. Two cannot show whether a law holds."""
    v = v.where(v.count("V") >= 3)
    place = (v.notnull().cumsum("V") - 1) / (v.count("V") - 1)
    return v.where(place <= share), v.where(place >= 1 - share)


def _course(first: xr.DataArray, last: xr.DataArray, interval: Interval) -> xr.Dataset:
    """A coefficient's `first` and `last` values, and a word for its `course` between them."""
    start, end, change = interval(first), interval(last), interval(last - first)
    is_large = abs(change.estimate) > MOST_CHANGE * np.maximum(start.estimate, end.estimate)
    course = xr.where((start.low > 0) & (end.low > 0) & ~is_large, "steady", "unclear")
    course = xr.where(is_large & (start.low > 0) & (change.high < 0), "falling", course)
    course = xr.where(is_large & (end.low > 0) & (change.low > 0), "rising", course)
    return dataset({"first": start.estimate, "last": end.estimate, "course": course})


def gap_course(large: xr.Dataset, v: xr.DataArray, interval: Interval) -> xr.Dataset:
    """Of gap x V, which the law holds steady."""
    first, last = (_mean(gap(large) * v, own) for own in _ends(v, 1 / 3))
    found = _course(first, last, interval)
    rows = interval((gap(large) * v).where(v.notnull()))
    beyond_noise = (
        abs(rows.estimate - rows.estimate.mean("V")) - (rows.high - rows.estimate)
    ).clip(min=0)
    scatter = (beyond_noise**2).mean("V") ** 0.5 / rows.estimate.mean("V")
    is_even = (found.course != "steady") | ~(scatter > MOST_SCATTER)
    uneven = {
        "first": -largest(-rows.estimate, "V"),
        "last": largest(rows.estimate, "V"),
        "course": "uneven",
    }
    return found.assign({name: found[name].where(is_even, own) for name, own in uneven.items()})


def backlog_course(large: xr.Dataset, v: xr.DataArray, interval: Interval) -> xr.Dataset:
    """Of the backlog's slope."""
    first, last = (_slope(large.backlog, own) for own in _ends(v, 1 / 2))
    return _course(first, last, interval)


def fit_scaling(results: xr.Dataset, least_v: float | None = None) -> xr.Dataset:
    """Least-squares fits of gap = gap_coefficient / V and of backlog = intercept + slope x V.

    Each has its 95% interval over seeds, as NAME_low and NAME_high. The laws hold for large V, so
    the fits start from `least_v`: by default, half the largest V, or lower where that leaves fewer
    than three values. They pass over unsettled rows. `gap_follows_law` and `backlog_follows_law`
    say whether the data bear each fit out.
    """
    large, v = fitted_rows(results, least_v)
    fits: dict[str, xr.DataArray] = {}
    for name, values in fits_by_seed(large, v).items():
        own = mean_interval(values)
        fits |= {name: own.estimate, f"{name}_low": own.low, f"{name}_high": own.high}
    for name, course_of in ("gap", gap_course), ("backlog", backlog_course):
        fits[f"{name}_follows_law"] = (
            course_of(large, v, partial(estimate, large)).course == "steady"
        )
    return dataset(fits, attrs={"least_v": float(large.V.min())})
