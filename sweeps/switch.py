"""A 3 x 3 input-queued switch. It has no V: the sweep is over its load and seeds."""

import numpy as np
from driftsweep import sim

N = 3
MATCHINGS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]


def weight(Q, matching):
    return sum(Q[i, matching[i]] for i in range(N))


def switch(policy, load):
    Q = np.zeros((N, N))
    for t in sim.slots():
        A = sim.bernoulli(load / N, size=(N, N))
        noise = sim.uniform(size=len(MATCHINGS))
        sim.record(backlog=Q.sum())
        chosen = 0
        if policy == "max-weight":
            chosen = np.argmax([weight(Q, MATCHINGS[m]) + noise[m] for m in range(len(MATCHINGS))])
        elif policy == "round-robin":
            chosen = t % len(MATCHINGS)
        Q += A
        for i in range(N):
            j = MATCHINGS[chosen][i]
            if Q[i, j] > 0:
                Q[i, j] -= 1
