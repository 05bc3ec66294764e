"""Scenarios that differ only in a seed are replicates of one another, and are averaged."""

import json
import re

import numpy as np
import xarray as xr
from scipy import special

from ._blocks import matching, seed_mean
from ._errors import BadInputError
from ._estimates import interval_as_asked
from ._results import family_of, scenario_dimension, uses_axis, vary_axes
from ._verdicts import SETTLED, verdict_numbers

# A false alarm in one of many replicates should not mark them all.
UNSETTLED_SHARE = 0.1


def replicate_axes(results: xr.Dataset) -> list[str]:
    """The `vary` axes that only ever stand for a `seed` or a `stream`."""
    text = re.sub(r"(^|\s)#.*", "", str(results.sweep.values.item()))
    uses = re.findall(r"""(?:(\w+)["']?\s*:\s*)?["']?\$(\w+)""", text)
    found = []
    for axis in vary_axes(results):
        name = str(results[axis].attrs["vary_axis"]).lower()
        keys = {key.lower() for key, used in uses if used.lower() == name}
        if keys and keys <= {"seed", "stream"}:
            found.append(axis)
    return found


def swept_axes(results: xr.Dataset) -> list[str]:
    replicates = replicate_axes(results)
    return [axis for axis in vary_axes(results) if axis not in replicates]


def with_scenario_dimension(results: xr.Dataset) -> xr.Dataset:
    """Undoes a selection of one scenario."""
    dimension = scenario_dimension(results)
    if dimension in results.dims:
        return results
    axes = {axis: results[axis].expand_dims(dimension).variable for axis in vary_axes(results)}
    return results.expand_dims(dimension).assign_coords(axes).assign(sweep=results.sweep)


def groups(results: xr.Dataset) -> dict[str, list[int]]:
    """The places of the scenarios that are replicates, under a label without those axes."""
    axes, kept = vary_axes(results), swept_axes(results)
    values = {axis: results[axis].values for axis in axes}
    used = {axis: uses_axis(results[axis]) for axis in axes}
    names = {axis: str(results[axis].attrs["vary_axis"]) for axis in axes}
    found: dict[str, list[int]] = {}
    for place, label in enumerate(map(str, results[scenario_dimension(results)].values)):
        if any(used[axis][place] for axis in axes if axis not in kept):
            label = family_of(label, [names[axis] for axis in axes if used[axis][place]])
            own = [(names[axis], values[axis][place]) for axis in kept if used[axis][place]]
            parts = [
                f"{name}={v:.12g}" if isinstance(v, float) else f"{name}={v}" for name, v in own
            ]
            label += f"[{','.join(parts)}]" if parts else ""
        found.setdefault(label, []).append(place)
    return found


def share_draws(results: xr.Dataset, places: list[int]) -> bool:
    """Whether any two of these scenarios meet the same sample path."""
    if len(places) < 2 or "seed" not in results.coords:
        return False
    texts = results.description.isel({scenario_dimension(results): places}).values
    return len({json.loads(text).get("stream", 0) for text in texts}) < len(places)


def _variance_of_mean(values: xr.DataArray, dimension: str) -> xr.DataArray:
    count = values.sizes[dimension]
    return ((values - values.mean(dimension, skipna=False)) ** 2).sum(dimension, skipna=False) / (
        count * (count - 1)
    )


def interval_over(
    values: xr.DataArray, dimension: str, is_shared: bool, confidence: float = 0.95
) -> xr.Dataset:
    """Of the mean over replicates and seeds.

    Replicates with their own draws are independent, so their spread holds all the noise. Shared
    draws add noise that only the spread over seeds shows.
    """
    replicates = seed_mean(values)
    mean = replicates.mean(dimension, skipna=False)
    parts = [(replicates, dimension)] if values.sizes[dimension] > 1 else []
    if values.sizes.get("seed", 1) > 1 and (is_shared or not parts):
        parts.append((values.mean(dimension, skipna=False), "seed"))
    squares = [
        float(special.stdtrit(own.sizes[along] - 1, (1 + confidence) / 2)) ** 2
        * _variance_of_mean(own, along)
        for own, along in parts
    ]
    margin = sum(squares[1:], squares[0]) ** 0.5 if squares else mean * np.nan
    fields = {"estimate": mean, "low": mean - margin, "high": mean + margin}
    return xr.Dataset({name: field.reset_coords(drop=True) for name, field in fields.items()})


def replicate_interval(
    results: xr.Dataset, values: str | xr.DataArray, confidence: float = 0.95
) -> xr.Dataset:
    """The mean over seeds and replicates, and its interval, as `estimate`, `low` and `high`.

    A `vary` axis that is only used as a graph's `seed`, or as `stream`, makes replicates. The
    result has one entry for each group of them, in place of one for each topology or model.
    """
    if not 0 < confidence < 1:
        raise BadInputError(f"confidence must be between 0 and 1, not {confidence}")
    results = with_scenario_dimension(results)
    dimension = scenario_dimension(results)
    array = results[values] if isinstance(values, str) else values
    array = (
        array
        if dimension in array.dims
        else array.expand_dims({dimension: results.sizes[dimension]})
    )
    found = groups(results)
    if len(found) == results.sizes[dimension]:
        alone = interval_as_asked(results, array.reset_coords(drop=True), confidence)
        return alone.assign_coords({dimension: list(found)})
    intervals = [
        interval_over(
            array.isel({dimension: places}), dimension, share_draws(results, places), confidence
        )
        for places in found.values()
    ]
    return xr.concat(intervals, dimension).assign_coords({dimension: list(found)})


def verdicts_of(results: xr.Dataset, values: xr.DataArray) -> xr.DataArray:
    """The verdicts' numbers. Where `values` comes of several rows, it has the worst of theirs."""
    numbers = matching(verdict_numbers(results), values)
    return numbers.max([name for name in numbers.dims if name not in values.dims]).reset_coords(
        drop=True
    )


def marked_interval(results: xr.Dataset, values: xr.DataArray) -> xr.Dataset:
    """For one scenario: each row's interval, and the number of its `verdict`."""
    interval = interval_as_asked(results, values).reset_coords(drop=True)
    return interval.assign(verdict=verdicts_of(results, values).broadcast_like(interval.estimate))


def marked_replicate_interval(results: xr.Dataset, values: xr.DataArray) -> xr.Dataset:
    """The same for each group of replicates."""
    results = with_scenario_dimension(results)
    dimension, interval = scenario_dimension(results), replicate_interval(results, values)
    values = (
        values
        if dimension in values.dims
        else values.expand_dims({dimension: results[dimension].values})
    )
    numbers = verdicts_of(results, values)
    if dimension in numbers.dims and interval.sizes[dimension] < results.sizes[dimension]:
        parts = [numbers.isel({dimension: places}) for places in groups(results).values()]
        numbers = xr.concat(
            [
                own.max(dimension) * ((own != SETTLED).mean(dimension) >= UNSETTLED_SHARE)
                for own in parts
            ],
            dimension,
        )
    return interval.assign(verdict=numbers.variable.set_dims(interval.estimate.sizes))


def shared_draws_warning(results: xr.Dataset) -> str | None:
    if not any(share_draws(results, places) for places in groups(results).values()):
        return None
    axis = results[replicate_axes(results)[0]].attrs["vary_axis"]
    effect = (
        "the intervals over them leave it out, and are too narrow"
        if results.sizes.get("seed", 1) == 1
        else "the intervals over them rest on the spread over seeds"
    )
    return (
        f"The replicates share their random draws, so that noise does not average out: {effect}. "
        f"Add `stream: ${axis}` to give each its own."
    )
