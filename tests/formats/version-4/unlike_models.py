import numpy as np
from driftsweep import sim


def server(V, load):
    Q = np.zeros(3)
    price, turn, served = 1.0, 0, 0
    for _ in sim.slots():
        rates = sim.integers(0, 4, size=3)
        best = np.argmax(Q * rates)
        if Q[best] * rates[best] > price:
            served += rates[best]
            Q[best] = max(Q[best] - rates[best], 0)
        Q += sim.poisson(load / 3, size=3)
        price = 0.99 * price + 0.01 * V * sim.uniform()
        turn = (turn + served) % 7
        sim.record(backlog=Q.sum(), pair=np.maximum([price, 0.0], [0.0, turn]))


def counter(V):
    first, second = 1000, 0
    for _ in sim.slots():
        sim.record(backlog=first - second + V)
        first += sim.bernoulli(0.5)
        second += 2
