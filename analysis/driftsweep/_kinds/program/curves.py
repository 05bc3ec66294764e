"""Linear programs."""

from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._results import require, select, select_policy, select_series
from ..._statistics import relative_to
from ...plots import _legends
from ...plots import _style as style

MOST_VARIABLES = 6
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
    policies = style.policies_of(one)
    one, window_ends = select_series(select_policy(one, policy), V)
    starts, ends = one.window.values, window_ends.values
    shown = slice(None, None, -(-starts.size // MOST_POINTS))
    lines, names = [], []
    colour = style.policy_style(str(one.policy.values), policies)["color"]
    for i, name in enumerate(one["variable_name"].values[:MOST_VARIABLES]):
        if not name:
            break
        x = one.x_series.isel(variable=i).values
        ax.plot(
            starts[shown], x[shown], ".", color=colour, markersize=2, alpha=0.35, rasterized=True
        )
        mean = np.cumsum(x * (ends - starts)) / ends
        lines += ax.plot(
            starts[shown],
            mean[shown],
            color=colour,
            marker=style.MARKERS[i],
            markevery=0.15,
            markersize=4.5,
            markeredgecolor="white",
            markeredgewidth=0.5,
        )
        names.append(str(name))
        if "x_optimum" in one.data_vars and np.isfinite(best := float(one.x_optimum[i])):
            ax.axhline(best, color=style.GREY, linestyle="--", linewidth=0.8)
    ax.set_title(f"{one.policy.values}, V = {float(one.V):g}", fontsize="medium")
    style.finish(ax, "iteration", "x")
    _legends.put_above(ax, list(zip(lines, names, strict=True)))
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
