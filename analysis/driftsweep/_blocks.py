"""Reductions of arrays that may be larger than memory."""

from collections.abc import Callable

import numpy as np
import xarray as xr

BLOCK_VALUES = 1 << 22


def _reduce(array: xr.DataArray, dimensions: list[str], operation: np.ufunc) -> xr.DataArray:
    if array.size <= BLOCK_VALUES:
        # A copy, or xarray would keep the values that it has read.
        block = array.copy(deep=False).compute()
        axes: Callable[..., np.ndarray] = operation.reduce
        return block.reduce(axes, [name for name in dimensions if name in array.dims])
    # Files are chunked along these first, so halving them reads each chunk about once.
    preferred = [name for name in ("topology", "model", "seed") if array.sizes.get(name, 1) > 1]
    cut = preferred[0] if preferred else max(array.dims, key=array.sizes.__getitem__)
    middle = array.sizes[cut] // 2
    first, second = (
        _reduce(array.isel({cut: part}), dimensions, operation)
        for part in (slice(middle), slice(middle, None))
    )
    combined: xr.DataArray = (
        operation(first, second) if cut in dimensions else xr.concat([first, second], cut)
    )
    return combined


def largest(array: xr.DataArray, *dimensions: str) -> xr.DataArray:
    """Passes over NaN, which pads the smaller topologies."""
    return _reduce(array, list(dimensions), np.fmax)


def seed_mean(array: xr.DataArray) -> xr.DataArray:
    return _reduce(array, ["seed"], np.add) / array.sizes.get("seed", 1)


def device_sum(array: xr.DataArray) -> xr.DataArray:
    """Of one topology, whose padding has been cut off."""
    return _reduce(array, ["device"], np.add)
