"""Python's math. Where NumPy gives a NaN or an infinity, these stop the instance."""

import numpy as np
import scipy.special
from _core import _require, _whole, primitive

pi = 3.141592653589793
e = 2.718281828459045
tau = 6.283185307179586
inf = float("inf")
nan = float("nan")


@primitive
def floor(x): ...
@primitive
def ceil(x): ...
@primitive
def trunc(x): ...
@primitive
def sqrt(x): ...
@primitive
def cbrt(x): ...
@primitive
def exp(x): ...
@primitive
def expm1(x): ...
@primitive
def log(x, base=None): ...
@primitive
def log2(x): ...
@primitive
def log10(x): ...
@primitive
def log1p(x): ...
@primitive
def pow(x, y): ...


def _of(function, x):
    result = float(function(float(x)))
    _require(isfinite(result) or (not isfinite(x) and (isnan(x) or not isnan(result))), "domain")
    return result


def sin(x):
    return _of(np.sin, x)


def cos(x):
    return _of(np.cos, x)


def tan(x):
    return _of(np.tan, x)


def asin(x):
    return _of(np.arcsin, x)


def acos(x):
    return _of(np.arccos, x)


def sinh(x):
    return _of(np.sinh, x)


def cosh(x):
    return _of(np.cosh, x)


def gamma(x):
    return _of(scipy.special.gamma, x)


def lgamma(x):
    return _of(scipy.special.gammaln, x)


def atan(x):
    return float(np.arctan(float(x)))


def atan2(y, x):
    return float(np.arctan2(float(y), float(x)))


def tanh(x):
    return float(np.tanh(float(x)))


def erf(x):
    return float(scipy.special.erf(float(x)))


def erfc(x):
    return float(scipy.special.erfc(float(x)))


def hypot(x, y):
    return float(np.hypot(float(x), float(y)))


def dist(p, q):
    return float(np.linalg.norm(np.subtract(p, q)))


def fabs(x):
    return abs(float(x))


def copysign(x, y):
    return float(np.copysign(float(x), float(y)))


def radians(x):
    return float(x) * (pi / 180)


def degrees(x):
    return float(x) * (180 / pi)


def isnan(x):
    return float(x) != float(x)


def isinf(x):
    return abs(float(x)) == inf


def isfinite(x):
    return abs(float(x)) < inf


def isclose(a, b, *, rel_tol=1e-9, abs_tol=0.0):
    if a == b or isinf(a) or isinf(b):
        return bool(a == b)
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


def prod(iterable, *, start=1):
    for x in iterable:
        start = start * x
    return start


def factorial(n):
    _require(n >= 0, "domain")
    return prod(range(1, n + 1))


def comb(n, k):
    _require(n >= 0 and k >= 0, "domain")
    count = int(k <= n)
    for i in range(min(k, n - k)):
        count = count * (n - i) // (i + 1)
    return int(count)


def gcd(x, y):
    x, y = abs(_whole(x)), abs(_whole(y))
    while y:
        x, y = y, x % y
    return x
