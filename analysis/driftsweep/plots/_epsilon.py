"""How the error falls with epsilon, for any kind that has an optimum."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._kinds import kind_of
from .._replicates import marked_interval
from .._results import require, select
from .._statistics import gap
from . import _style as style
from ._marks import HOLLOW


def error_against_epsilon(
    results: xr.Dataset,
    label: str | None = None,
    *,
    variable: Literal["gap", "violation"] = "gap",
    ax: Axes | None = None,
) -> Axes:
    """The distance from the optimum, or a linear program's violation, beside a line of slope 1."""
    one, ax = select(results, label), style.axes_or_new(ax)
    epsilon = require(one, "epsilon", "epsilon").values
    slope = 0.0
    for own, line in style.each_policy(one):
        interval = marked_interval(own, gap(own) if variable == "gap" else own[variable])
        error, margin = abs(interval.estimate), interval.high - interval.estimate
        bars = margin.values if margin.notnull().any() else None
        ax.errorbar(own.epsilon, error.where(error > 0), bars, **line)
        # The error of a short run is the subject here, so unsettled rows are only marked.
        if (marked := error.where((error > 0) & (interval.verdict > 0))).notnull().any():
            name = None if "unsettled" in ax.get_legend_handles_labels()[1] else "unsettled"
            hollow: dict[str, Any] = HOLLOW | {
                "color": line["color"],
                "markersize": 7,
                "label": name,
            }
            ax.plot(own.epsilon, marked, line["marker"] or "o", zorder=3, **hollow)
        slope = max(slope, float((error / own.epsilon).fillna(0).max()))
    if slope > 0:
        ends = np.array([epsilon.min(), epsilon.max()])
        ax.plot(ends, slope * ends, color=style.GREY, linestyle=":", label="proportional to ε")
        ax.set_yscale("log")
    style.log_x_scale(ax, epsilon)
    error_name = kind_of(one).gap_label
    return style.finish(ax, "ε = 1/V", error_name if variable == "gap" else "largest violation")
