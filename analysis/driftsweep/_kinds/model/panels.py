"""A panel for each value of the axes that a figure does not have along x or as colours."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ..._replicates import swept_axes
from ..._report_parts import Chart, file_name, left_out, shown_name
from ..._results import uses_axis
from ...plots._general import name_of, plot

MOST_PANELS, MOST_SAMPLED_PANELS, MOST_POLICIES = 9, 6, 14


def values_of(results: xr.Dataset, axis: str) -> list[Any]:
    values: np.ndarray = results[axis].values
    values = values[uses_axis(results[axis])] if axis in swept_axes(results) else values
    return list(dict.fromkeys(values.tolist()))


def varied_axes(results: xr.Dataset) -> list[str]:
    return [axis for axis in ("V", *swept_axes(results)) if len(values_of(results, axis)) > 1]


def spread_places(count: int, wanted: int) -> np.ndarray:
    """Evenly spaced places among `count`, from the first to the last. One alone is the middle."""
    if wanted == 1:
        return np.array([count // 2])
    return np.unique(np.linspace(0, count - 1, min(wanted, count)).round().astype(int))


def _choose(results: xr.Dataset, axes: list[str]) -> tuple[dict[str, list[Any]], str]:
    """The values that get panels, and words for a caption if those are not all."""
    counts = {axis: len(values_of(results, axis)) for axis in axes}
    room = MOST_PANELS if math.prod(counts.values()) <= MOST_PANELS else MOST_SAMPLED_PANELS
    while math.prod(counts.values()) > room:
        counts[max(counts, key=counts.__getitem__)] -= 1
    words = "".join(
        f" It shows {count} of the {total:,} values of {shown_name(results, axis)}."
        for axis, count in counts.items()
        if count < (total := len(values_of(results, axis)))
    )
    chosen = {}
    for axis, count in counts.items():
        values = values_of(results, axis)
        chosen[axis] = [values[place] for place in spread_places(len(values), count)]
    return chosen, words


def _panel(draw: Callable[..., Axes], where: dict[str, Any], title: str, *, ax: Axes) -> Axes:
    ax.set_title(title, parse_math=False, fontsize="medium")
    return draw(where=where, ax=ax)


def chart_in_panels(
    results: xr.Dataset, y: xr.DataArray, x: str | xr.DataArray, along: str, name: str, caption: str
) -> Chart:
    """Plots `y` against `x`, with a point for each value of the axis `along`."""
    chosen, words = _choose(results, [axis for axis in varied_axes(results) if axis != along])
    policies = values_of(results, "policy")
    panels = [
        partial(
            _panel,
            partial(plot, results, y, x),
            dict(zip(chosen, key, strict=True)) | {"policy": policies[:MOST_POLICIES]},
            name_of(results, list(chosen), key).replace(", ", ",\n" if len(chosen) > 2 else ", "),
        )
        for key in itertools.product(*chosen.values())
    ]
    return Chart(file_name(name), caption + words + left_out(policies[MOST_POLICIES:]), panels)
