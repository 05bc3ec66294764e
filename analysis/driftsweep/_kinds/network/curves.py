"""A network's totals against V, against each other and over time, with 95% intervals."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._blocks import device_sum, largest
from ..._estimates import interval_as_asked
from ..._replicates import marked_interval
from ..._results import label_of, require, select, select_series
from ..._statistics import compared_policies, mean_interval, paired_values
from ..._verdicts import GROWING, SETTLED, VERDICTS, verdict_numbers
from ...plots import _style as style
from ...plots._marks import MOST_MARKERS, draw_interval

MOST_SERIES_VALUES = 1 << 23
MOST_POINTS = 4000


def quality_against_v(
    results: xr.Dataset, topology: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """Mean quality, with the optimum."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    for own, line in style.each_policy(one):
        draw_interval(ax, own.V, marked_interval(own, own.quality), line)
    style.draw_optimum(ax, one)
    return style.finish_against_v(ax, one, label_of(one.quality))


def backlog_against_v(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    queue: Literal["input", "uplink", "relay", "total"] = "total",
    device: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Mean backlog in one kind of queue or in all three, of one device or of the whole network."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    queues = ("input", "uplink", "relay") if queue == "total" else (queue,)
    for own, line in style.each_policy(one if device is None else one.sel(device=[device])):
        backlog = own.backlog
        if queue != "total" or device is not None:
            parts = [device_sum(require(own, f"{q}_backlog", "record.devices")) for q in queues]
            backlog = sum(parts[1:], parts[0])
        draw_interval(ax, own.V, marked_interval(own, backlog), line)
    return style.finish_against_v(ax, one, f"{queue} backlog (data)", linear=True)


def quality_against_backlog(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    last: float | None = 0.05,
    ax: Axes | None = None,
) -> Axes:
    """The trade-off itself: a point for each V. Up and to the left is better.

    It shows the `last` share below the best quality that every policy reaches, where the comparison
    is decided. None shows it all.
    """
    one, ax = select(results, topology), style.axes_or_new(ax)
    reached = []
    for own, line in style.each_policy(one):
        quality = marked_interval(own, own.quality)
        draw_interval(ax, interval_as_asked(own, own.backlog).estimate, quality, line)
        reached.append(float(largest(quality.estimate.where(quality.verdict == SETTLED), "V")))
    style.draw_optimum(ax, one)
    style.finish(ax, label_of(one.backlog), label_of(one.quality), x_is_axis=False)
    ax.set_xlim(left=0)
    if last is not None and (least := np.fmin.reduce(reached)) > 0:
        top = np.nanmax([*reached, float(one.get("optimum", np.nan))])
        bottom = (1 - last) * least
        ax.set_ylim(bottom, top + 0.08 * (top - bottom))
    return ax


def policy_difference(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    variable: str = "quality",
    ax: Axes | None = None,
) -> Axes:
    """Quadratic less max-weight, or else the first policy less the second, on the same draws."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    pair = compared_policies(one) or ("quadratic", "max-weight")
    values = paired_values(one[variable], *pair)
    difference = marked_interval(one.sel(policy=list(pair)), values).sortby("V")
    line = {
        "color": style.GREY,
        "marker": "o" * (one.V.size <= MOST_MARKERS),
        "markersize": 3,
    }
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    draw_interval(ax, difference.V, difference, line)
    units = one[variable].attrs.get("units", "")
    return style.finish_against_v(ax, one, f"difference in {variable} ({units})")


def convergence(
    results: xr.Dataset,
    topology: str | None = None,
    *,
    average: Literal["running", "moving"] = "running",
    V: float | None = None,
    until: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Quality averaged from slot 0, or over each window, at one V: by default the largest."""
    one, ax = select(results, topology), style.axes_or_new(ax)
    require(one, "quality_series", "record.series")
    one, ends = select_series(one, V)
    verdicts = verdict_numbers(one)
    last = min(until or int(one.slots), int(one.slots))
    one, ends = one.sel(window=slice(last - 1)), ends.sel(window=slice(last - 1))
    one = one.isel(
        seed=slice(max(MOST_SERIES_VALUES // one.sizes["window"], 1)), missing_dims="ignore"
    )
    shown = {"window": slice(None, None, -(-ends.size // MOST_POINTS))}
    for own, line in style.each_policy(one):
        quality = own.quality_series
        if average == "running":
            quality = (quality * (ends - one.window)).cumsum("window") / ends
        interval = mean_interval(quality.isel(shown))
        verdict = int(verdicts.sel(policy=line["label"]) if "policy" in verdicts.dims else verdicts)
        line["label"] += f" ({VERDICTS[verdict]})" * (verdict != SETTLED)
        # Over time, the start is just what there is to see.
        interval["verdict"] = xr.full_like(interval.estimate, verdict == GROWING)
        draw_interval(ax, ends.isel(shown), interval, line | {"marker": "", "linewidth": 1.2})
    style.draw_optimum(ax, one)
    ax.set_xlim(0, last)
    ax.ticklabel_format(axis="x", scilimits=(0, 5), useMathText=True)
    return style.finish(ax, "time (slots)", f"{average} mean {label_of(one.quality)}")
