"""How the error falls with epsilon, for any kind that has an optimum."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._kinds import kind_of
from .._results import require, select
from .._statistics import gap, mean_interval
from . import _style as style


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
        interval = mean_interval(gap(own) if variable == "gap" else own[variable])
        error, margin = abs(interval.estimate), interval.high - interval.estimate
        bars = margin.values if margin.notnull().any() else None
        ax.errorbar(own.epsilon, error.where(error > 0), bars, **line)
        slope = max(slope, float((error / own.epsilon).fillna(0).max()))
    if slope > 0:
        ends = np.array([epsilon.min(), epsilon.max()])
        ax.plot(ends, slope * ends, color=style.GREY, linestyle=":", label="proportional to ε")
        ax.set_yscale("log")
    style.log_x_scale(ax, epsilon)
    error_name = kind_of(one).gap_label
    return style.finish(ax, "ε = 1/V", error_name if variable == "gap" else "largest violation")
