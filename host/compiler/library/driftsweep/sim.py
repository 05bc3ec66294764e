"""Slots, records and draws."""

import _laws
from _core import primitive
from _types import Array, Size, Value
from numpy.random import (
    beta,
    binomial,
    gamma,
    geometric,
    lognormal,
    pareto,
    permutation,
    rayleigh,
    shuffle,
    weibull,
)


@primitive
def slots() -> Value: ...
@primitive
def horizon() -> Array: ...
@primitive
def record(*unnamed: Array, **values: Array) -> Value: ...
@primitive
def sample(channel: Value, size: Size = None) -> Array: ...


def uniform(low: Array = 0, high: Array = 1, size: Size = None) -> Array:
    return _laws.uniform(low, high, size)


def integers(low: Array, high: Array, size: Size = None) -> Array:
    return _laws.integers(low, high, size)


def bernoulli(p: Array, size: Size = None) -> Array:
    return _laws.bernoulli(p, size)


def choice(weights: Array, size: Size = None) -> Array:
    return _laws.choice(weights, size)


def exponential(mean: Array = 1, size: Size = None) -> Array:
    return _laws.exponential(mean, size)


def normal(mean: Array = 0, deviation: Array = 1, size: Size = None) -> Array:
    return _laws.normal(mean, deviation, size)


def poisson(mean: Array, size: Size = None) -> Array:
    return _laws.poisson(mean, size)
