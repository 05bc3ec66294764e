"""A kind of sweep, as the rest of the package sees it."""

from collections.abc import Callable
from dataclasses import dataclass

import xarray as xr


@dataclass(frozen=True)
class Kind:
    """Its package also has `charts.sections` and `headlines.headlines`, for reports alone."""

    name: str
    scenario: str
    scenarios: str
    steps: str
    gap: Callable[[xr.Dataset, xr.DataArray], xr.DataArray]  # from results and their optimum
    gap_label: str
    # For each row, whether its means alone show that it is still starting.
    is_filling: Callable[[xr.Dataset], xr.DataArray] = lambda results: xr.DataArray(False)
    without_padding: Callable[[xr.Dataset], xr.Dataset] = lambda one: one
