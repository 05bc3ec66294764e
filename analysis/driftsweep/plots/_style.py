"""What the figures share. Colour means policy. The colours are Okabe and Ito's."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import rcParams, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import UnitData
from matplotlib.cbook import normalize_kwargs
from matplotlib.container import ErrorbarContainer
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from .._errors import BadInputError
from .._results import label_of
from . import _legends
from ._marks import (
    HOLLOW,
    MOST_MARKERS,
    fit_limits,
    has_points_off_the_scale,
    has_unsettled,
    scaling_points,
)

DASHES = ("-", "--", "-.", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)))
MARKERS = "os^DvPX"
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#444444"
POLICIES = {
    "quadratic": (BLUE, "o"),
    "max-weight": (VERMILION, "s"),
    "damped": (GREEN, "^"),
    "proximal": ("#CC79A7", "D"),
}
OTHER_POLICIES = [("#E69F00", "v"), ("#56B4E9", "P"), ("#000000", "X")]
WIDE_RANGE = 50  # from the least value to the greatest, for a logarithmic scale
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


def policy_style(policy: str, policies: Sequence[str]) -> dict[str, Any]:
    """The built-in policies have their own. Others take what is left, in the sweep's order."""
    if policy in POLICIES:
        return dict(zip(("color", "marker"), POLICIES[policy], strict=True))
    left = [own for name, own in POLICIES.items() if name not in policies] + OTHER_POLICIES
    turn, place = divmod(
        [name for name in policies if name not in POLICIES].index(policy), len(left)
    )
    return {
        "color": left[place][0],
        "marker": left[place][1],
        "linestyle": DASHES[turn % len(DASHES)],
    }


def policies_of(results: xr.Dataset) -> list[str]:
    return [str(name) for name in np.ravel(results.policy.values)]


def other_style(place: int) -> dict[str, Any]:
    """Tells the lines of one policy apart."""
    return {"marker": MARKERS[place % len(MARKERS)], "linestyle": DASHES[place % len(DASHES)]}


def with_keywords(line: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    return line | normalize_kwargs(keywords, Line2D)


def each_policy(results: xr.Dataset) -> Iterator[tuple[xr.Dataset, dict[str, Any]]]:
    """Each policy's results by ascending V, with the keywords for its line."""
    if "policy" not in results.dims:
        results = results.expand_dims("policy")
    markers = results.V.size <= MOST_MARKERS
    for policy in policies_of(results):
        line = policy_style(policy, policies_of(results)) | {"label": policy, "markersize": 3.5}
        line["marker"] *= markers
        own = results.sel(policy=policy)
        yield (own if own.V.ndim == 0 or _ascends(own.V.values) else own.sortby("V")), line


def _ascends(values: np.ndarray) -> bool:
    return bool((np.diff(values) > 0).all())


def draw_optimum(ax: Axes, one: xr.Dataset) -> None:
    if "optimum" in one and np.isfinite(one.optimum):
        name = "optimum" if one.get("optimum_is_exact", True) else "upper bound on the optimum"
        ax.axhline(float(one.optimum), color=GREY, linestyle="--", linewidth=1, label=name)


def fit_x_scale(ax: Axes, values: np.ndarray) -> None:
    """Logarithmic if the values bunch at the low end of a wide range. A 0 stays in view."""
    above = values[values > 0]
    if not above.size or values.min() < 0 or np.median(above) >= above.max() / 3:
        return
    if above.size == values.size and above.max() > 8 * above.min():
        log_x_scale(ax, values)
    elif above.max() > WIDE_RANGE * above.min() and np.median(above) < above.max() / 6:
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(above.min())), linscale=0.5)
        _plain_log_ticks(ax.xaxis, above, has_zero=True)
        ax.set_xlim(left=-0.25 * 10 ** np.floor(np.log10(above.min())), right=1.3 * above.max())


