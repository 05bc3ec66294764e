import numpy as np
import random as rnd
import matplotlib.pyplot as plt
from driftsweep import sim

SIDE = 3
n = SIDE * SIDE
conflicts = {}
for i in range(n):
    r, c = divmod(i, SIDE)
    conflicts[i] = []
    for dr, dc in [(0, 1), (1, 0), (0, -1), (-1, 0)]:
        if 0 <= r + dr < SIDE and 0 <= c + dc < SIDE:
            conflicts[i].append((r + dr) * SIDE + c + dc)

total_collisions = 0


def decision_set(W=16):
    global total_collisions
    backoff = {i: rnd.randint(0, W - 1) for i in range(n)}
    chosen = []
    for i in sorted(backoff, key=backoff.get):
        if any(backoff[j] == backoff[i] for j in conflicts[i]):
            total_collisions += 1
        elif all(j not in chosen for j in conflicts[i]):
            chosen.append(i)
    return chosen


def jain(x):
    try:
        return sum(x) ** 2 / (len(x) * sum(v * v for v in x))
    except ZeroDivisionError:
        return 1.0


def qcsma(V):
    q = [0] * n
    active = [False] * n
    served = [0] * n
    for t in sim.slots():
        for i in decision_set():
            w = np.log(1 + q[i] / V)
            if not any(active[j] for j in conflicts[i]):
                active[i] = rnd.random() < np.exp(w) / (1 + np.exp(w))
            else:
                active[i] = False
        for i in range(n):
            if active[i] and q[i] > 0:
                q[i] -= 1
                served[i] += 1
            q[i] += 1 if rnd.random() < 0.3 else 0
        sim.record(queue=sum(q) / n, fairness=jain(served), collisions=total_collisions)
    plt.bar(range(n), served)
    plt.show()
