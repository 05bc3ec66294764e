"""A kind of sweep, as the rest of the package sees it."""

from collections.abc import Callable
from dataclasses import dataclass

import xarray as xr


@dataclass(frozen=True)
class Kind:
    """Its package also has the modules `charts` and `headlines`, which only a report imports."""

    name: str
    scenario: str
    scenarios: str
    steps: str
    gap: Callable[[xr.Dataset, xr.DataArray], xr.DataArray]  # from results and their optimum
    gap_label: str
    without_padding: Callable[[xr.Dataset], xr.Dataset] = lambda one: one
