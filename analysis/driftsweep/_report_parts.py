"""What a kind of sweep gives to a report."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ._results import scenario_dimension, select

MOST_LISTED = 12
MOST_IN_FULL = 4
Panel = Callable[..., Axes]


@dataclass
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]
    shares_y: bool = False


@dataclass
class Section:
    heading: str
    charts: list[Chart]
    note: str = ""


def has_optimum(one: xr.Dataset) -> bool:
    return "optimum" in one and bool(np.isfinite(one.optimum).any())


@dataclass
class Table:
    caption: str
    columns: list[str]
    rows: list[list[str]]


@dataclass
class Headlines:
    sentences: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    listings: list[tuple[str, str]] = field(default_factory=list)  # a heading and its text


def number(value: xr.DataArray | float, digits: int = 4) -> str:
    plain = float(value)
    if np.isnan(plain):
        return "-"
    return f"{plain:,.0f}" if 10 ** (digits - 1) <= abs(plain) < 1e12 else f"{plain:.{digits}g}"


def with_margin(value: xr.DataArray | float, margin: xr.DataArray | float, digits: int = 5) -> str:
    """Both end at the margin's second digit, unless the value would pass `digits` + 2."""
    value, margin = float(value), float(margin)
    if not (0 < margin < np.inf and abs(value) < 1e12):
        return number(value, digits)
    decimals = 1 - int(np.floor(np.log10(float(f"{margin:.2g}"))))
    if decimals > 8 or abs(value) * 10.0**decimals >= 10 ** (digits + 2):
        return f"{number(value, digits)} ± {number(margin, 2)}"
    decimals = max(decimals, 0)
    return f"{round(value, decimals) + 0.0:,.{decimals}f} ± {margin:,.{decimals}f}"


def shown_name(results: xr.Dataset, axis: str) -> str:
    return str(results[axis].attrs.get("vary_axis", axis))


def left_out(names: Sequence[str]) -> str:
    """A sentence for a caption, if there are any."""
    listed = ", ".join(names[:MOST_LISTED]) + f" and {len(names) - MOST_LISTED:,} more" * (
        len(names) > MOST_LISTED
    )
    return f" Not shown: {listed}." * bool(names)


def file_name(text: str) -> str:
    """Users' names, as a part of one that is safe anywhere."""
    return re.sub(r"[^A-Za-z0-9_.=]+", "-", text).strip("-.")[:80] or "unnamed"


def section_of(
    results: xr.Dataset,
    label: str,
    charts: Callable[[xr.Dataset], Iterable[Chart]],
    heading: str,
    prefix: str,
) -> Section:
    own = list(charts(select(results, label)))
    for chart in own:
        chart.name = prefix + chart.name
    return Section(heading, own)


def each_in_full(
    results: xr.Dataset, charts: Callable[[xr.Dataset], Iterable[Chart]]
) -> list[Section] | None:
    """A section for each scenario, unless they are many."""
    labels = [str(label) for label in results[scenario_dimension(results)].values]
    if len(labels) > MOST_IN_FULL:
        return None
    return [
        section_of(results, label, charts, label, f"{file_name(label)}-" * (len(labels) > 1))
        for label in labels
    ]
