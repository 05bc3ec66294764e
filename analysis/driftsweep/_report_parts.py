"""What a kind of sweep gives to a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

MOST_LISTED = 12
Panel = Callable[..., Axes]


@dataclass
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]
    title: str = ""


@dataclass
class Section:
    heading: str
    charts: list[Chart]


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


def number(value: xr.DataArray | float, digits: int = 4) -> str:
    plain = float(value)
    if np.isnan(plain):
        return "-"
    return f"{plain:,.0f}" if 10 ** (digits - 1) <= abs(plain) < 1e12 else f"{plain:.{digits}g}"
