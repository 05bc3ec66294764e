"""Reductions. Each runs in index order."""

import builtins

from _core import (
    _as_numpy,
    _as_python,
    _build,
    _fixed,
    _greater,
    _grid,
    _is_known,
    _kind,
    _lesser,
    _may_be,
    _numeric,
    _refuse,
    _require,
    _reshaped,
    _spread,
    _transposed,
    _tuple,
    _whole,
    _within,
)
from _types import Array, Axis, DType, Function, Size, Value

import numpy as np


def _axis_of(a: Array, axis: Axis) -> Value:
    number = _fixed(_whole(axis), "axis")
    if not -np.ndim(a) <= number < np.ndim(a):
        _refuse("there is no such axis in {}", a)
    return number % np.ndim(a)


def _axes_of(a: Array, axis: Axis) -> Value:
    if axis is None:
        return _tuple(range(np.ndim(a)))
    if _kind(axis) != "tuple":
        return (_axis_of(a, axis),)
    return (_axis_of(a, axis[0]), *_axes_of(a, axis[1:])) if axis else ()


def _without(a: Array, axes: Axis, first: Value = 0) -> Value:
    if first == np.ndim(a):
        return ()
    rest = _without(a, axes, first + 1)
    return rest if first in axes else (first, *rest)


def _with_units(shape: Size, axes: Axis, first: Value = 0) -> Value:
    if first == len(shape):
        return ()
    return (1 if first in axes else shape[first], *_with_units(shape, axes, first + 1))


def _reduce(fold: Function, a: Array, axis: Axis, keepdims: bool) -> Value:
    """`fold` takes an array of at least one dimension to a number."""
    a = _numeric(a)
    if axis is None and not keepdims:
        return fold(_reshaped(a, (1,)) if _kind(a) == "number" else a)
    folded = _axes_of(a, axis)
    kept = _without(a, folded)
    shape = np.shape(a)
    a = _transposed(a, (*kept, *_without(a, kept)))
    result = _build(np.shape(a)[: len(kept)], lambda index: fold(a[(*index, ..., None)]))
    return _reshaped(result, _with_units(shape, folded)) if _fixed(keepdims, "keepdims") else result


def _fold(combine: Function, total: Array, a: Array) -> Value:
    for index in _grid(a.shape):
        total = combine(total, a[index])
    return total


def _plus(x: Array, y: Array) -> Value:
    return x + y


def _times(x: Array, y: Array) -> Value:
    return x * y


def _require_some(a: Array) -> None:
    if _is_known(a.size) and a.size == 0:
        _refuse("this array is empty, so it has no mean, least or greatest")
    _require(a.size > 0, "empty")


def _sum(a: Array) -> Value:
    return _fold(_plus, _as_numpy(0, a) + 0, a)


def _mean(a: Array) -> Value:
    return _fold(_plus, np.float64(0), a) / a.size


def _least(a: Array) -> Value:
    _require_some(a)
    return _fold(np._minimum, _as_numpy(np.inf, a), a)


def _greatest(a: Array) -> Value:
    _require_some(a)
    return _fold(np._maximum, _as_numpy(-np.inf, a), a)


def _place_of_best(a: Array, is_least: bool) -> Value:
    """The first of equal values wins, and so does the first NaN."""
    _require_some(a)
    best = np.inf if is_least else -np.inf
    place, is_open = 0, True
    for index in _grid(a.shape):
        x = _as_python(a[index], 0.0)
        if _may_be(a, "float"):
            wins = (not (best <= x if is_least else x <= best)) & is_open
            is_open &= x == x
        else:
            wins = x < best if is_least else best < x
        place = _flat_index(index, a.shape) if wins else place
        # Not by way of `wins`, for which the next turn would have to wait.
        best = _lesser(x, best) if is_least else _greater(x, best)
    return _as_numpy(_within(place, a.size), 0)


def _flat_index(index: Value, shape: Size) -> Value:
    return (
        _flat_index(index[:-1], shape[:-1]) * shape[-1] + index[-1] if len(index) > 1 else index[0]
    )


def sum(a: Array, axis: Axis = None, dtype: DType = None, keepdims: bool = False) -> Array:
    if _kind(a) == "other":
        return builtins.sum(a)
    return _reduce(_sum, a if dtype is None else np._copy(a, dtype), axis, keepdims)


