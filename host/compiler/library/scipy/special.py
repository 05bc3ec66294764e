"""Special functions."""

import numpy as np
from _core import _each, _fixed, _refuse, _require, primitive
from _types import Array, Axis, Value


@primitive
def erf(x: Array) -> Array: ...
@primitive
def erfc(x: Array) -> Array: ...


def ndtr(x: Array) -> Array:
    return erfc(np._real(x) * -0.7071067811865476) / 2


def expit(x: Array) -> Array:
    return 1 / (1 + np.exp(-np._real(x)))


def logit(x: Array) -> Array:
    x = np._real(x)
    return np._select(
        abs(x - 0.5) < 0.2, np.log1p(2 * x - 1) - np.log1p(1 - 2 * x), np.log(x / (1 - x))
    )


def xlogy(x: Array, y: Array) -> Array:
    return np._select(np.equal(x, 0) & ~np.isnan(y), 0.0, np.multiply(x, np.log(y)))


def softmax(x: Array, axis: Axis = None) -> Array:
    values = np._real(x)
    weights = np.exp(values - np.max(values, axis, keepdims=True))
    return weights / np.sum(weights, axis, keepdims=True)


def _log_of_sum(row: Array) -> Value:
    top = np.max(row)
    shift = top if np.isfinite(top) else np.float64(0)
    return np.log(np.sum(np.exp(row - shift))) + shift


def logsumexp(a: Array, axis: Axis = None, keepdims: bool = False) -> Array:
    values = np._real(a)
    return np._reduce(_log_of_sum, values, axis, keepdims)


def _log_gamma(x: Array) -> Value:
    """By Stirling's series, after steps up to 16 or more."""
    _require(not x <= 0, "domain")
    product = np.float64(1)
    for _ in range(16):
        product = product * x if x < 16 else product
        x = x + 1 if x < 16 else x
    r = 1 / (x * x)
    series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x
    return (x - 0.5) * (np.log(x) - 1) + 0.4189385332046727 + series - np.log(product)


def gammaln(x: Array) -> Array:
    """For x above 0."""
    return _each(_log_gamma, np._real(x))


def gamma(x: Array) -> Array:
    """For x above 0."""
    x = np._real(x)
    value = np.exp(gammaln(x))
    return np._select((x == np.floor(x)) & (x < 17), np.round(value), value)


def _lambert(z: Array, branch: Array) -> Value:
    """Halley's steps, from a series at the branch point or from logarithms."""
    near = np.sqrt(np.maximum(2 * (np.e * z + 1), 0))
    _require(not (z < -0.36787944117144233 or (branch < 0 and z > 0)), "domain")
    near = near if branch == 0 else -near
    if z < -0.25:
        w = -1 + near - near * near / 3 + 11 / 72 * near**3
    elif branch == 0:
        w = np.log1p(z) * (1 - np.log1p(np.log1p(z)) / (2 + np.log1p(z)))
    else:
        w = np.log(-z) - np.log(-np.log(-z))
    for _ in range(4):
        gap = w - z * np.exp(-w)
        w = w - gap / (w + 1 - (w + 2) * gap / (2 * w + 2)) if abs(near) > 1e-5 and gap != 0 else w
    return w if 0 < abs(z) < np.inf else (z if branch == 0 else np.float64(-np.inf))


class _Complex:
    """SciPy's answer is complex. Where it is not real, the instance stops."""

    def __init__(self, value: Array) -> None:
        self.real = value
        self.imag = 0 * value


def lambertw(z: Array, k: Array = 0) -> Value:
    branch = _fixed(k, "k")
    if branch != 0 and branch != -1:
        _refuse("only the branches 0 and -1 are real")
    return _Complex(_each(lambda one: _lambert(one, branch), np._real(z)))
