"""Slots, records and draws."""

import _laws
from _core import primitive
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
def slots(): ...
@primitive
def horizon(): ...
@primitive
def record(*unnamed, **values): ...
@primitive
def sample(channel, size=None): ...


def uniform(low=0, high=1, size=None):
    return _laws.uniform(low, high, size)


def integers(low, high, size=None):
    return _laws.integers(low, high, size)


def bernoulli(p, size=None):
    return _laws.bernoulli(p, size)


def choice(weights, size=None):
    return _laws.choice(weights, size)


def exponential(mean=1, size=None):
    return _laws.exponential(mean, size)


def normal(mean=0, deviation=1, size=None):
    return _laws.normal(mean, deviation, size)


def poisson(mean, size=None):
    return _laws.poisson(mean, size)
