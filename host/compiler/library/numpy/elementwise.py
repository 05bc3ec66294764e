"""Functions of each element."""

from _core import (
    _as_numpy,
    _counting,
    _fixed,
    _has_memory,
    _kind,
    _may_be,
    _numeric,
    _refuse,
    _require,
    _spread,
    _tuple,
    primitive,
)
from _types import Array, Axis, Items, Value

import numpy as np


@primitive
def sqrt(x: Array) -> Array: ...
@primitive
def cbrt(x: Array) -> Array: ...
@primitive
def exp(x: Array) -> Array: ...
@primitive
def expm1(x: Array) -> Array: ...
@primitive
def log(x: Array) -> Array: ...
@primitive
def log2(x: Array) -> Array: ...
@primitive
def log10(x: Array) -> Array: ...
@primitive
def log1p(x: Array) -> Array: ...
@primitive
def _sin(x: Array) -> Value: ...
@primitive
def _cos(x: Array) -> Value: ...
@primitive
def arctan(x: Array) -> Array: ...
@primitive
def floor(x: Array) -> Array: ...
@primitive
def ceil(x: Array) -> Array: ...
@primitive
def trunc(x: Array) -> Array: ...
@primitive
def _round(x: Array) -> Value: ...
@primitive
def abs(x: Array) -> Array: ...
@primitive
def _minimum(x1: Array, x2: Array) -> Value: ...
@primitive
def _maximum(x1: Array, x2: Array) -> Value: ...
@primitive
def _where(condition: Array, x: Array, y: Array) -> Value: ...
@primitive
def _select(condition: Array, x: Array, y: Array) -> Value: ...
@primitive
def logical_and(x1: Array, x2: Array) -> Array: ...
@primitive
def logical_or(x1: Array, x2: Array) -> Array: ...
@primitive
def logical_not(x: Array) -> Array: ...


absolute = abs
fix = trunc


def _own(x: Array) -> Value:
    """Even one number is NumPy's, and so divides by 0 as NumPy does."""
    x = _numeric(x)
    return _as_numpy(x, x)


def _real(x: Array) -> Value:
    x = _numeric(x)
    if _may_be(x, "bool"):
        _refuse(
            "{call} of a truth value is not a double in NumPy; if a double is meant, give it "
            "1.0 * (...)"
        )
    return _as_numpy(x, 0.0)


def _into(out: Array, result: Array) -> Value:
    if out is None:
        return result
    if _may_be(result, "float") and not _may_be(out, "float"):
        _refuse("{call} cannot put floats in an array of whole numbers")
    out[...] = result
    return out


def add(x1: Array, x2: Array, out: Array | None = None) -> Array:
    return _into(out, _own(x1) + _own(x2))


def subtract(x1: Array, x2: Array, out: Array | None = None) -> Array:
    return _into(out, _own(x1) - _own(x2))


def multiply(x1: Array, x2: Array, out: Array | None = None) -> Array:
    return _into(out, _own(x1) * _own(x2))


def divide(x1: Array, x2: Array, out: Array | None = None, where: Array | None = None) -> Array:
    if where is None:
        return _into(out, _own(x1) / _own(x2))
    if out is None:
        _refuse("without out, {call} leaves rubbish where the condition fails")
    quotient = _select(where, _own(x1) / _own(x2), out)
    if _kind(out) == "array" and not _has_memory(out):
        return quotient
    return _into(out, quotient)


def floor_divide(x1: Array, x2: Array) -> Array:
    return _own(x1) // _own(x2)


def mod(x1: Array, x2: Array) -> Array:
    return _own(x1) % _own(x2)


def power(x1: Array, x2: Array) -> Array:
    if _may_be(_numeric(x1), "bool"):
        _real(x1)
    return _own(x1) ** _numeric(x2)


def square(x: Array) -> Array:
    return power(x, 2)


def negative(x: Array) -> Array:
    return -_own(x)


def reciprocal(x: Array) -> Array:
    return np._copy(1 / _own(x), _own(x).dtype)


def equal(x1: Array, x2: Array) -> Array:
    return _own(x1) == _own(x2)


def not_equal(x1: Array, x2: Array) -> Array:
    return _own(x1) != _own(x2)


def less(x1: Array, x2: Array) -> Array:
    return _own(x1) < _own(x2)


def less_equal(x1: Array, x2: Array) -> Array:
    return _own(x1) <= _own(x2)


