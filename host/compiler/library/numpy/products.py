"""Products of vectors and matrices."""

from _core import _as_numpy, _build, _is_known, _numeric, _refuse, _require, _reshaped
from _types import Array, Value

import numpy as np


def _inner(a: Array, b: Array) -> Value:
    total = _as_numpy(0, a) * _as_numpy(0, b)
    for k in range(len(a)):
        total = total + a[k] * b[k]
    return total


def matmul(x1: Array, x2: Array) -> Array:
    x1, x2 = _numeric(x1), _numeric(x2)
    if not 1 <= np.ndim(x1) <= 2 or not 1 <= np.ndim(x2) <= 2:
        _refuse("a product takes vectors or matrices, not {} and {}", x1, x2)
    fits = x1.shape[-1] == len(x2)
    if _is_known(fits) and not fits:
        _refuse("{} and {} have no product: their inner sizes must be equal", x1, x2)
    _require(fits, "shape")
    if np.ndim(x1) == 1 and np.ndim(x2) == 1:
        return _inner(x1, x2)
    # Each element is read many times, so it is computed first.
    a, b = x1, x2
    rows = np.ndim(a) - 1
    return _build(
        a.shape[:-1] + b.shape[1:], lambda index: _inner(a[index[:rows]], b[(..., *index[rows:])])
    )


def dot(a: Array, b: Array) -> Array:
    a, b = _numeric(a), _numeric(b)
    return np.multiply(a, b) if np.ndim(a) == 0 or np.ndim(b) == 0 else matmul(a, b)


def inner(a: Array, b: Array) -> Array:
    return dot(a, np.transpose(b))


def vdot(a: Array, b: Array) -> Array:
    return matmul(np.ravel(a), np.ravel(b))


def outer(a: Array, b: Array) -> Array:
    return np.ravel(a)[:, None] * np.ravel(b)


def _for_outer(a: Array, b: Array) -> Value:
    return _reshaped(_numeric(a), np.shape(a) + (1,) * np.ndim(b))


def trace(a: Array, offset: int = 0) -> Array:
    return np.sum(np.diagonal(a, offset))


def convolve(a: Array, v: Array, mode: str = "full") -> Array:
    a, v = _numeric(a), _numeric(v)
    full = np.zeros(len(a) + len(v) - 1, (a[:1] * v[:1]).dtype)
    for i in range(len(a)):
        full[i : i + len(v)] += a[i] * v
    shorter = min(len(a), len(v))
    if mode == "same":
        return full[(shorter - 1) // 2 : len(full) - shorter // 2]
    _require(mode in ("full", "valid"), "raised")
    return full if mode == "full" else full[shorter - 1 : len(full) - shorter + 1]
