"""The attributes and methods of an array."""

from _core import _as_python, _may_be, _number, _refuse
from _types import Array, Axis, DType, Size, Value

import numpy as np


class ndarray:
    shape = property(np.shape)
    size = property(np.size)
    ndim = property(np.ndim)
    T = property(np.transpose)
    real = property(np.real)
    flat = property(np.ravel)
    all = np.all
    any = np.any
    argmax = np.argmax
    argmin = np.argmin
    argsort = np.argsort
    clip = np.clip
    copy = np.copy
    cumprod = np.cumprod
    cumsum = np.cumsum
    diagonal = np.diagonal
    dot = np.dot
    max = np.max
    mean = np.mean
    min = np.min
    nonzero = np.nonzero
    prod = np.prod
    ravel = np.ravel
    repeat = np.repeat
    round = np.round
    searchsorted = np.searchsorted
    squeeze = np.squeeze
    std = np.std
    sum = np.sum
    swapaxes = np.swapaxes
    take = np.take
    trace = np.trace
    var = np.var

    @property
    def dtype(self) -> Value:
        if _may_be(self, "float") + _may_be(self, "int") + _may_be(self, "bool") > 1:
            _refuse("the type of this array depends on the path taken")
        return (
            np.float64 if _may_be(self, "float") else np.int64 if _may_be(self, "int") else np.bool_
        )

    def astype(self, dtype: DType) -> Array:
        return np._copy(self, dtype)

    def fill(self, value: Array) -> None:
        self[...] = _number(value)

    def flatten(self) -> Array:
        return np._copy(np.ravel(self))

    def item(self) -> Array:
        return _as_python(_number(self), self)

    def reshape(self, *shape: Size) -> Array:
        return np.reshape(self, shape[0] if len(shape) == 1 else shape)

    def sort(self, axis: Axis = -1, kind: Value = None) -> None:
        self[...] = np.sort(self, axis)

    def tolist(self) -> Value:
        if np.ndim(self) == 0:
            return _as_python(self, self)
        return [row.tolist() for row in self]

    def transpose(self, *axes: Axis) -> Array:
        return np.transpose(self, axes[0] if len(axes) == 1 else axes or None)
