"""Means, intervals and fits. Each keeps every dimension that it does not mention."""

import numpy as np
import xarray as xr
from scipy import special

from ._blocks import seed_mean
from ._errors import BadInputError
from ._kinds import kind_of
from ._results import dataset, require

DRIFTING = 0.7  # as in the program


def mean_interval(values: xr.DataArray, confidence: float = 0.95) -> xr.Dataset:
    """The mean over seeds and its Student-t interval, as `estimate`, `low` and `high`.

    With one seed there is no interval, and `low` and `high` are NaN.
    """
    if not 0 < confidence < 1:
        raise BadInputError(f"confidence must be between 0 and 1, not {confidence}")
    count = values.sizes.get("seed", 1)
    mean = seed_mean(values)
    if count > 1:
        quantile = float(special.stdtrit(count - 1, (1 + confidence) / 2))
        margin = quantile * (seed_mean((values - mean) ** 2) / (count - 1)) ** 0.5
    else:
        margin = mean * np.nan
    return dataset({"estimate": mean, "low": mean - margin, "high": mean + margin})


def paired_difference(
    values: xr.DataArray,
    first: str = "quadratic",
    second: str = "max-weight",
    confidence: float = 0.95,
) -> xr.Dataset:
    """One policy less another, seed by seed. They share their draws, so the interval is tight."""
    return mean_interval(paired_values(values, first, second), confidence)


def paired_values(values: xr.DataArray, first: str, second: str) -> xr.DataArray:
    if missing := {first, second} - set(np.ravel(values.policy.values)):
        raise BadInputError(
            f"these results have no policy {missing.pop()!r}; name the two to compare"
        )
    return values.sel(policy=first, drop=True) - values.sel(policy=second, drop=True)


def compared_policies(results: xr.Dataset) -> tuple[str, str] | None:
    """The paper's two if the sweep has them, and else its first two."""
    names = [str(name) for name in np.ravel(results.policy.values)]
    if {"quadratic", "max-weight"} <= set(names):
        return "quadratic", "max-weight"
    return (names[0], names[1]) if len(names) > 1 else None


def relative_to(optimum: xr.DataArray, difference: xr.DataArray) -> xr.DataArray:
    """Where the optimum is 0, the difference stands as it is."""
    return difference / abs(optimum).where(optimum != 0, 1)


def gap(results: xr.Dataset, *, relative: bool = False) -> xr.DataArray:
    """Each instance's optimum less its quality. For a linear program, the objective's error."""
    optimum = require(results, "optimum", "record.theory")
    difference = kind_of(results).gap(results, optimum)
    return (relative_to(optimum, difference) if relative else difference).rename("gap")


def fits_by_seed(results: xr.Dataset, least_v: float | None = None) -> xr.Dataset:
    positive = np.sort(results.V.values[results.V.values > 0])
    if least_v is None and positive.size:
        least_v = min(positive[-1] / 2, positive[-3:][0])
    large = results.sel(V=positive[positive >= (least_v or 0)])
    if large.sizes["V"] < 2:
        raise BadInputError("a fit needs at least two values of V above 0")
    v = large.V
    centred = v - v.mean()
    slope = (large.backlog * centred).sum("V", skipna=False) / (centred**2).sum()
    fits = {
        "gap_coefficient": (gap(large) / v).sum("V", skipna=False) / (v**-2.0).sum(),
        "backlog_slope": slope,
        "backlog_intercept": large.backlog.mean("V", skipna=False) - slope * v.mean(),
    }
    return dataset(fits, attrs={"least_v": float(v.min())})


def fit_scaling(results: xr.Dataset, least_v: float | None = None) -> xr.Dataset:
    """Least-squares fits of gap = gap_coefficient / V and of backlog = intercept + slope x V.

    Each has its 95% interval over seeds, as NAME_low and NAME_high. The laws hold for large V, so
    the fits start from `least_v`: by default, half the largest V, or lower where that leaves fewer
    than three values.
    """
    by_seed = fits_by_seed(results, least_v)
    fits: dict[str, xr.DataArray] = {}
    for name, values in by_seed.data_vars.items():
        interval = mean_interval(values)
        fits |= {
            f"{name}": interval.estimate,
            f"{name}_low": interval.low,
            f"{name}_high": interval.high,
        }
    return dataset(fits, attrs=by_seed.attrs)


def unsettled(results: xr.Dataset) -> xr.DataArray:
    """Where queues were still filling, so that quality reads high. `run` warns by the same rule."""
    if "backlog_drift" in results and "backlog_drift" not in results.coords:
        return seed_mean(results.backlog_drift) > DRIFTING
    admitted = seed_mean(results.admitted)
    excess = 1 - seed_mean(results.delivered) / admitted.where(admitted > 0)
    rising = seed_mean(results.final_backlog) > 1.6 * seed_mean(results.backlog)
    return (excess > 0.01) | ((excess > 0.002) & rising)
