"""Sorting and searching. Every sort keeps equal values in their order, and puts NaN last."""

from _core import (
    _as_numpy,
    _as_python,
    _build,
    _each,
    _first,
    _fixed,
    _is_known,
    _numeric,
    _refuse,
    _require,
    _whole,
    _within,
)
from _types import Array, Axis, Value

import numpy as np


def _comes_before(x: Array, y: Array) -> Value:
    return (not y <= x) & bool(x == x)


def _order_by_counting(row: Array) -> Value:
    """Counts each element's place. That takes n**2 steps, but no lane waits for another."""
    order = np.zeros(len(row), int)
    for i in range(len(row)):
        x = row[i]
        place = 0.0
        for k in range(len(row)):
            y = row[k]
            place += not _comes_before(x, y) if k < i else _comes_before(y, x)
        order[_within(_as_python(place, 0), len(row))] = i
    return order


def _order_by_merging(row: Array) -> Value:
    count = len(row)
    order, merged = np.arange(count), np.arange(count)
    width = 1
    while width < count:
        left = right = middle = end = 0
        for i in range(count):
            if i == end:
                left, middle, end = i, min(i + width, count), min(i + 2 * width, count)
                right = middle
            takes_right = left == middle or (
                right < end and _comes_before(row[order[right]], row[order[left]])
            )
            merged[i] = order[right if takes_right else left]
            left, right = left + (not takes_right), right + takes_right
        order[:] = merged
        width *= 2
    return order


def _order(row: Array) -> Value:
    values = row
    is_long = _is_known(len(values)) and len(values) > 100
    return _within(
        _order_by_merging(values) if is_long else _order_by_counting(values), len(values)
    )


def argsort(a: Array, axis: Axis = -1, kind: Value = None, stable: Array | None = None) -> Array:
    return np._along(_order, a, axis)


def _sorted(row: Array) -> Value:
    values = row
    return np.copy(values[_order(values)])


def sort(a: Array, axis: Axis = -1, kind: Value = None, stable: Array | None = None) -> Array:
    return np._along(_sorted, a, axis)


def argpartition(a: Array, kth: Array, axis: Axis = -1) -> Array:
    return argsort(a, axis)


def partition(a: Array, kth: Array, axis: Axis = -1) -> Array:
    return sort(a, axis)


def lexsort(keys: Array) -> Array:
    order = np.arange(len(keys[0]))
    for key in keys:
        order = order[argsort(_numeric(key)[order])]
    return order


def _quantile_of(row: Array, q: Array) -> Value:
    values = sort(row, None)
    place = q * (len(values) - 1)
    below = np.int64(np.floor(place))
    low, high = values[below], values[np.minimum(below + 1, len(values) - 1)]
    between = np._select(low == high, low, low + (high - low) * (place - below))
    return np._select(np.isnan(values[-1]), np.nan, between)


def quantile(a: Array, q: Array, axis: Axis = None) -> Array:
    q = np.float64(q)
    _require((q >= 0) & (q <= 1), "domain")
    if np.ndim(q) and axis is not None:
        return _build(q.shape, lambda index: quantile(a, q[index], axis))
    return np._reduce(lambda row: _quantile_of(row, q), a, axis, False)


def percentile(a: Array, q: Array, axis: Axis = None) -> Array:
    return quantile(a, np.divide(q, 100), axis)


def _middle_of(row: Array) -> Value:
    values = sort(row, None)
    if len(values) == 0:
        return np.float64(np.nan)
    middle = (np.float64(values[(len(values) - 1) // 2]) + values[len(values) // 2]) / 2
    return np._select(np.isnan(values[-1]), np.nan, middle)


def median(a: Array, axis: Axis = None) -> Array:
    return np._reduce(_middle_of, a, axis, False)


def flatnonzero(a: Array) -> Array:
    a = np.ravel(a) if np.ndim(a) != 1 else _numeric(a)
    found = np.zeros(len(a), int)
    count = 0
    # Each place is written, and kept only by moving on. So no lane branches.
    for i in range(len(a)):
        found[_within(count, len(a))] = i
        count = _as_python(count + 1.0 * bool(a[i]), 0)
    return _first(_within(found, len(a)), _within(count, len(a) + 1))


def nonzero(a: Array) -> Array:
    return np._unravelled(flatnonzero(a), np.shape(a)) if np.ndim(a) > 1 else (flatnonzero(a),)


def argwhere(a: Array) -> Array:
    places = nonzero(a)
    return _build((len(places[0]),), lambda i: np._each_part(places, lambda own: own[i]))


def unique(ar: Array, return_counts: bool = False) -> Array:
    values = sort(ar, None)
    firsts = np.int64(
        [i for i in range(len(values)) if i == 0 or _comes_before(values[i - 1], values[i])]
    )
    if not return_counts:
        return values[firsts]
    return values[firsts], np.diff(np.append(firsts, len(values)))


def isin(element: Array, test_elements: Array) -> Array:
    among = np.ravel(test_elements)
    return _each(lambda x: np.any(among == x), element)


def setdiff1d(ar1: Array, ar2: Array) -> Array:
    values = unique(ar1)
    return values[~isin(values, ar2)]


def intersect1d(ar1: Array, ar2: Array) -> Array:
    values = unique(ar1)
    return values[isin(values, ar2)]


def _place_in(row: Array, x: Array, is_right: Array) -> Value:
    low, high = 0, len(row)
    while low < high:
        middle = (low + high) // 2
        if not _comes_before(x, row[middle]) if is_right else _comes_before(row[middle], x):
            low = middle + 1
        else:
            high = middle
    return _as_numpy(_within(low, len(row) + 1), 0)


def searchsorted(a: Array, v: Array, side: str = "left") -> Array:
    row = _numeric(a)
    if side != "left" and side != "right":
        _refuse("side is left or right")
    return _each(lambda x: _place_in(row, x, side == "right"), v)


def digitize(x: Array, bins: Array, right: Array = False) -> Array:
    edges = _numeric(bins)
    _require(edges[0] <= edges[-1], "domain")
    return searchsorted(edges, x, "left" if right else "right")


def interp(
    x: Array, xp: Array, fp: Array, left: Array | None = None, right: Array | None = None
) -> Array:
    points, values = np.float64(xp), np.float64(fp)
    _require(len(points) == len(values), "shape")

    def at(own: Array) -> Array:
        k = _place_in(points, own, True) - 1
        if own != own:
            return np.float64(own)
        if k < 0:
            return np.float64(values[0] if left is None else left)
        if k == len(points) - 1:
            return np.float64(values[k] if right is None or own == points[k] else right)
        return (values[k + 1] - values[k]) / (points[k + 1] - points[k]) * (
            own - points[k]
        ) + values[k]

    return _each(at, x)


def bincount(x: Array, weights: Array | None = None, minlength: int = 0) -> Array:
    """With minlength, that is its length, and a greater value stops the instance."""
    places = _whole(_numeric(x))
    _require(places >= 0, "domain")
    has_length = not _is_known(minlength) or _fixed(minlength, "minlength") > 0
    counts = np.zeros(
        minlength if has_length else np.max(places, initial=-1) + 1,
        int if weights is None else float,
    )
    for i in range(len(places)):
        counts[places[i]] += 1 if weights is None else weights[i]
    return counts
