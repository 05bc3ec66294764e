"""Sweeps of networks."""

import xarray as xr

from .._kind import Kind


def _own_devices(one: xr.Dataset) -> xr.Dataset:
    if "device" not in one.dims:
        return one
    return one.isel(device=slice(int((one.device <= one.devices).sum())))


KIND = Kind(
    name="network",
    scenario="topology",
    scenarios="topologies",
    steps="slots",
    gap=lambda results, optimum: -(results.quality - optimum),
    gap_label="|optimum - quality| (reward/slot)",
    without_padding=_own_devices,
)
