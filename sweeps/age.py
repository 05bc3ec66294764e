"""Age of information with throughput floors, after Kadota, Sinha and Modiano (2018)."""

import numpy as np
from driftsweep import sim


def age(V, policy, success, floor):
    N = len(success)
    ages = np.ones(N, dtype=int)
    debt = np.zeros(N)
    for _ in sim.slots():
        works = sim.bernoulli(success)
        if policy == "max-weight":
            node = np.argmax(success * (ages * (ages + 2) / 2 + V * debt))
        elif policy == "largest-debt":
            node = np.argmax(debt / success)
        delivered = (np.arange(N) == node) * works
        sim.record(age=ages.mean(), debt=debt.sum(), throughput=delivered)
        ages = np.where(delivered, 1, ages + 1)
        debt = np.maximum(debt + floor - delivered, 0)
