"""Sweeps of networks."""

import xarray as xr

from ..._blocks import seed_mean
from .._kind import Kind


def _own_devices(one: xr.Dataset) -> xr.Dataset:
    if "device" not in one.dims:
        return one
    return one.isel(device=slice(int((one.device <= one.devices).sum())))


def _is_filling(results: xr.Dataset) -> xr.DataArray:
    """Data that was admitted but is still queued has earned its reward without using a channel."""
    admitted = seed_mean(results.admitted)
    excess = 1 - seed_mean(results.delivered) / admitted.where(admitted > 0)
    rising = seed_mean(results.final_backlog) > 1.6 * seed_mean(results.backlog)
    return (excess > 0.01) | ((excess > 0.002) & rising)


KIND = Kind(
    name="network",
    scenario="topology",
    scenarios="topologies",
    steps="slots",
    gap=lambda results, optimum: -(results.quality - optimum),
    gap_label="|optimum - quality| (reward/slot)",
    is_filling=_is_filling,
    without_padding=_own_devices,
)
