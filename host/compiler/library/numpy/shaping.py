"""Views, and joining arrays."""

from _core import (
    _as_numpy,
    _broadcast_view,
    _build,
    _diagonal,
    _fixed,
    _is_contiguous,
    _is_known,
    _kind,
    _may_be,
    _numeric,
    _refuse,
    _require,
    _reshaped,
    _shape,
    _spread,
    _transposed,
    _tuple,
    _whole,
    _within,
    primitive,
)
from _types import Array, Axis, Function, Size, Value

import numpy as np


@primitive
def shape(a: Array) -> Array: ...


def ndim(a: Array) -> Array:
    return len(shape(a))


def _product(sizes: Array) -> Value:
    return _product(sizes[1:]) * sizes[0] if len(sizes) > 1 else sizes[0] if sizes else 1


def size(a: Array, axis: Axis = None) -> Array:
    return _product(shape(a)) if axis is None else shape(a)[axis]


def _filled_in(sizes: Array, count: Array, first: Value = 0) -> Value:
    """With its -1 worked out."""
    if first == len(sizes):
        return sizes
    if not _is_known(sizes[first]) or _fixed(sizes[first], "a size") != -1:
        return _filled_in(sizes, count, first + 1)
    others = _product(sizes[:first] + sizes[first + 1 :])
    return (
        *sizes[:first],
        count if _is_known(others) and others == 1 else count // others,
        *sizes[first + 1 :],
    )


def reshape(a: Array, shape: Size) -> Array:
    a = _numeric(a)
    return _reshaped(
        a, _filled_in((shape,) if _kind(shape) == "number" else _tuple(shape), size(a))
    )


def ravel(a: Array) -> Array:
    a = _numeric(a)
    return _reshaped(a if _is_contiguous(a) else np.copy(a), (size(a),))


def transpose(a: Array, axes: Axis = None) -> Array:
    a = _numeric(a)
    return _transposed(
        a, _tuple(range(ndim(a)))[::-1] if axes is None else np._axes_of(a, _tuple(axes))
    )


def moveaxis(a: Array, source: int, destination: int) -> Array:
    a = _numeric(a)
    moved, place = np._axis_of(a, source), np._axis_of(a, destination)
    others = np._without(a, (moved,))
    return _transposed(a, (*others[:place], moved, *others[place:]))


def swapaxes(a: Array, axis1: int, axis2: int) -> Array:
    a = _numeric(a)
    first, second = np._axis_of(a, axis1), np._axis_of(a, axis2)
    if first >= second:
        return a if first == second else swapaxes(a, second, first)
    return moveaxis(moveaxis(a, second, first), first + 1, second)


def expand_dims(a: Array, axis: Axis) -> Array:
    a = _numeric(a)
    place = _fixed(axis, "axis") % (ndim(a) + 1)
    return _reshaped(a, (*shape(a)[:place], 1, *shape(a)[place:]))


def _without_units(sizes: Array) -> Value:
    if not sizes:
        return ()
    rest = _without_units(sizes[1:])
    return rest if _fixed(sizes[0], "a size") == 1 else (sizes[0], *rest)


def squeeze(a: Array, axis: Axis = None) -> Array:
    a = _numeric(a)
    if axis is None:
        return _reshaped(a, _without_units(shape(a)))
    place = np._axis_of(a, axis)
    return _reshaped(a, shape(a)[:place] + shape(a)[place + 1 :])


def _with_dimensions(a: Array, count: Array) -> Value:
    a = _numeric(a)
    return _reshaped(a, (1,) * (count - ndim(a)) + shape(a)) if ndim(a) < count else a


def atleast_1d(a: Array) -> Array:
    return _with_dimensions(a, 1)


def atleast_2d(a: Array) -> Array:
    return _with_dimensions(a, 2)


def broadcast_to(array: Array, shape: Size) -> Array:
    a = _numeric(array)
    return (_broadcast_view if ndim(a) else _spread)(a, _shape(shape))


def flip(m: Array, axis: Axis = None) -> Array:
    m = _numeric(m)
    for one in np._axes_of(m, axis):
        m = moveaxis(moveaxis(m, one, 0)[::-1], 0, one)
    return m


def flipud(m: Array) -> Array:
    return flip(m, 0)


def fliplr(m: Array) -> Array:
    return flip(m, 1)


def diagonal(a: Array, offset: int = 0) -> Array:
    a = _numeric(a)
    if ndim(a) != 2:
        _refuse("{call} takes a matrix, not {}", a)
    return _diagonal(a[max(-offset, 0) :, max(offset, 0) :])


def take(a: Array, indices: Array, axis: Axis = None) -> Array:
    if axis is None:
        return np.copy(ravel(a)[indices])
    a = _numeric(a)
    return np.copy(a[(slice(None),) * np._axis_of(a, axis) + (indices,)])


def take_along_axis(arr: Array, indices: Array, axis: Axis) -> Array:
    place = np._axis_of(arr, axis)
    return _build(shape(indices), lambda i: arr[(*i[:place], indices[i], *i[place + 1 :])])


def roll(a: Array, shift: Array, axis: Axis = None) -> Array:
    a = _numeric(a)
    if axis is None:
        return reshape(roll(ravel(a), shift, 0), shape(a))
    count = shape(a)[axis]
    return take(a, (np.arange(count) - shift) % count, axis)


