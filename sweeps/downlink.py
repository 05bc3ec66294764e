"""One transmitter and two queues: least average power, after Neely (2006)."""

import numpy as np
from driftsweep import sim

RATES = np.array([[3, 2], [2, 1], [2, 2], [3, 1], [2, 3]])


def downlink(V, load=1.0):
    Q = np.zeros(2)
    for _ in sim.slots():
        S = RATES[sim.choice([3, 2, 1, 2, 1])]
        A = sim.poisson(load * np.array([8 / 9, 5 / 9]))
        weight = 2 * Q * S - V
        best = 0 if weight[0] > weight[1] else 1
        sends = weight[best] > 0
        sim.record(power=sends, backlog=Q.sum())
        if sends:
            Q[best] = max(Q[best] - S[best], 0)
        Q += A
