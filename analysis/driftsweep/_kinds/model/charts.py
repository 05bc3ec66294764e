"""The figures of a report on models."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from ... import plots
from ..._replicates import groups, swept_axes
from ..._report_parts import Chart, Section, shown_name
from ..._results import families, uses_axis
from ..._statistics import paired_values
from .records import is_on_a_network, record_names, scalar_records

MOST_RECORDS, MOST_LINES, MOST_MODELS = 6, 8, 4


def _spread(values: np.ndarray, count: int) -> list[Any]:
    distinct = list(dict.fromkeys(values.tolist()))
    places = np.linspace(0, len(distinct) - 1, min(count, len(distinct))).round().astype(int)
    return [distinct[place] for place in (places if count > 1 else [len(distinct) // 2])]


def _values(results: xr.Dataset, axis: str) -> np.ndarray:
    values: np.ndarray = results[axis].values
    return values[uses_axis(results[axis])] if axis in swept_axes(results) else values


def _few_lines(results: xr.Dataset, along: str | None) -> tuple[dict[str, Any], str]:
    """A selection that leaves a readable number of lines, and its words for a caption."""
    room, where, words = MOST_LINES, {}, []
    for axis in ("policy", *swept_axes(results), "V"):
        values = _values(results, axis)
        if axis == along or not values.size:
            continue
        where[axis] = _spread(values, room if axis == "policy" else min(room, 4))
        room = max(room // len(where[axis]), 1)
        if len(where[axis]) == 1 < len(set(values.tolist())):
            value = where[axis][0]
            words.append(
                f"{shown_name(results, axis)} = {value:g}"
                if isinstance(value, float)
                else f"{shown_name(results, axis)} = {value}"
            )
    return where, f" At {', '.join(words)}." * bool(words)


def _with_scalar_means(results: xr.Dataset, name: str) -> xr.DataArray:
    inner = [
        axis
        for axis in results[name].dims
        if axis not in ("model", "policy", "V", "seed", "window")
    ]
    return (
        results[name].mean(inner).rename(f"{name}, mean of its elements")
        if inner
        else results[name]
    )


def _charts(results: xr.Dataset) -> Iterator[Chart]:
    names = [name for name in record_names(results) if results[name].notnull().any()][:MOST_RECORDS]
    axes = [
        axis
        for axis in ("V", *swept_axes(results))
        if len(set(_values(results, axis).tolist())) > 1
    ]
    draw = partial(plots.plot, results)
    scalars = [name for name in scalar_records(results) if name in names]
    if (
        is_on_a_network(results)
        and len(groups(results)) == results.sizes["model"] == 1
        and "V" in axes
    ):
        yield Chart(
            "quality-against-backlog",
            "Quality against backlog, a point for each V. Up and to the left is better.",
            [partial(plots.quality_against_backlog, results)],
        )
    elif axes and len(scalars) > 1:
        where, at = _few_lines(results, axes[0])
        lines = [axis for axis in where if len(where[axis]) > 1]
        yield Chart(
            "trade-off",
            f"The trade-off, with a point for each {shown_name(results, axes[0])}.{at}",
            [partial(draw, scalars[0], scalars[1], where=where, lines=lines)],
        )
    for number, axis in enumerate(axes[:4] or ["policy"] * (results.sizes["policy"] > 1), 1):
        where, at = _few_lines(results, axis)
        for place, name in enumerate(names, 1):
            yield Chart(
                f"record-{place}-against-axis-{number}",
                f"{name} against {shown_name(results, axis)}.{at}",
                [partial(draw, _with_scalar_means(results, name), axis, where=where)],
            )
    policies = [str(policy) for policy in results.policy.values]
    for number, other in enumerate(policies[1:3] if axes else (), 1):
        where, at = _few_lines(results, axes[0])
        del where["policy"]
        for place, name in enumerate(scalars[:2], 1):
            difference = paired_values(results[name], policies[0], other).rename(
                f"difference in {name}"
            )
            yield Chart(
                f"record-{place}-difference-{number}",
                f"{name}: {policies[0]} less {other}, paired on the same random draws.{at}",
                [partial(draw, difference, axes[0], where=where)],
            )
    for place, name in enumerate(names if "window" in results.dims else (), 1):
        where, at = _few_lines(results, None)
        shown = results.isel(window=slice(None, None, -(-results.sizes["window"] // 2000)))
        yield Chart(
            f"record-{place}-series",
            f"{name} over time, as means of windows.{at}",
            [
                partial(
                    plots.plot,
                    shown,
                    _with_scalar_means(shown, f"{name}_series"),
                    "window",
                    where=where,
                )
            ],
        )


def sections(results: xr.Dataset) -> list[Section]:
    names = families(results)
    found = []
    for number, family in enumerate(list(dict.fromkeys(names))[:MOST_MODELS], 1):
        charts = list(_charts(results.isel(model=np.array(names) == family)))
        for chart in charts if len(set(names)) > 1 else ():
            chart.name = f"{number}-{chart.name}"
        found.append(Section(family, charts))
    return found
