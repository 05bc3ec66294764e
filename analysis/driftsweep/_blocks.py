"""Reductions of arrays that may be larger than memory."""

from collections.abc import Callable, Sequence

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


def over_seeds(
    function: Callable[[np.ndarray], np.ndarray], arrays: Sequence[xr.DataArray]
) -> list[xr.DataArray]:
    """Calls it on some rows at a time. It takes [array, row, seed], and gives [row, answer].

    The first array has every dimension of the others. Each answer comes back without `seed`.
    """
    first = arrays[0]
    rows = [name for name in first.dims if name != "seed"]
    cut = max(rows, key=first.sizes.__getitem__, default=None)
    if first.size * len(arrays) > BLOCK_VALUES and cut and first.sizes[cut] > 1:
        middle = first.sizes[cut] // 2
        halves = [
            over_seeds(function, [own.isel({cut: part}, missing_dims="ignore") for own in arrays])
            for part in (slice(middle), slice(middle, None))
        ]
        return [xr.concat(both, cut) for both in zip(*halves, strict=True)]
    sizes = {name: first.sizes[name] for name in rows} | {"seed": first.sizes.get("seed", 1)}
    block = np.stack([own.variable.set_dims(sizes).values for own in arrays]).astype(float)
    with np.errstate(all="ignore"):
        answers = function(block.reshape(len(arrays), -1, sizes["seed"]))
    labels = {name: own for name, own in first.coords.items() if "seed" not in own.dims}
    return [xr.DataArray(own.reshape(block.shape[1:-1]), labels, rows) for own in answers.T]


def matching(source: xr.DataArray, values: xr.DataArray) -> xr.DataArray:
    """What `values` was selected by, selected from `source` too."""
    for name in source.dims:
        if name in values.coords and not values[name].variable.equals(source[name].variable):
            source = source.sel({name: values[name].values})
    return source