def greater(x1: Array, x2: Array) -> Array:
    return _own(x1) > _own(x2)


def greater_equal(x1: Array, x2: Array) -> Array:
    return _own(x1) >= _own(x2)


def logical_xor(x1: Array, x2: Array) -> Array:
    return np.bool_(x1) != np.bool_(x2)


def minimum(x1: Array, x2: Array, out: Array | None = None) -> Array:
    return _into(out, _minimum(x1, x2))


def maximum(x1: Array, x2: Array, out: Array | None = None) -> Array:
    return _into(out, _maximum(x1, x2))


def fmin(x1: Array, x2: Array) -> Array:
    return _select(isnan(x1), x2, _select(isnan(x2), x1, _minimum(x1, x2)))


def fmax(x1: Array, x2: Array) -> Array:
    return _select(isnan(x1), x2, _select(isnan(x2), x1, _maximum(x1, x2)))


true_divide = divide
remainder = mod
pow = power


def _at_each(change: Array, a: Array, indices: Array, values: Array) -> None:
    places = indices if _kind(indices) == "tuple" else (indices,)
    picked = _counting(a.shape)[places]
    places, amounts = (
        np.ravel(np.copy(picked)),
        np.ravel(np.copy(_spread(_numeric(values), np.shape(picked)))),
    )
    for place, amount in zip(places, amounts):
        index = np.unravel_index(place, a.shape)
        a[index] = change(a[index], amount)


def _add_at(a: Array, indices: Array, b: Array) -> None:
    _at_each(add, a, indices, b)


def _subtract_at(a: Array, indices: Array, b: Array) -> None:
    _at_each(subtract, a, indices, b)


def _maximum_at(a: Array, indices: Array, b: Array) -> None:
    _at_each(maximum, a, indices, b)


def _minimum_at(a: Array, indices: Array, b: Array) -> None:
    _at_each(minimum, a, indices, b)


def _add_reduce(a: Array, axis: Axis = 0) -> Value:
    return np.sum(a, axis)


def _maximum_reduce(a: Array, axis: Axis = 0) -> Value:
    return np.max(a, axis)


def _minimum_reduce(a: Array, axis: Axis = 0) -> Value:
    return np.min(a, axis)


def _add_outer(a: Array, b: Array) -> Value:
    return add(np._for_outer(a, b), b)


def _subtract_outer(a: Array, b: Array) -> Value:
    return subtract(np._for_outer(a, b), b)


def _maximum_accumulate(a: Array, axis: Axis = 0) -> Value:
    return np._running(maximum, a, axis, lambda row: _as_numpy(-np.inf, row))


def _minimum_accumulate(a: Array, axis: Axis = 0) -> Value:
    return np._running(minimum, a, axis, lambda row: _as_numpy(np.inf, row))


def clip(
    a: Array,
    a_min: Array | None = None,
    a_max: Array | None = None,
    out: Array | None = None,
    *,
    min: Array | None = None,
    max: Array | None = None,
) -> Array:
    a_min = a_min if min is None else min
    a_max = a_max if max is None else max
    if a_min is None and a_max is None:
        _refuse("{call} needs a least or a greatest value")
    if a_min is None or a_max is None:
        return _into(out, _minimum(a, a_max) if a_min is None else _maximum(a, a_min))
    # Between two numbers, NumPy leaves a zero of either sign as it is.
    if _kind(a_min) == "number" and _kind(a_max) == "number":
        return _into(out, _minimum(a_max, _maximum(a_min, a)))
    return _into(out, _minimum(_maximum(a, a_min), a_max))


def where(condition: Array, x: Array | None = None, y: Array | None = None) -> Array:
    return np.nonzero(condition) if x is None and y is None else _where(condition, x, y)


def round(a: Array, decimals: int = 0) -> Array:
    digits = _fixed(decimals, "decimals")
    a = _numeric(a)
    if digits == 0 or (digits > 0 and not _may_be(a, "float")):
        return _round(a)
    scale = 10.0 ** abs(digits)
    return _as_numpy(_round(a * scale) / scale if digits > 0 else _round(a / scale) * scale, a)


around = round


def rint(x: Array) -> Array:
    return _round(_real(x))


def fabs(x: Array) -> Array:
    return abs(_real(x))


def real(val: Array) -> Array:
    return val.real if _kind(val) == "object" else _own(val)


def sign(x: Array) -> Array:
    x = _own(x)
    return _as_numpy(_select(x > 0, 1, _select(x < 0, -1, _select(x == 0, 0, x))), x)


