"""Sweeps of users' own models."""

import xarray as xr

from ..._errors import BadInputError
from .._kind import Kind


def _gap(results: xr.Dataset, optimum: xr.DataArray) -> xr.DataArray:
    if "quality" not in results:
        raise BadInputError("the optimum is that of the quality, which this model does not record")
    gap: xr.DataArray = -(results.quality - optimum)
    return gap


KIND = Kind(
    name="model",
    scenario="model",
    scenarios="models",
    steps="slots",
    gap=_gap,
    gap_label="|optimum - quality| (reward/slot)",
)
