"""Any result against any axis or other result."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from .._errors import BadInputError, SweepWarning
from .._replicates import (
    groups,
    marked_replicate_interval,
    replicate_axes,
    shared_draws_warning,
    swept_axes,
    with_scenario_dimension,
)
from .._results import families, label_of, named_values, scenario_dimension, vary_axes
from .._verdicts import GROWING, STARTING
from . import _legends
from . import _style as style
from ._marks import MOST_MARKERS, draw_interval

MOST_LINES, MOST_PANELS = 24, 16
INTERVAL = ["estimate", "low", "high", "row.verdict"]


def _select(results: xr.Dataset, where: Mapping[str, Any]) -> xr.Dataset:
    dimension = scenario_dimension(results)
    axes = {str(results[axis].attrs["vary_axis"]): axis for axis in vary_axes(results)}
    for name, wanted in where.items():
        key = name if name in results.coords else axes.get(name)
        if key is None or results[key].ndim != 1:
            raise BadInputError(f"these results have no axis {name!r} to select from")
        chosen = np.isin(results[key].values, wanted)
        if key == dimension:
            chosen |= np.isin(families(results), wanted)
        if not chosen.any():
            raise BadInputError(f"these results have no {name} of {wanted!r}")
        results = results.isel({results[key].dims[0]: chosen})
    return results


def _table(results: xr.Dataset, values: xr.DataArray) -> pd.DataFrame:
    """A row for each mean, with a column for each axis."""
    dimension = scenario_dimension(results)
    interval = marked_replicate_interval(results, values).rename(verdict="row.verdict")
    first = {label: places[0] for label, places in groups(results).items()}
    table = interval.to_dataframe()[INTERVAL].reset_index()
    places = table[dimension].map(first).to_numpy()
    for axis in swept_axes(results):
        table[axis] = results[axis].values[places]
    table[dimension] = np.array(families(results))[places]
    return table


def name_of(results: xr.Dataset, axes: Sequence[str], key: tuple[Any, ...]) -> str:
    parts = []
    for axis, value in zip(axes, key, strict=True):
        about = results[axis].attrs if axis in results.coords else {}
        shown = about.get("label", about.get("vary_axis", axis))
        units = "" if about.get("units", "1") == "1" else f" {about['units']}"
        if axis in ("policy", scenario_dimension(results)):
            parts.append(str(value))
        elif value != "" and not pd.isna(value):
            parts.append(
                f"{shown} = {value:g}{units}" if isinstance(value, float) else f"{shown} = {value}"
            )
    return ", ".join(parts)


def _split(table: pd.DataFrame, axes: list[str]) -> list[tuple[tuple[Any, ...], pd.DataFrame]]:
    return list(table.groupby(axes, sort=False, dropna=False)) if axes else [((), table)]


def _line_styles(
    policies: list[str], lines: list[str], parts: list[tuple[tuple[Any, ...], pd.DataFrame]]
) -> list[dict[str, Any]]:
    """Colour means policy, and grey spans several. Markers and dashes tell the rest apart."""
    others = [
        str([own for axis, own in zip(lines, key, strict=True) if axis != "policy"])
        for key, _ in parts
    ]
    distinct = list(dict.fromkeys(others))
    styles = []
    for (_, part), other in zip(parts, others, strict=True):
        line = {"color": style.GREY, "marker": "o"}
        if "policy" in part or len(policies) == 1:
            line = style.policy_style(
                str(part.policy.iloc[0]) if "policy" in part else policies[0], policies
            )
        styles.append(
            line | (style.other_style(distinct.index(other)) if len(distinct) > 1 else {})
        )
    return styles


def _draw_lines(
    ax: Axes,
    results: xr.Dataset,
    table: pd.DataFrame,
    lines: list[str],
    order: str,
    keywords: dict[str, Any],
) -> None:
    # A policy that is a point of its own keeps its colour too.
    parts = _split(table, [*lines, "policy"] if order == "policy" else lines)
    if len(_split(table, lines)) > MOST_LINES:
        raise BadInputError(
            f"this would draw {len(parts)} lines, by {' and '.join(lines)}; "
            "select some with where=, or give panels="
        )
    parts = [(key[: len(lines)], part) for key, part in parts]
    styles = _line_styles(style.policies_of(results), lines, parts)
    for (key, part), line in zip(parts, styles, strict=True):
        part = part.sort_values(order) if pd.api.types.is_numeric_dtype(part[order]) else part
        line |= {"label": name_of(results, lines, key), "markersize": 3.5}
        if len(part) > MOST_MARKERS:
            line["markevery"] = 0.2
        verdicts = part["row.verdict"].to_numpy()
        if order == "window" and (verdicts == STARTING).any():
            # Over time, the start is just what there is to see.
            line["label"] = f"{line['label']} (starting)".strip()
            verdicts = verdicts == GROWING
        if order == "policy":
            line |= {
                "linestyle": "",
                "label": line["label"] * (part.policy.iloc[0] == table.policy.iloc[0]),
            }
        interval = xr.Dataset({name: ("point", part[name].to_numpy()) for name in INTERVAL[:3]})
        interval["verdict"] = "point", verdicts
        x = xr.DataArray(part["x of the plot"].to_numpy())
        draw_interval(ax, x, interval, style.with_keywords(line, keywords))


def plot(
    results: xr.Dataset,
    y: str | xr.DataArray,
    x: str | xr.DataArray = "V",
    *,
    lines: str | Sequence[str] | None = None,
    panels: str | None = None,
    where: Mapping[str, Any] | None = None,
    ax: Any = None,
    **keywords: Any,
) -> Any:
    """Draws the mean of `y` over seeds and replicates, with its 95% interval, against `x`.

    `x` is an axis, or another result, in which case the points follow V or else the one axis left.
    `where` selects values of axes, as in `{"policy": "quadratic", "n": [8, 16]}`. `panels` names an
    axis that gets axes of its own, which `ax` may list. Every other axis that still varies gets
    lines; `lines` may say which those are. Other keywords go to Matplotlib. Gives the axes, or an
    array of them. Colour means policy. Unsettled rows are hollow, and do not set the scale.
    """
    whole = with_scenario_dimension(results)
    results = _select(whole, where or {})
    if warning := shared_draws_warning(results):
        warnings.warn(warning, SweepWarning, stacklevel=2)
    along, values = (
        own.sel(
            {
                name: results[name][np.isin(results[name], own[name])]
                for name in own.dims
                if name in results.indexes
            }
        )
        for own in (named_values(whole, x), named_values(whole, y))
    )
    if along.name in [*replicate_axes(results), "seed"]:
        raise BadInputError(
            f"{label_of(along)} only numbers replicates, which are averaged; pick another axis"
        )
    table = _table(results, values)
    axes = [str(name) for name in table.columns if name not in INTERVAL]
    if along.name in axes:
        order = str(along.name)
        table["x of the plot"] = table[order]
        table = table[table[order].notna() & (table[order] != "")]
    else:
        means = _table(results, along.broadcast_like(values))
        table = table.merge(means[axes].assign(**{"x of the plot": means.estimate}), on=axes)
        named = [lines, panels] if isinstance(lines, str) else [*(lines or ()), panels]
        free = [
            axis
            for axis in ("window", "V", *swept_axes(results))
            if axis in axes and axis not in named and table[axis].nunique() > 1
        ]
        order = free[0] if free else "x of the plot"
    rest = [
        axis
        for axis in axes
        if axis not in (order, panels) and table[axis].nunique(dropna=False) > 1
    ]
    wanted = rest if lines is None else [lines] if isinstance(lines, str) else list(lines)
    if unknown := [axis for axis in [*wanted, *filter(None, [panels])] if axis not in axes]:
        raise BadInputError(
            f"{unknown[0]!r} is not an axis of {label_of(values)}, which has {', '.join(axes)}"
        )
    if missed := [axis for axis in rest if axis not in wanted]:
        raise BadInputError(f"{missed[0]} also varies; add it to lines=, or select one with where=")
    parts = _split(table, [panels] if panels else [])
    if len(parts) > MOST_PANELS:
        raise BadInputError(f"this would draw {len(parts)} panels; select some with where=")
    grid = style.panels_or_new(ax, len(parts))
    if "policy" not in table and values.coords.get("policy") is not None:
        parts = [(key, part.assign(policy=str(values.policy.values))) for key, part in parts]
    for own, (_, part) in zip(grid, parts, strict=True):
        _draw_lines(own, whole, part, wanted, order, keywords)
    for own, (key, part) in zip(grid, parts, strict=True):
        if panels:
            own.set_title(name_of(results, [panels], key), parse_math=False, fontsize="medium")
        if along.name in axes and along.dtype.kind == "f":
            style.fit_x_scale(own, np.unique(part["x of the plot"]))
        style.fit_scales_to_points(own, x_too=along.name not in axes)
        style.finish(own, label_of(along), label_of(values), x_is_axis=along.name in axes)
    if ax is None and len(grid) > 1:
        _legends.share(grid[0].figure, grid)
    return grid if panels else grid[0]
