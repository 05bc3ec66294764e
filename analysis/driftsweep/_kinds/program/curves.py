"""Linear programs."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._results import require, select, select_policy, select_series
from ..._statistics import relative_to
from ...plots import _style as style

# Okabe and Ito's again, starting with those that no policy has.
VARIABLE_COLOURS = ("#E69F00", "#56B4E9", "#CC79A7", "#000000", style.GREEN, style.BLUE)
MOST_POINTS = 20000
ROUNDING = 1e-16


def iterates(
    results: xr.Dataset,
    problem: str | None = None,
    *,
    policy: str | None = None,
    V: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The first six variables (dots), their running means and an optimum (dashes), at one V.

    By default that is the largest.
    """
    one, ax = select(results, problem), style.axes_or_new(ax)
    require(one, "x_series", "record.series")
    one, window_ends = select_series(select_policy(one, policy), V)
    starts, ends = one.window.values, window_ends.values
    shown = slice(None, None, -(-starts.size // MOST_POINTS))
    lines, names = [], []
    for i, (name, colour) in enumerate(
        zip(one["variable_name"].values, VARIABLE_COLOURS, strict=False)
    ):
        if not name:
            break
        x = one.x_series.isel(variable=i).values
        ax.plot(starts[shown], x[shown], ".", color=colour, markersize=2.5, rasterized=True)
        mean = np.cumsum(x * (ends - starts)) / ends
        lines += ax.plot(starts[shown], mean[shown], color=colour, linewidth=1.2)
        names.append(str(name))
        if "x_optimum" in one.data_vars and np.isfinite(best := float(one.x_optimum[i])):
            ax.axhline(best, color=colour, linestyle="--", linewidth=0.8)
    ax.set_title(f"{one.policy.values}, V = {float(one.V):g}", fontsize="medium")
    style.finish(ax, "iteration", "x")
    legend = ax.legend(lines, [""] * len(lines), fontsize="small", loc="right")
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
    return ax


def objective_error(
    results: xr.Dataset,
    problem: str | None = None,
    *,
    of: Literal["mean", "last"] = "mean",
    variable: Literal["objective", "violation"] = "objective",
    ax: Axes | None = None,
) -> Axes:
    """The relative error, or the largest violation, of the mean x or the last x, against V."""
    one, ax = select(results, problem), style.axes_or_new(ax)
    for own, line in style.each_policy(one):
        values = own[variable if of == "mean" else f"last_{variable}"]
        if variable == "objective":
            optimum = require(own, "optimum", "record.theory")
            values = relative_to(optimum, abs(values - optimum))
        ax.plot(own.V, values.clip(min=ROUNDING), **line)
    ax.set_yscale("log")
    name = "relative error" if variable == "objective" else "largest violation"
    return style.finish_against_v(ax, one, f"{name} of the {of} x")
