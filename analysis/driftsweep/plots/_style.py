"""What the figures share. The colours are Okabe and Ito's, and markers differ as well."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.category import UnitData
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .._errors import BadInputError

DASHES = ("-", "--", ":", "-.")
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#444444"
POLICIES = {
    "quadratic": (BLUE, "o"),
    "max-weight": (VERMILION, "s"),
    "damped": (GREEN, "^"),
    "proximal": ("#CC79A7", "D"),
}
OTHER_POLICIES = [("#E69F00", "v"), ("#56B4E9", "P"), ("#000000", "X")]
QUALITY = "quality (reward/slot)"
MOST_MARKERS = 64
MOST_X_INTERVALS = 6


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        # Imported late, so that drawing on given axes never starts a window system.
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    return ax


def panels_or_new(ax: Any, count: int) -> Any:
    if ax is not None:
        if np.size(ax) != count:
            raise BadInputError(f"this needs {count} axes, and ax has {np.size(ax)}")
        return np.ravel(ax)
    from matplotlib import pyplot

    columns = min(count, 2 if count == 4 else 3)
    rows = -(-count // columns)
    size = None if count == 1 else (3.2 * columns, 2.6 * rows)
    grid = (
        pyplot.figure(figsize=size, layout="constrained")
        .subplots(rows, columns, sharey=True, squeeze=False)
        .ravel()
    )
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def line_styles(axes: list[str], keys: list[tuple[Any, ...]]) -> list[dict[str, Any]]:
    """A policy alone has its own colour. Beside other axes, it has its own marker and dashes."""
    policies = [key[axes.index("policy")] if "policy" in axes else None for key in keys]
    others = [
        tuple(str(part) for axis, part in zip(axes, key, strict=True) if axis != "policy")
        for key in keys
    ]
    known = all(policy in POLICIES for policy in policies)
    palette = [*POLICIES.values(), *OTHER_POLICIES]
    distinct_policies, distinct_others = list(dict.fromkeys(policies)), list(dict.fromkeys(others))
    styles = []
    for policy, other in zip(policies, others, strict=True):
        number, place = distinct_policies.index(policy), distinct_others.index(other)
        colour, marker = POLICIES[str(policy)] if known else palette[number % len(palette)]
        if len(distinct_others) == 1:
            styles.append({"color": colour, "marker": marker})
            continue
        colour, own_marker = palette[place % len(palette)]
        dashes = DASHES[(number + place // len(palette)) % len(DASHES)]
        styles.append(
            {"color": colour, "marker": marker if policy else own_marker, "linestyle": dashes}
        )
    return styles


def with_keywords(line: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    return line | normalize_kwargs(keywords, Line2D)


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
    if isinstance(ax.xaxis.units, UnitData):
        # Words. Their ticks are fixed, since any that Matplotlib made later would parse them.
        ticks = ax.get_xticks()
        ax.set_xticks(
            ticks, ax.xaxis.get_major_formatter().format_ticks(list(ticks)), parse_math=False
        )
    if type(ax.xaxis.get_major_locator()) is AutoLocator:
        # Matplotlib's own choice lets long numbers touch at the width of a column.
        ax.xaxis.set_major_locator(MaxNLocator(MOST_X_INTERVALS, steps=[1, 2, 2.5, 5, 10]))
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        legend = ax.legend(fontsize="small", loc="best", framealpha=0.85, edgecolor="none")
        for text in legend.get_texts():
            text.set_parse_math(False)
    return ax


def finish_against_v(ax: Axes, results: xr.Dataset, y_label: str, linear: bool = False) -> Axes:
    """`linear` is for what grows in proportion to V."""
    if not linear:
        fit_x_scale(ax, results.V.values)
    if results.V.size == 1:
        ax.set_xticks(np.ravel(results.V))
    return finish(ax, "V", y_label)
