"""What the figures share. The colours are Okabe and Ito's, and markers differ as well."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#444444"
POLICIES = {"quadratic": (BLUE, "o"), "max-weight": (VERMILION, "s"), "damped": (GREEN, "^")}
OTHER_POLICIES = [("#CC79A7", "D"), ("#E69F00", "v"), ("#56B4E9", "P"), ("#000000", "X")]
QUALITY = "quality (reward/slot)"
MOST_MARKERS = 64


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        # Imported late, so that drawing on given axes never starts a window system.
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    return ax


def each_policy(results: xr.Dataset) -> Iterator[tuple[xr.Dataset, dict[str, Any]]]:
    """Each policy's results by ascending V, with the keywords for its line."""
    if "policy" not in results.dims:
        results = results.expand_dims("policy")
    markers = results.V.size <= MOST_MARKERS
    others = cycle(OTHER_POLICIES)
    for policy in map(str, results.policy.values):
        colour, marker = POLICIES.get(policy) or next(others)
        line = {"color": colour, "label": policy, "marker": marker * markers, "markersize": 3.5}
        own = results.sel(policy=policy)
        yield (own if own.V.ndim == 0 or _ascends(own.V.values) else own.sortby("V")), line


def _ascends(values: np.ndarray) -> bool:
    return bool((np.diff(values) > 0).all())


def draw_interval(ax: Axes, x: xr.DataArray, interval: xr.Dataset, line: dict[str, Any]) -> None:
    if x.size > MOST_MARKERS:
        ax.plot(x, interval.estimate, **line)
        shade(ax, x, interval.low, interval.high, line["color"])
    else:
        margin = (interval.high - interval.estimate).values
        ax.errorbar(x, interval.estimate, margin if np.isfinite(margin).any() else None, **line)


def shade(ax: Axes, x: Any, low: Any, high: Any, colour: str) -> None:
    ax.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)


def draw_optimum(ax: Axes, one: xr.Dataset) -> None:
    if "optimum" in one and np.isfinite(one.optimum):
        name = "optimum" if one.get("optimum_is_exact", True) else "upper bound on the optimum"
        ax.axhline(float(one.optimum), color=GREY, linestyle="--", linewidth=1, label=name)


def fit_x_scale(ax: Axes, values: np.ndarray) -> None:
    """Logarithmic if the values bunch at the low end of a wide range."""
    if (
        values.min() > 0
        and values.max() > 8 * values.min()
        and np.median(values) < values.max() / 3
    ):
        log_x_scale(ax, values)


def log_x_scale(ax: Axes, values: np.ndarray) -> None:
    ax.set_xscale("log")
    if values.max() <= 1000 * values.min():
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())


def finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    # Labels may hold users' names, in which $ is only a dollar sign.
    ax.set_xlabel(x_label, parse_math=False)
    ax.set_ylabel(y_label, parse_math=False)
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small", loc="best", framealpha=0.85, edgecolor="none")
    return ax


def finish_against_v(ax: Axes, results: xr.Dataset, y_label: str, linear: bool = False) -> Axes:
    """`linear` is for what grows in proportion to V."""
    if not linear:
        fit_x_scale(ax, results.V.values)
    if results.V.size == 1:
        ax.set_xticks(np.ravel(results.V))
    return finish(ax, "V", y_label)
