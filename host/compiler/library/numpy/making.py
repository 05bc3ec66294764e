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

import numpy as np


@primitive
def _copy(a, dtype=None): ...
@primitive
def float64(x): ...
@primitive
def int64(x): ...
@primitive
def bool_(x): ...


double = float64
int_ = int64


def array(object, dtype=None, copy=True):
    if _kind(object) == "number":
        _refuse("{call} needs a list or an array; use a plain number as it is")
    return _copy(object, dtype) if _fixed(copy, "copy") else asarray(object, dtype)


def copy(a):
    return _copy(a)


def asarray(a, dtype=None):
    if _kind(a) != "array" or dtype is None:
        return _numeric(a) if dtype is None else _copy(a, dtype)
    return a if _copy(0, dtype).dtype is a.dtype else _copy(a, dtype)


def full(shape, fill_value, dtype=None):
    shape = _shape(shape)
    if not shape:
        _refuse("an array needs at least one dimension; use a plain number")
    return _spread(_copy(fill_value, dtype), shape)


def zeros(shape, dtype=None):
    return full(shape, 0.0 if dtype is None else 0, dtype)


def ones(shape, dtype=None):
    return full(shape, 1.0 if dtype is None else 1, dtype)


def full_like(a, fill_value, dtype=None):
    a = _numeric(a)
    return full(np.shape(a), fill_value, a.dtype if dtype is None else dtype)


def zeros_like(a, dtype=None):
    a = _numeric(a)
    return full(np.shape(a), _as_numpy(0, a) if dtype is None else 0, dtype)


def ones_like(a, dtype=None):
    a = _numeric(a)
    return full(np.shape(a), _as_numpy(1, a) if dtype is None else 1, dtype)


empty = zeros
empty_like = zeros_like


def arange(start, stop=None, step=1, dtype=None):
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


def linspace(start, stop, num=50, endpoint=True):
    start, stop = float(_number(start)), float(_number(stop))
    places = _counting(_whole(num))
    last = max(num - 1 if _fixed(endpoint, "endpoint") else num, 1)
    return np._select(places == last, stop, places * ((stop - start) / last) + start)


def logspace(start, stop, num=50, endpoint=True, base=10.0):
    return np.power(base, linspace(start, stop, num, endpoint))


def eye(N, M=None, k=0, dtype=None):
    ones = arange(N)[:, None] + k == arange(N if M is None else M)
    return _copy(ones, float if dtype is None else dtype)


def identity(n, dtype=None):
    return eye(n, dtype=dtype)


def diag(v, k=0):
    v = _numeric(v)
    if np.ndim(v) == 2:
        return np.diagonal(v, k)
    count = len(v) + abs(k)
    square = full((count, count), _as_numpy(0, v))
    for i in range(len(v)):
        square[i + max(-k, 0), i + max(k, 0)] = v[i]
    return square


def tril(m, k=0):
    m = _numeric(m)
    return np._select(arange(m.shape[-2])[:, None] + k >= arange(m.shape[-1]), m, _as_numpy(0, m))


def triu(m, k=0):
    m = _numeric(m)
    return np._select(arange(m.shape[-2])[:, None] + k <= arange(m.shape[-1]), m, _as_numpy(0, m))


def fill_diagonal(a, val):
    places = arange(min(a.shape))
    a[(places,) * np.ndim(a)] = val


def meshgrid(x, y, indexing="xy"):
    x, y = np.ravel(x), np.ravel(y)
    if indexing == "ij":
        return _spread(x[:, None], (len(x), len(y))), _spread(y, (len(x), len(y)))
    return _spread(x, (len(y), len(x))), _spread(y[:, None], (len(y), len(x)))


def ndindex(*shape):
    return _grid(_shape(shape[0] if len(shape) == 1 else shape))


def ndenumerate(a):
    return ((index, a[index]) for index in _grid(np.shape(a)))


def vectorize(pyfunc):
    return lambda x: _each(pyfunc, x)
