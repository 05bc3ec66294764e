"""Python's spellings of the draws. A Random has the same ones."""

import _laws
import numpy as np
from _core import _note_seeding, _require

seed = _note_seeding
shuffle = _laws.shuffle


def random():
    return _laws.uniform(0, 1, None)


def uniform(a, b):
    return _laws.real(a + (b - a) * _laws.uniform(0, 1, None))


def randint(a, b):
    return _laws.integers(a, b + 1, None)


def randrange(start, stop=None, step=1):
    return choice(range(start) if stop is None else range(start, stop, step))


def choice(seq):
    return seq[_laws.integers(0, len(seq), None)]


def choices(population, weights=None, *, k=1):
    if weights is not None:
        _require(len(weights) == len(population), "draw")
    places = _laws.integers(0, len(population), k) if weights is None else _laws.choice(weights, k)
    return [population[i] for i in places]


def sample(population, k):
    _require(0 <= k <= len(population), "draw")
    return [population[i] for i in _laws.shuffled_places(len(population), k)]


def expovariate(lambd=1.0):
    return _laws.exponential(1 / lambd, None)


def gauss(mu=0.0, sigma=1.0):
    return _laws.normal(mu, sigma, None)


normalvariate = gauss


def lognormvariate(mu, sigma):
    return np.random.lognormal(mu, sigma)


def gammavariate(alpha, beta):
    return np.random.gamma(alpha, beta)


def betavariate(alpha, beta):
    return np.random.beta(alpha, beta)


def paretovariate(alpha):
    return 1 + np.random.pareto(alpha)


def weibullvariate(alpha, beta):
    return _laws.real(alpha * np.random.weibull(beta))


def triangular(low=0.0, high=1.0, mode=None):
    return np.random.triangular(low, (low + high) / 2 if mode is None else mode, high)


class Random:
    seed = staticmethod(seed)
    shuffle = staticmethod(shuffle)
    random = staticmethod(random)
    uniform = staticmethod(uniform)
    randint = staticmethod(randint)
    randrange = staticmethod(randrange)
    choice = staticmethod(choice)
    choices = staticmethod(choices)
    sample = staticmethod(sample)
    expovariate = staticmethod(expovariate)
    gauss = staticmethod(gauss)
    normalvariate = staticmethod(normalvariate)
    lognormvariate = staticmethod(lognormvariate)
    gammavariate = staticmethod(gammavariate)
    betavariate = staticmethod(betavariate)
    paretovariate = staticmethod(paretovariate)
    weibullvariate = staticmethod(weibullvariate)
    triangular = staticmethod(triangular)

    def __init__(self, *ignored):
        _note_seeding()
