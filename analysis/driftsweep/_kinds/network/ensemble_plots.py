"""Many topologies at once. Lines are medians, and bands hold the middle 80% of them."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..._blocks import seed_mean
from ..._replicates import UNSETTLED_SHARE
from ..._results import require, uses_axis
from ..._statistics import compared_policies
from ..._verdicts import unsettled
from ...plots import _style as style
from ...plots._marks import draw_interval, shade
from .design import best_known_quality, common_quality, least_backlog, settled_means

MOST_BOXES = 12


def across_topologies(
    results: xr.Dataset,
    *,
    x: Literal["V", "backlog"] = "V",
    y: Literal["quality", "backlog"] = "quality",
    ax: Axes | None = None,
) -> Axes:
    """Quality as a share of each topology's optimum, and backlog for each of its devices."""
    ax = style.axes_or_new(ax)
    best, best_name = best_known_quality(results)
    labels = {"quality": f"quality (% of the {best_name})", "backlog": "backlog per device (data)"}
    for own, line in style.each_policy(results):
        values = {
            "quality": 100 * seed_mean(own.quality) / best.where(best > 0),
            "backlog": seed_mean(own.backlog) / own.devices,
        }
        low, middle, high = values[y].quantile([0.1, 0.5, 0.9], "topology")
        across = own.V if x == "V" else values[x].median("topology")
        is_marked = unsettled(own).mean("topology") >= UNSETTLED_SHARE
        draw_interval(
            ax,
            across,
            xr.Dataset({"estimate": middle.variable, "verdict": is_marked.variable}),
            line,
        )
        shade(ax, across, low.where(~is_marked), high.where(~is_marked), line["color"])
    if y == "quality":
        ax.axhline(100, color=style.GREY, linestyle="--", linewidth=1)
    if x == "V":
        return style.finish_against_v(ax, results, labels[y], linear=y == "backlog")
    style.finish(ax, labels[x], labels[y], x_is_axis=False).set_xlim(left=0)
    return ax


def backlog_ratios(results: xr.Dataset, *, ax: Axes | None = None) -> Axes:
    """Quadratic's backlog over max-weight's, at the same quality in each topology."""
    ax = style.axes_or_new(ax)
    backlog = least_backlog(*settled_means(results), common_quality(results))
    first, second = compared_policies(results) or ("quadratic", "max-weight")
    ratios = (backlog.sel(policy=first) / backlog.sel(policy=second)).values
    ratios = ratios[np.isfinite(ratios)]
    ax.hist(ratios, bins=min(30, 1 + 2 * int(ratios.size**0.5)), color="#999999", rwidth=0.9)
    ax.axvline(1, color=style.GREY, linestyle="--", linewidth=1, label="equal backlog")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    return style.finish(ax, f"{first}'s backlog / {second}'s, at equal quality", "topologies")


def optimum_against(results: xr.Dataset, axis: str, *, ax: Axes | None = None) -> Axes:
    """The optimum along one `vary` axis: a point for each topology or problem."""
    ax = style.axes_or_new(ax)
    used = uses_axis(results[axis])
    values = results[axis].values[used]
    optima = require(results, "optimum", "record.theory").values[used]
    distinct = list(dict.fromkeys(values))
    if values.dtype.kind == "f" and len(distinct) > MOST_BOXES:
        ax.scatter(values, optima, 8, style.GREY, alpha=0.6, linewidths=0, rasterized=True)
    else:
        groups = [optima[(values == value) & np.isfinite(optima)] for value in distinct]
        ax.boxplot(groups, medianprops={"color": style.GREY, "linewidth": 2})
        names = [f"{value:g}" if values.dtype.kind == "f" else value for value in distinct]
        ax.set_xticks(range(1, len(names) + 1), names, parse_math=False)
    units = results.optimum.attrs.get("units", "1")
    name = results[axis].attrs.get("vary_axis", axis)
    return style.finish(ax, name, "optimum" if units == "1" else f"optimum ({units})")
