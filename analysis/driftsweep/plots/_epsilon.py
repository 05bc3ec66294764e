"""How the error falls with epsilon, for any kind that has an optimum."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._kinds import kind_of
from .._replicates import marked_interval
from .._results import require, select
from .._statistics import gap
from .._verdicts import GROWING, STARTING
from . import _style as style
from ._marks import HOLLOW, draw_interval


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
        error, is_growing = error.where(error > 0), interval.verdict == GROWING
        ends = {"low": error - margin, "high": error + margin}
        draw_interval(
            ax, own.epsilon, xr.Dataset({"estimate": error, "verdict": is_growing} | ends), line
        )
        # The error of a short run is the subject here, so a row that is starting is only marked.
        if (marked := error.where(interval.verdict == STARTING)).notnull().any():
            name = None if "starting" in ax.get_legend_handles_labels()[1] else "starting"
            hollow: dict[str, Any] = HOLLOW | {
                "color": line["color"],
                "markersize": 7,
                "label": name,
            }
            ax.plot(own.epsilon, marked, line["marker"] or "o", zorder=3, **hollow)
        slope = max(slope, float((error.where(~is_growing) / own.epsilon).fillna(0).max()))
    if slope > 0:
        span = np.array([epsilon.min(), epsilon.max()])
        ax.plot(span, slope * span, color=style.GREY, linestyle=":", label="proportional to ε")
        ax.set_yscale("log")
    style.log_x_scale(ax, epsilon)
    error_name = kind_of(one).gap_label
    return style.finish(ax, "ε = 1/V", error_name if variable == "gap" else "largest violation")
