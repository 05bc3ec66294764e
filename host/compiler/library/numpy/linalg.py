"""Norms, and small linear systems."""

from _core import _fixed, _kind, _refuse, _require
from _types import Array, Axis

import numpy as np


def norm(x: Array, ord: Array | None = None, axis: Axis = None, keepdims: bool = False) -> Array:
    x = np.abs(np.float64(x))
    is_of_matrix = np.ndim(x) > 1 if axis is None else _kind(axis) == "tuple"
    if ord is None or (_kind(ord) == "str" and ord == "fro"):
        return np.sqrt(np.sum(x * x, axis, keepdims=keepdims))
    if is_of_matrix:
        _refuse("{call} of a matrix takes no ord in a model")
    order = _fixed(ord, "ord")
    if abs(order) == np.inf:
        return np.max(x, axis, keepdims) if order > 0 else np.min(x, axis, keepdims)
    if order == 0:
        return np.sum(1.0 * (x != 0), axis, keepdims=keepdims)
    return np.sum(x**order, axis, keepdims=keepdims) ** (1 / order)


def solve(a: Array, b: Array) -> Array:
    """By elimination, with the largest pivot of each column."""
    rows, right = np.float64(a), np.float64(b)
    count = len(rows)
    _require(rows.shape == (count, count) and len(right) == count, "shape")
    for k in range(count):
        pivot = np.argmax(np.where(np.arange(count) >= k, np.abs(rows[:, k]), -1))
        _require(rows[pivot, k] != 0, "domain")
        rows[k], rows[pivot] = rows[pivot].copy(), rows[k].copy()
        right[k], right[pivot] = right[pivot].copy(), right[k].copy()
        for i in range(count):
            if i > k:
                factor = rows[i, k] / rows[k, k]
                rows[i] -= factor * rows[k]
                right[i] -= factor * right[k]
    for k in reversed(range(count)):
        right[k] /= rows[k, k]
        for i in range(count):
            if i < k:
                right[i] -= rows[i, k] * right[k]
    return right


def inv(a: Array) -> Array:
    return solve(a, np.eye(len(a)))
