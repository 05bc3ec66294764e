"""Making arrays."""

from _core import (
    _as_numpy,
    _counting,
    _each,
    _fixed,
    _grid,
    _is_known,
    _kind,
    _may_be,
    _number,
    _numeric,
    _refuse,
    _shape,
    _spread,
    _whole,
    primitive,
)
from _types import Array, DType, Function, Items, Size, Value

import numpy as np


@primitive
def _copy(a: Array, dtype: DType = None) -> Value: ...
@primitive
def float64(x: Array) -> Array: ...
@primitive
def int64(x: Array) -> Array: ...
@primitive
def bool_(x: Array) -> Array: ...


double = float64
int_ = int64


def array(object: Array, dtype: DType = None, copy: Array = True) -> Array:
    if _kind(object) == "number":
        _refuse("{call} needs a list or an array; use a plain number as it is")
    return _copy(object, dtype) if _fixed(copy, "copy") else asarray(object, dtype)


def copy(a: Array) -> Array:
    return _copy(a)


def asarray(a: Array, dtype: DType = None) -> Array:
    if _kind(a) != "array" or dtype is None:
        return _numeric(a) if dtype is None else _copy(a, dtype)
    return a if _copy(0, dtype).dtype is a.dtype else _copy(a, dtype)


def full(shape: Size, fill_value: Array, dtype: DType = None) -> Array:
    shape = _shape(shape)
    if not shape:
        _refuse("an array needs at least one dimension; use a plain number")
    return _spread(_copy(fill_value, dtype), shape)


def zeros(shape: Size, dtype: DType = None) -> Array:
    return full(shape, 0.0 if dtype is None else 0, dtype)


def ones(shape: Size, dtype: DType = None) -> Array:
    return full(shape, 1.0 if dtype is None else 1, dtype)


def full_like(a: Array, fill_value: Array, dtype: DType = None) -> Array:
    a = _numeric(a)
    return full(np.shape(a), fill_value, a.dtype if dtype is None else dtype)


def _like(a: Array, value: int, dtype: DType) -> Array:
    return full(np.shape(a), _as_numpy(value, a) if dtype is None else value, dtype)


def zeros_like(a: Array, dtype: DType = None) -> Array:
    return _like(_numeric(a), 0, dtype)


def ones_like(a: Array, dtype: DType = None) -> Array:
    return _like(_numeric(a), 1, dtype)


empty = zeros
empty_like = zeros_like


def arange(start: Array, stop: Array | None = None, step: Array = 1, dtype: DType = None) -> Array:
    if stop is None:
        start, stop = 0, start
    like = np.int64(0) * start * stop * step
    if dtype is not None and _may_be(like, "float") and not _may_be(_copy(0, dtype), "float"):
        _refuse("{call} needs a dtype that holds its step")
    if not _may_be(like, "float"):
        return _copy(start + _counting(len(range(start, stop, step))) * step, dtype)
    if _is_known(step) and _fixed(step, "this") == 0:
        _refuse("{call} needs a step that is not 0")
    count = max(int(np.ceil((stop - start) / step)), 0)
    # NumPy takes its step from the first two elements.
    return _as_numpy(_counting(count) * float((start + step) - start) + start, like)


def linspace(start: Array, stop: Array, num: int = 50, endpoint: bool = True) -> Array:
    start, stop = float(_number(start)), float(_number(stop))
    places = _counting(_whole(num))
    last = max(num - 1 if _fixed(endpoint, "endpoint") else num, 1)
    return np._select(places == last, stop, places * ((stop - start) / last) + start)


def logspace(
    start: Array, stop: Array, num: int = 50, endpoint: bool = True, base: Array = 10.0
) -> Array:
    return np.power(base, linspace(start, stop, num, endpoint))


def eye(N: Array, M: Array | None = None, k: Array = 0, dtype: DType = None) -> Array:
    ones = arange(N)[:, None] + k == arange(N if M is None else M)
    return _copy(ones, float if dtype is None else dtype)


def identity(n: Array, dtype: DType = None) -> Array:
    return eye(n, dtype=dtype)


def diag(v: Array, k: Array = 0) -> Array:
    v = _numeric(v)
    if np.ndim(v) == 2:
        return np.diagonal(v, k)
    count = len(v) + abs(k)
    square = full((count, count), _as_numpy(0, v))
    for i in range(len(v)):
        square[i + max(-k, 0), i + max(k, 0)] = v[i]
    return square


def tril(m: Array, k: Array = 0) -> Array:
    m = _numeric(m)
    return np._select(arange(m.shape[-2])[:, None] + k >= arange(m.shape[-1]), m, _as_numpy(0, m))


def triu(m: Array, k: Array = 0) -> Array:
    m = _numeric(m)
    return np._select(arange(m.shape[-2])[:, None] + k <= arange(m.shape[-1]), m, _as_numpy(0, m))


def fill_diagonal(a: Array, val: Array) -> None:
    places = arange(min(a.shape))
    a[(places,) * np.ndim(a)] = val


def meshgrid(x: Array, y: Array, indexing: str = "xy") -> Array:
    x, y = np.ravel(x), np.ravel(y)
    if indexing == "ij":
        return _spread(x[:, None], (len(x), len(y))), _spread(y, (len(x), len(y)))
    return _spread(x, (len(y), len(x))), _spread(y[:, None], (len(y), len(x)))


def ndindex(*shape: Size) -> Value:
    return _grid(_shape(shape[0] if len(shape) == 1 else shape))


def ndenumerate(a: Array) -> Value:
    return ((index, a[index]) for index in _grid(np.shape(a)))


def vectorize(pyfunc: Function) -> Value:
    def of_one_type(x: Array) -> Array:
        y = pyfunc(x)
        if _may_be(y, "float") and (_may_be(y, "int") or _may_be(y, "bool")):
            _refuse("np.vectorize cuts all to the type of its first result; return only floats")
        return y

    return lambda x: _each(of_one_type, x)


def fromiter(iterable: Items, dtype: DType) -> Array:
    return array(list(iterable), dtype)


def triu_indices(n: Array, k: int = 0) -> Value:
    side = n - k if k >= 0 else n + k - 1
    count = side * (side + 1) // 2 if side > 0 else 0
    places = np.flatnonzero(triu(ones((n, n)), k))[arange(count if k >= 0 else n * n - count)]
    return places // n, places % n


class finfo:
    def __init__(self, dtype: DType) -> None:
        if dtype is not float and dtype is not float64:
            _refuse("a model's floats are float64")
        self.eps = float64(2.220446049250313e-16)
        self.tiny = float64(2.2250738585072014e-308)
        self.max = float64(1.7976931348623157e308)
        self.min = -self.max
