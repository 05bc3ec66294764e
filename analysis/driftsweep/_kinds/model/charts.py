"""The figures of a report on models."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from ... import plots
from ..._replicates import groups
from ..._report_parts import Chart, Section, file_name, left_out, shown_name
from ..._results import families
from ..._verdicts import PART_PERCENTS, REMEMBERED, is_cumulative, stretch_means, verdict_numbers
from .panels import chart_in_panels, varied_axes
from .records import is_on_a_network, record_names, scalar_records, shown_values

MOST_RECORDS, MOST_AXES, MOST_MODELS, MOST_WINDOWS = 6, 4, 4, 2000


def _words(values: xr.DataArray) -> str:
    return str(values.attrs["label"])


def _trade_off(results: xr.Dataset, axes: list[str], scalars: list[str]) -> Iterator[Chart]:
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
        along = shown_name(results, axes[0])
        y, x = (shown_values(results, name) for name in scalars[:2])
        caption = f"{_words(y)} against {_words(x)}, with a point for each {along}."
        yield chart_in_panels(results, y, x, axes[0], f"{scalars[0]}-against-{scalars[1]}", caption)


def _difference(results: xr.Dataset, name: str, axis: str) -> Chart:
    """Of each other policy from the first. It is unsettled where either is."""
    values, first = shown_values(results, name), str(results.policy.values[0])
    others = {"policy": slice(1, None)}
    label = f"{_words(values)} less {first}'s"
    difference = (values - values.isel(policy=0, drop=True)).isel(others)
    difference = difference.assign_attrs(values.attrs, label=label.replace(" less ", "\nless "))
    verdicts = verdict_numbers(results)
    paired = results.assign({REMEMBERED: verdicts.clip(min=verdicts.isel(policy=0, drop=True))})
    caption = f"Each policy's {label}, paired on the same random draws."
    stem = f"{name}-difference-against-{shown_name(results, axis)}"
    return chart_in_panels(paired, difference, axis, axis, stem, caption)


def _stretches(results: xr.Dataset, name: str) -> xr.DataArray:
    """A coarse series, from the parts that every run keeps. A mean is at its stretch's middle."""
    parts = xr.concat([results[f"{name}.first{percent}"] for percent in PART_PERCENTS], "window")
    means = stretch_means(parts.values.reshape(len(PART_PERCENTS), -1, 1)).reshape(parts.shape)
    ends = np.array([0, *PART_PERCENTS]) / 100
    warmup = int(results.attrs["warmup"])
    middles = warmup + (ends[1:] + ends[:-1]) / 2 * (int(results.slots.max()) - warmup)
    label, units = results[name].attrs.get("label", name), results[name].attrs.get("units", "1")
    return (
        parts.copy(data=means)
        .assign_coords(window=middles.round().astype(int))
        .assign_attrs(label=label, units=units)
    )


def _over_time(results: xr.Dataset, name: str) -> Iterator[Chart]:
    if "window" in results.dims:
        results = results.isel(
            window=slice(None, None, -(-results.sizes["window"] // MOST_WINDOWS))
        )
        values, how = shown_values(results, name, "_series"), "as means of windows"
    elif (
        is_cumulative(results, name)
        and f"{name}.first100" in results
        and "epsilon" not in results.coords
    ):
        values, how = (
            _stretches(results, name),
            "as means of six stretches; record: {series: N} gives finer ones",
        )
    else:
        return
    results = results.assign_coords(window=values.window.variable)
    results["window"].attrs = {"label": "time", "units": "slots"}
    caption = f"{_words(values)} over time, {how}."
    yield chart_in_panels(results, values, "window", "window", f"{name}-against-time", caption)


def _section(results: xr.Dataset, heading: str) -> Section:
    recorded = [name for name in record_names(results) if results[name].notnull().any()]
    names, axes = recorded[:MOST_RECORDS], varied_axes(results)
    scalars = [name for name in scalar_records(results) if name in names]
    charts = list(_trade_off(results, axes, scalars))
    for axis in axes[:MOST_AXES] or ["policy"] * (results.sizes["policy"] > 1):
        for name in names:
            values, along = shown_values(results, name), shown_name(results, axis)
            stem, caption = f"{name}-against-{along}", f"{_words(values)} against {along}."
            charts.append(chart_in_panels(results, values, axis, axis, stem, caption))
    if axes and results.sizes["policy"] > 1:
        charts += [_difference(results, name, axes[0]) for name in scalars[:2]]
    charts += [chart for name in names for chart in _over_time(results, name)]
    return Section(
        heading,
        charts,
        left_out(
            recorded[MOST_RECORDS:] + [shown_name(results, axis) for axis in axes[MOST_AXES:]]
        ).strip(),
    )


def sections(results: xr.Dataset) -> list[Section]:
    names = families(results)
    distinct = list(dict.fromkeys(names))
    found = [
        _section(results.isel(model=np.array(names) == name), name)
        for name in distinct[:MOST_MODELS]
    ]
    for section in found if len(distinct) > 1 else ():
        for chart in section.charts:
            chart.name = f"{file_name(section.heading)}-{chart.name}"
    if more := left_out(distinct[MOST_MODELS:]):
        found.append(Section("Other models", [], more.strip()))
    return found