def _plain_log_ticks(axis: Axis, values: np.ndarray, has_zero: bool = False) -> None:
    """Numbers such as 20 and 500 read better than powers of ten, while they are short."""
    if values.max() <= 60 * values.min() and not has_zero:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if values.min() >= 1e-3 and values.max() < 1e5:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(NullLocator())


def log_x_scale(ax: Axes, values: np.ndarray) -> None:
    ax.set_xscale("log")
    _plain_log_ticks(ax.xaxis, values)


def _log_y_scale(ax: Axes, values: np.ndarray) -> None:
    ax.set_yscale("log")
    _plain_log_ticks(ax.yaxis, values)


def _spans(values: np.ndarray, factor: float = WIDE_RANGE) -> bool:
    return bool(values.size) and bool(0 < factor * values.min() < values.max())


def fit_scales_to_points(ax: Axes, x_too: bool = False) -> None:
    """Logarithmic where the means span decades."""
    x, y = scaling_points(ax).T
    if x_too and _spans(x):
        log_x_scale(ax, x)
    if _spans(y):
        _log_y_scale(ax, y)


def match_scales(grid: Sequence[Axes]) -> None:
    """Panels of the same things are easier to compare if all are logarithmic, or none."""
    logs = {ax.get_xlabel() for ax in grid if ax.get_xscale() == "log"}
    logs |= {ax.get_ylabel() for ax in grid if ax.get_yscale() == "log"}
    for ax in grid:
        x, y = scaling_points(ax).T
        if ax.get_xlabel() in logs and ax.get_xscale() == "linear" and _spans(x, 3):
            log_x_scale(ax, x)
        if (
            ax.get_ylabel() in logs
            and ax.get_yscale() == "linear"
            and ax.get_autoscaley_on()
            and _spans(y, 3)
        ):
            _log_y_scale(ax, y)


def _embed_whole_fonts() -> None:
    """Publishers refuse Type 3 fonts. Only Matplotlib's settings can change those, at saving."""
    settings: Any = rcParams
    for key in ("pdf.fonttype", "ps.fonttype"):
        if settings[key] == rcParamsDefault[key]:
            settings[key] = 42


def _legend_entries(ax: Axes) -> list[_legends.Entry]:
    labelled = [
        (own.lines[0] if isinstance(own, ErrorbarContainer) else own, label)
        for own, label in zip(*ax.get_legend_handles_labels(), strict=True)
    ]
    entries = sorted(
        labelled, key=lambda entry: isinstance(entry[0], Line2D) and entry[0].get_color() == GREY
    )
    if has_unsettled(ax):
        hollow = Line2D([], [], color=GREY, marker="o", markersize=4.5, linestyle=":", **HOLLOW)
        entries.append((hollow, "unsettled"))
    if has_points_off_the_scale(ax):
        arrow = Line2D([], [], color=GREY, marker=">", markersize=4.5, linestyle="", **HOLLOW)
        entries.append((arrow, "unsettled, off the scale"))
    return entries


def finish(ax: Axes, x_label: str, y_label: str, x_is_axis: bool = True) -> Axes:
    """Give the axes any title first."""
    _embed_whole_fonts()
    fit_limits(ax, x_is_axis)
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
    _legends.put_above(ax, _legend_entries(ax))
    return ax


def finish_against_v(ax: Axes, results: xr.Dataset, y_label: str, linear: bool = False) -> Axes:
    """`linear` is for what grows as V does. Both scales are then logarithmic, or neither."""
    if not linear or _spans(scaling_points(ax)[:, 1]):
        fit_x_scale(ax, results.V.values)
    if linear and ax.get_xscale() == "log":
        fit_scales_to_points(ax)
    if results.V.size == 1:
        ax.set_xticks(np.ravel(results.V))
    finish(ax, label_of(results.V), y_label)
    if linear and ax.get_yscale() == "linear":
        ax.set_ylim(bottom=0)
    return ax
