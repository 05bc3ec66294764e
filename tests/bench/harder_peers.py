"""The three harder models in NumPy and SciPy. Each gives the sums of two records by [V, seed]."""

import numpy as np
from scipy.optimize import linear_sum_assignment

PORTS, ARMS, STATIONS, LIFETIME, RING = 32, 1000, 20, 30, 32
CHANCES, SUCCESS = np.linspace(0.1, 0.9, ARMS), np.linspace(0.5, 0.95, STATIONS)


def crossbar(vs, seeds, slots, rng):
    Q, outputs = np.zeros((seeds, PORTS, PORTS)), np.zeros((seeds, PORTS), int)
    matched = np.arange(seeds)[:, None], np.arange(PORTS), outputs
    sums = np.zeros((2, len(vs), seeds))
    for _ in range(slots):
        for i in range(seeds):
            outputs[i] = linear_sum_assignment(Q[i], maximize=True)[1]
        serves = Q[matched] > 0
        sums[0] += serves.sum(1)
        sums[1] += Q.sum((1, 2))
        Q[matched] -= serves
        Q += rng.random(Q.shape, np.float32) < 0.9 / PORTS
    return sums


def learner(vs, seeds, slots, rng):
    """A seed at a time, so that its arrays stay in the cache."""
    sums, each = np.zeros((2, len(vs), seeds)), np.arange(len(vs))
    for seed in range(seeds):
        means, pulls, bounds = np.ones((3, len(vs), ARMS))
        weights = np.log(np.arange(1, slots + 1))[:, None, None] * vs[:, None]
        for weight, u in zip(weights, rng.random(slots), strict=True):
            np.sqrt(np.divide(weight, pulls, out=bounds), out=bounds)
            arm = np.add(bounds, means, out=bounds).argmax(1)
            reward, chosen = u < CHANCES[arm], (each, arm)
            pulls[chosen] += 1
            means[chosen] += (reward - means[chosen]) / pulls[chosen]
            sums[0, :, seed] += reward
        sums[1, :, seed] = (pulls - 1) @ (0.9 - CHANCES)
    return sums


def packets(vs, seeds, slots, rng):
    """All values of V see the same arrivals, so they share one ring of them, each with its head."""
    born, tail = np.zeros(seeds * STATIONS * RING, int), np.zeros((seeds, STATIONS), int)
    rings = RING * np.arange(tail.size).reshape(tail.shape)
    head, sums = np.zeros((len(vs), *tail.shape), int), np.zeros((2, len(vs), seeds))
    each = np.arange(len(vs))[:, None], np.arange(seeds)
    for t in range(slots):
        # The place after the last packet holds the present, and so is of no age.
        born[rings + tail % RING] = t
        is_late = t - born[rings + head % RING] >= LIFETIME
        head += is_late
        tail += rng.random(tail.shape) < 0.035
        born[rings + tail % RING] = t + 1
        ages = t + 1 - born[rings + head % RING]
        best = (ages * SUCCESS).argmax(2)
        age, success = ages[(*each, best)], SUCCESS[best]
        sends = (age * success > vs[:, None]) & (rng.random(seeds) < success)
        head[(*each, best)] += sends
        sums[0] += is_late.sum(2)
        sums[1] += sends * (age - 1)
    return sums


MODELS = {model.__name__: model for model in (crossbar, learner, packets)}
