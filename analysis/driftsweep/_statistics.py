"""Plain means and intervals. Each keeps every dimension that it does not mention."""

import numpy as np
import xarray as xr
from scipy import special

from ._blocks import seed_mean
from ._errors import BadInputError
from ._kinds import kind_of
from ._results import dataset, require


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