def tile(A: Array, reps: Array) -> Array:
    counts = (reps,) if _kind(reps) == "number" else _tuple(reps)
    A = _with_dimensions(A, len(counts))
    for axis in _tuple(range(-len(counts), 0)):
        length = shape(A)[axis]
        A = take(A, np.arange(length * counts[axis]) % length, axis)
    return A


def repeat(a: Array, repeats: Array, axis: Axis = None) -> Array:
    a = ravel(a) if axis is None else _numeric(a)
    count = shape(a)[axis or 0]
    if _kind(repeats) == "number":
        return take(a, np.arange(count * repeats) // repeats, axis or 0)
    _require(len(repeats) == count, "shape")
    return take(a, np.int64([i for i in range(count) for _ in range(repeats[i])]), axis or 0)


def concatenate(arrays: Array, axis: Axis = 0) -> Array:
    if _kind(arrays) == "array" or not _is_known(len(arrays)):
        return _from_rows(arrays, axis)
    parts = _each_part(_tuple(arrays), lambda a: ravel(a) if axis is None else moveaxis(a, axis, 0))
    zero = np.bool_(False)
    count = 0
    for part in parts:
        zero = np._maximum(zero, _as_numpy(0, part))
        count += len(part)
        _require(shape(part)[1:] == shape(parts[0])[1:], "shape")
    whole = _spread(zero, (count, *shape(parts[0])[1:]))
    first = 0
    for part in parts:
        for i in range(len(part)):
            whole[first + i] = _as_numpy(part[i], False)
        first += len(part)
    return moveaxis(whole, 0, axis or 0)


def _from_rows(arrays: Array, axis: Axis) -> Value:
    if axis != 0:
        _refuse("{call} joins these only along the first axis")
    return np.array([row for part in arrays for row in part])


def _each_part(parts: Array, function: Function) -> Value:
    return (function(parts[0]), *_each_part(parts[1:], function)) if parts else ()


def stack(arrays: Array, axis: Axis = 0) -> Array:
    return moveaxis(np.array(arrays), 0, axis)


def hstack(tup: Array) -> Array:
    parts = _each_part(_tuple(tup), atleast_1d)
    return concatenate(parts, 0 if ndim(parts[0]) == 1 else 1)


def vstack(tup: Array) -> Array:
    return concatenate(_each_part(_tuple(tup), atleast_2d))


def column_stack(tup: Array) -> Array:
    return concatenate(
        _each_part(_tuple(tup), lambda a: expand_dims(a, 1) if ndim(a) == 1 else a), 1
    )


def append(arr: Array, values: Array, axis: Axis = None) -> Array:
    return concatenate((arr, values), axis)


def delete(arr: Array, obj: Array, axis: Axis = None) -> Array:
    arr = ravel(arr) if axis is None else _numeric(arr)
    count = shape(arr)[axis or 0]
    if _kind(obj) == "number":
        obj = _whole(obj)
        _require(-count <= obj < count, "index")
        places = np.arange(count - 1)
        return take(arr, places + (places >= obj % count), axis or 0)
    kept = np.ones(count, bool)
    kept[obj] = False
    return take(arr, np.flatnonzero(kept), axis or 0)


def insert(arr: Array, obj: Array, values: Array) -> Array:
    arr, obj = ravel(arr), _whole(obj)
    _require(-len(arr) <= obj <= len(arr), "index")
    added = np._copy(ravel(values), arr.dtype)
    place = obj if obj >= 0 else obj + len(arr)
    whole = concatenate((arr, added))
    for i in range(len(whole)):
        if i >= place:
            whole[i] = added[i - place] if i < place + len(added) else arr[i - len(added)]
    return whole


def unravel_index(indices: Array, shape: Size) -> Array:
    indices, shape = np._own(indices), _tuple(shape)
    _require((indices >= 0) & (indices < _product(shape)), "index")
    return _unravelled(indices, shape)


def _unravelled(indices: Array, sizes: Array) -> Value:
    if len(sizes) == 1:
        return (_within(np.copy(indices), sizes[0]),)
    return (*_unravelled(indices // sizes[-1], sizes[:-1]), indices % sizes[-1])


def ravel_multi_index(multi_index: Array, dims: Array) -> Array:
    index = _each_part(_tuple(multi_index), np._own)
    for place in _tuple(range(len(index))):
        _require((index[place] >= 0) & (index[place] < dims[place]), "index")
    return np._flat_index(index, _tuple(dims))


def pad(array: Array, pad_width: Size, constant_values: Array = 0) -> Array:
    """With a constant, and the same widths on every axis."""
    a = _numeric(array)
    before, after = (pad_width, pad_width) if np.ndim(pad_width) == 0 else pad_width
    padded = np.full(_tuple([before + size + after for size in a.shape]), constant_values, a.dtype)
    padded[_tuple([slice(before, before + size) for size in a.shape])] = a
    return padded


def ix_(rows: Array, columns: Array) -> Value:
    return _picks(rows)[:, None], _picks(columns)[None, :]


def _picks(places: Array) -> Array:
    places = np.array(places)
    return np.flatnonzero(places) if _may_be(places, "bool") else places


class _Joiner:
    def __getitem__(self, parts: Value) -> Array:
        return hstack(parts if _kind(parts) == "tuple" else (parts,))


r_ = _Joiner()
