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
from ...plots._general import name_of

MOST_PANELS, MOST_SAMPLED_PANELS, MOST_POLICIES = 9, 6, 14


def values_of(results: xr.Dataset, axis: str) -> list[Any]:
    values: np.ndarray = results[axis].values
    values = values[uses_axis(results[axis])] if axis in swept_axes(results) else values
    return list(dict.fromkeys(values.tolist()))


def varied_axes(results: xr.Dataset) -> list[str]:
    return [axis for axis in ("V", *swept_axes(results)) if len(values_of(results, axis)) > 1]


def _spread(values: list[Any], count: int) -> list[Any]:
    places = np.linspace(0, len(values) - 1, count).round().astype(int)
    return [values[place] for place in (places if count > 1 else [len(values) // 2])]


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
    return {axis: _spread(values_of(results, axis), count) for axis, count in counts.items()}, words


def _panel(draw: Callable[..., Axes], where: dict[str, Any], title: str, *, ax: Axes) -> Axes:
    ax.set_title(title, parse_math=False, fontsize="medium")
    return draw(where=where, ax=ax)


def chart_in_panels(
    results: xr.Dataset, along: str, name: str, caption: str, draw: Callable[..., Axes]
) -> Chart:
    """`draw` takes `where` and `ax`, as `plots.plot` does."""
    chosen, words = _choose(results, [axis for axis in varied_axes(results) if axis != along])
    policies = values_of(results, "policy")
    panels = [
        partial(
            _panel,
            draw,
            dict(zip(chosen, key, strict=True)) | {"policy": policies[:MOST_POLICIES]},
            name_of(results, list(chosen), key).replace(", ", ",\n" if len(chosen) > 2 else ", "),
        )
        for key in itertools.product(*chosen.values())
    ]
    return Chart(file_name(name), caption + words + left_out(policies[MOST_POLICIES:]), panels)
