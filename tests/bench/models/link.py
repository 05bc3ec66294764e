"""The manual's one queue."""

import numpy as np
from driftsweep import sim


def link(V, load=1.0):
    Q = 0
    for _ in sim.slots():
        rate = np.random.choice([1, 2, 4], p=[0.3, 0.4, 0.3])
        sends = Q * rate > V
        sim.record(power=sends, backlog=Q)
        Q = max(Q - sends * rate, 0) + np.random.poisson(load)
