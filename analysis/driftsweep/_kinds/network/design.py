"""The designer's questions: what does a given quality cost, and which V should be used?

Both pass over unsettled rows, whose quality reads high, and take the means from `estimate`.
"""

import warnings
from typing import Literal

import numpy as np
import xarray as xr

from ..._blocks import largest
from ..._errors import SweepWarning
from ..._estimates import estimate
from ..._results import dataset, require
from ..._verdicts import unsettled
from .resolution import coarse_grid_warning

Queue = Literal["input", "uplink", "relay"]
QUEUES: tuple[Queue, ...] = ("input", "uplink", "relay")
# How much backlog may grow in the step of V that reaches a quality, where the curve is smooth.
INTERPOLATED_STEP, PICKED_STEP = 0.25, 0.1


def settled_intervals(results: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    """Of quality and backlog, by ascending V."""
    settled = ~unsettled(results)
    quality, backlog = (
        estimate(results, name).where(settled).sortby("V") for name in ("quality", "backlog")
    )
    return quality, backlog


def settled_means(results: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    quality, backlog = settled_intervals(results)
    return quality.estimate, backlog.estimate


def grid_warning(results: xr.Dataset, target: float | xr.DataArray, step: float) -> str | None:
    return coarse_grid_warning(
        *settled_means(results), best_known_quality(results)[0], target, step
    )


def _warn_of_grid(results: xr.Dataset, target: float | xr.DataArray, step: float) -> None:
    if message := grid_warning(results, target, step):
        warnings.warn(message, SweepWarning, stacklevel=3)


def backlog_at_quality(results: xr.Dataset, quality: float | xr.DataArray) -> xr.DataArray:
    """The least mean backlog with which each policy reaches a quality; NaN if it never does.

    It interpolates linearly between neighbouring values of V, and warns if they are too far apart.
    """
    _warn_of_grid(results, quality, INTERPOLATED_STEP)
    return least_backlog(*settled_means(results), quality)


def least_backlog(
    reached: xr.DataArray, backlog: xr.DataArray, quality: float | xr.DataArray
) -> xr.DataArray:
    next_reached, next_backlog = reached.shift(V=-1), backlog.shift(V=-1)
    crosses = (reached - quality) * (next_reached - quality) < 0
    share = (quality - reached) / (next_reached - reached).where(crosses)
    between = largest(-(backlog + share * (next_backlog - backlog)), "V")
    least: xr.DataArray = -xr.apply_ufunc(
        np.fmax, between, largest(-backlog.where(reached >= quality), "V")
    )
    return least.rename("backlog").assign_attrs(units="data")


def least_backlog_interval(results: xr.Dataset, quality: xr.DataArray) -> xr.Dataset:
    """It moves each mean to the ends of its interval in turn, which follows a sawtooth too.

    `high` is NaN if the quality may be out of reach.
    """
    reached, backlog = settled_intervals(results)
    least = least_backlog(reached.estimate, backlog.estimate, quality)

    def spread(reached_end: str, backlog_end: str) -> xr.DataArray:
        by_quality = least_backlog(reached[reached_end], backlog.estimate, quality)
        by_backlog = least_backlog(reached.estimate, backlog[backlog_end], quality)
        return ((by_quality - least) ** 2 + (by_backlog - least) ** 2) ** 0.5

    return dataset(
        {
            "estimate": least,
            "low": least - spread("high", "low"),
            "high": least + spread("low", "high"),
        }
    )


def choose_v(
    results: xr.Dataset, fraction: float = 0.99, of: float | xr.DataArray | None = None
) -> xr.Dataset:
    """The swept V that reaches `fraction` of the optimum, or of `of`, with the least backlog.

    Gives `V`, `quality` and `backlog`, all NaN where no V does. For buffer sizes, it gives each
    queue's `_peak`, the largest in any seed and device, and its worst-case `_limit`. It warns if
    the values of V are too far apart.
    """
    target = fraction * (require(results, "optimum", "record.theory") if of is None else of)
    _warn_of_grid(results, target, PICKED_STEP)
    return cheapest_v(results, target)


def cheapest_v(results: xr.Dataset, target: float | xr.DataArray) -> xr.Dataset:
    quality, backlog = settled_means(results)
    enough = quality >= target
    chosen = backlog.where(enough, np.inf).idxmin("V")
    fields = {"quality": quality, "backlog": backlog}
    for name in (f"{queue}_{kind}" for kind in ("peak", "limit") for queue in QUEUES):
        if name in results:
            fields[name] = largest(results[name], "seed", "device")
    picked = {name: field.sel(V=chosen).reset_coords(drop=True) for name, field in fields.items()}
    return xr.Dataset({"V": chosen, **picked}).where(enough.any("V"))


def best_known_quality(results: xr.Dataset) -> tuple[xr.DataArray, str]:
    """The optimum, or without one the best quality that was reached, and which of them it is."""
    if "optimum" in results and results.optimum.notnull().all():
        return results.optimum, "optimum"
    return largest(settled_means(results)[0], "policy", "V"), "best quality reached"


def common_quality(results: xr.Dataset) -> xr.DataArray:
    """99% of the best known quality, or else the most that every policy reaches."""
    reached = largest(settled_means(results)[0], "V").min("policy", skipna=False)
    return reached.clip(max=0.99 * best_known_quality(results)[0])
