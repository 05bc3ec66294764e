"""A 32 x 32 input-queued switch that finds a max-weight matching in each slot."""

import numpy as np
from driftsweep import sim
from scipy.optimize import linear_sum_assignment


def crossbar(ports=32, load=0.9):
    Q = np.zeros((ports, ports))
    for _ in sim.slots():
        inputs, outputs = linear_sum_assignment(Q, maximize=True)
        serves = Q[inputs, outputs] > 0
        sim.record(sent=serves.sum(), backlog=Q.sum())
        Q[inputs, outputs] -= serves
        Q += sim.bernoulli(load / ports, size=(ports, ports))
