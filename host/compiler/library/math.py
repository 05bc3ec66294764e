"""Python's math. Where NumPy gives a NaN or an infinity, these stop the instance."""

import numpy as np
import scipy.special
from _core import _require, _whole, primitive
from _types import Function, Items

pi = 3.141592653589793
e = 2.718281828459045
tau = 6.283185307179586
inf = float("inf")
nan = float("nan")


@primitive
def floor(x: float) -> int: ...
@primitive
def ceil(x: float) -> int: ...
@primitive
def trunc(x: float) -> int: ...
@primitive
def sqrt(x: float) -> float: ...
@primitive
def cbrt(x: float) -> float: ...
@primitive
def exp(x: float) -> float: ...
@primitive
def expm1(x: float) -> float: ...
@primitive
def log(x: float, base: float | None = None) -> float: ...
@primitive
def log2(x: float) -> float: ...
@primitive
def log10(x: float) -> float: ...
@primitive
def log1p(x: float) -> float: ...
@primitive
def pow(x: float, y: float) -> float: ...


def _of(function: Function, x: float) -> float:
    result = float(function(float(x)))
    _require(isfinite(result) or (not isfinite(x) and (isnan(x) or not isnan(result))), "domain")
    return result


def sin(x: float) -> float:
    return _of(np.sin, x)


def cos(x: float) -> float:
    return _of(np.cos, x)


def tan(x: float) -> float:
    return _of(np.tan, x)


def asin(x: float) -> float:
    return _of(np.arcsin, x)


def acos(x: float) -> float:
    return _of(np.arccos, x)


def sinh(x: float) -> float:
    return _of(np.sinh, x)


def cosh(x: float) -> float:
    return _of(np.cosh, x)


def gamma(x: float) -> float:
    return _of(scipy.special.gamma, x)


def lgamma(x: float) -> float:
    return _of(scipy.special.gammaln, x)


def atan(x: float) -> float:
    return float(np.arctan(float(x)))


def atan2(y: float, x: float) -> float:
    return float(np.arctan2(float(y), float(x)))


def tanh(x: float) -> float:
    return float(np.tanh(float(x)))


def erf(x: float) -> float:
    return float(scipy.special.erf(float(x)))


def erfc(x: float) -> float:
    return float(scipy.special.erfc(float(x)))


def hypot(x: float, y: float) -> float:
    return float(np.hypot(float(x), float(y)))


def dist(p: Items, q: Items) -> float:
    return float(np.linalg.norm(np.subtract(p, q)))


def fabs(x: float) -> float:
    return abs(float(x))


def copysign(x: float, y: float) -> float:
    return float(np.copysign(float(x), float(y)))


def radians(x: float) -> float:
    return float(x) * (pi / 180)


def degrees(x: float) -> float:
    return float(x) * (180 / pi)


def isnan(x: float) -> bool:
    return float(x) != float(x)


def isinf(x: float) -> bool:
    return abs(float(x)) == inf


def isfinite(x: float) -> bool:
    return abs(float(x)) < inf


def isclose(a: float, b: float, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    if a == b or isinf(a) or isinf(b):
        return bool(a == b)
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


def prod(iterable: Items, *, start: float = 1) -> float:
    for x in iterable:
        start = start * x
    return start


def factorial(n: int) -> int:
    _require(n >= 0, "domain")
    return prod(range(1, _whole(n) + 1))


def comb(n: int, k: int) -> int:
    n, k = _whole(n), _whole(k)
    _require(n >= 0 and k >= 0, "domain")
    count = int(k <= n)
    for i in range(min(k, n - k)):
        count = count * (n - i) // (i + 1)
    return int(count)


def gcd(x: int, y: int) -> int:
    x, y = abs(_whole(x)), abs(_whole(y))
    while y:
        x, y = y, x % y
    return x


def fsum(iterable: Items) -> float:
    """Neumaier's sum, which keeps what each addition rounds away."""
    total = lost = 0.0
    for x in iterable:
        added = total + x
        lost += (total - added) + x if abs(total) >= abs(x) else (x - added) + total
        total = added
    return float(total + lost if isfinite(total) else total)