def prod(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(lambda row: _fold(_times, _as_numpy(1, row) + 0, row), a, axis, keepdims)


def mean(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(_mean, a, axis, keepdims)


def min(a: Array, axis: Axis = None, keepdims: bool = False, initial: Array | None = None) -> Array:
    if initial is None:
        return _reduce(_least, a, axis, keepdims)
    return _reduce(
        lambda row: _fold(np._minimum, np._copy(initial, row.dtype), row), a, axis, keepdims
    )


def max(a: Array, axis: Axis = None, keepdims: bool = False, initial: Array | None = None) -> Array:
    if initial is None:
        return _reduce(_greatest, a, axis, keepdims)
    return _reduce(
        lambda row: _fold(np._maximum, np._copy(initial, row.dtype), row), a, axis, keepdims
    )


amin = min
amax = max


def ptp(a: Array, axis: Axis = None) -> Array:
    return max(a, axis) - min(a, axis)


def argmin(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(lambda row: _place_of_best(row, True), a, axis, keepdims)


def argmax(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(lambda row: _place_of_best(row, False), a, axis, keepdims)


def any(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(lambda row: _fold(np.logical_or, np.bool_(False), row), a, axis, keepdims)


def all(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return _reduce(lambda row: _fold(np.logical_and, np.bool_(True), row), a, axis, keepdims)


def count_nonzero(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    return sum(np.bool_(a), axis, keepdims=keepdims)


def var(a: Array, axis: Axis = None, ddof: int = 0, keepdims: bool = False) -> Array:
    def variance(row: Array) -> Array:
        return _sum((row - _mean(row)) ** 2) / builtins.max(row.size - ddof, 0)

    return _reduce(variance, a, axis, keepdims)


def std(a: Array, axis: Axis = None, ddof: int = 0, keepdims: bool = False) -> Array:
    return np.sqrt(var(a, axis, ddof, keepdims))


def average(a: Array, axis: Axis = None, weights: Array | None = None) -> Array:
    if weights is None:
        return mean(a, axis)
    a, weights = _numeric(a), _numeric(weights)
    if np.ndim(weights) < np.ndim(a):
        weights = np.moveaxis(_spread(weights, np.moveaxis(a, axis, -1).shape), -1, axis)
    total = sum(weights, axis)
    _require(total != 0, "domain")
    return sum(a * weights, axis) / total


def nansum(a: Array, axis: Axis = None) -> Array:
    return sum(np._select(np.isnan(a), 0, a), axis)


def nanmean(a: Array, axis: Axis = None) -> Array:
    return nansum(a, axis) / sum(~np.isnan(a), axis)


def nanmin(a: Array, axis: Axis = None) -> Array:
    return _reduce(lambda row: _fold(np.fmin, np.ravel(row)[0], row), a, axis, False)


def nanmax(a: Array, axis: Axis = None) -> Array:
    return _reduce(lambda row: _fold(np.fmax, np.ravel(row)[0], row), a, axis, False)


def array_equal(a1: Array, a2: Array) -> bool:
    return np.shape(a1) == np.shape(a2) and bool(all(np.equal(a1, a2)))


def allclose(a: Array, b: Array, rtol: float = 1e-5, atol: float = 1e-8) -> bool:
    return bool(all(np.isclose(a, b, rtol, atol)))


def _along(function: Function, a: Array, axis: Axis) -> Value:
    """`function` takes a row to a row."""
    a = _numeric(a)
    if axis is None or np.ndim(a) == 1:
        return function(np.ravel(a) if axis is None else np.moveaxis(a, axis, -1))
    a = np.moveaxis(a, axis, -1)
    return np.moveaxis(_build(a.shape[:-1], lambda index: function(a[index])), -1, axis)


def _running(combine: Function, a: Array, axis: Axis, first: Value) -> Value:
    def totals_of(row: Array) -> Array:
        total = first(row)
        totals = _spread(total, row.shape)
        for i in range(len(row)):
            total = combine(total, row[i])
            totals[i] = total
        return totals

    return _along(totals_of, a, axis)


def cumsum(a: Array, axis: Axis = None) -> Array:
    # The first sum is the first element, even if that is -0.0.
    return _running(
        _plus,
        a,
        axis,
        lambda row: _as_numpy(-0.0, row) if _is_all_float(row) else _as_numpy(0, row) + 0,
    )


def _is_all_float(a: Array) -> bool:
    return not _may_be(a, "int") and not _may_be(a, "bool")


def cumprod(a: Array, axis: Axis = None) -> Array:
    return _running(_times, a, axis, lambda row: _as_numpy(1, row) + 0)


def diff(a: Array, axis: Axis = -1) -> Array:
    a = np.moveaxis(_numeric(a), axis, -1)
    return np.moveaxis(
        a[..., 1:] != a[..., :-1] if _may_be(a, "bool") else a[..., 1:] - a[..., :-1], -1, axis
    )


def apply_along_axis(func1d: Function, axis: Axis, arr: Array) -> Array:
    rows = np.moveaxis(np.copy(arr), axis, -1)
    result = _build(rows.shape[:-1], lambda index: func1d(rows[index]))
    return np.moveaxis(result, -1, axis) if np.ndim(result) == np.ndim(rows) else result


def nanargmin(a: Array, axis: Axis = None) -> Array:
    _require(~all(np.isnan(a), axis), "domain")
    return argmin(np._select(np.isnan(a), np.inf, a), axis)


def nanargmax(a: Array, axis: Axis = None) -> Array:
    return nanargmin(np.negative(np.float64(a)), axis)