def signbit(x: Array) -> Array:
    x = _real(x)
    return (x < 0) | (1 / x < 0)


def copysign(x1: Array, x2: Array) -> Array:
    return _select(signbit(x2), -fabs(x1), fabs(x1))


def heaviside(x1: Array, x2: Array) -> Array:
    x1 = _real(x1)
    return _select(x1 == 0, x2, _select(x1 < 0, 0.0, sign(x1)))


def isnan(x: Array) -> Array:
    return _own(x) != _own(x)


def isinf(x: Array) -> Array:
    return abs(x) == np.inf


def isfinite(x: Array) -> Array:
    return abs(x) < np.inf


def isclose(a: Array, b: Array, rtol: float = 1e-5, atol: float = 1e-8) -> Array:
    return (abs(subtract(a, b)) <= atol + rtol * abs(b)) & isfinite(b) | equal(a, b)


def nan_to_num(
    x: Array,
    nan: Array = 0.0,
    posinf: Array = 1.7976931348623157e308,
    neginf: Array = -1.7976931348623157e308,
) -> Array:
    x = _own(x)
    if not _may_be(x, "float"):
        return np.copy(x)
    return _select(isnan(x), nan, _select(x == np.inf, posinf, _select(x == -np.inf, neginf, x)))


def exp2(x: Array) -> Array:
    return 2.0 ** _real(x)


def logaddexp(x1: Array, x2: Array) -> Array:
    x1, x2 = _real(x1), _real(x2)
    return _select(x1 == x2, x1 + log(2.0), _maximum(x1, x2) + log1p(exp(-abs(x1 - x2))))


def _angle(x: Array) -> Value:
    """Past 2**50, we would not find its place on the circle."""
    x = _real(x)
    _require(logical_not(abs(x) > 1e15) | isinf(x), "domain")
    return x


def sin(x: Array) -> Array:
    return _sin(_angle(x))


def cos(x: Array) -> Array:
    return _cos(_angle(x))


def tan(x: Array) -> Array:
    x = _angle(x)
    return _sin(x) / _cos(x)


def arcsin(x: Array) -> Array:
    x = _real(x)
    return arctan(x / sqrt((1 - x) * (1 + x)))


def arccos(x: Array) -> Array:
    x = _real(x)
    return 2 * arctan(sqrt((1 - x) / (1 + x)))


def arctan2(x1: Array, x2: Array) -> Array:
    y, x = _real(x1), _real(x2)
    ratio = _select(abs(y) == abs(x), 1.0 * (y != 0), abs(y / x))
    acute = arctan(ratio)
    return copysign(_select(signbit(x), np.pi - acute, acute), y)


def hypot(x1: Array, x2: Array) -> Array:
    large, small = _maximum(fabs(x1), fabs(x2)), _minimum(fabs(x1), fabs(x2))
    # A power of two scales exactly, and keeps the squares in range.
    scale = _select(large > 1e150, 2.0**-600, _select(large < 1e-150, 2.0**600, 1.0))
    return _select(
        isinf(x1) | isinf(x2), np.inf, sqrt((large * scale) ** 2 + (small * scale) ** 2) / scale
    )


def sinh(x: Array) -> Array:
    grown = expm1(fabs(x))
    half = exp(fabs(x) / 2)
    return copysign(_select(grown < 1e30, (grown + grown / (grown + 1)) / 2, half / 2 * half), x)


def cosh(x: Array) -> Array:
    half = exp(fabs(x) / 2)
    return _select(half < 1e15, (exp(fabs(x)) + exp(-fabs(x))) / 2, half / 2 * half)


def tanh(x: Array) -> Array:
    shrunk = expm1(-2 * fabs(x))
    return copysign(-shrunk / (shrunk + 2), x)


def deg2rad(x: Array) -> Array:
    return _real(x) * (np.pi / 180)


def rad2deg(x: Array) -> Array:
    return _real(x) * (180 / np.pi)


radians = deg2rad
degrees = rad2deg


def select(condlist: Items, choicelist: Items, default: Array = 0) -> Array:
    if len(condlist) == 0:
        return default
    return where(
        condlist[0], choicelist[0], select(_tuple(condlist)[1:], _tuple(choicelist)[1:], default)
    )


def copyto(dst: Array, src: Array, where: Array = True) -> None:
    dst[...] = _select(where, src, dst)
