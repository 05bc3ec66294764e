"""Twenty devices share a channel. Each keeps a deque of packets, which have deadlines."""

import random
from collections import deque

import numpy as np
from driftsweep import sim


def packets(V, devices=20, load=0.035, lifetime=30):
    success = np.linspace(0.5, 0.95, devices)
    queues = [deque(maxlen=lifetime) for _ in range(devices)]
    for t in sim.slots():
        dropped = 0
        for queue in queues:
            if queue and t - queue[0] >= lifetime:
                queue.popleft()
                dropped += 1
            if random.random() < load:
                queue.append(t)
        weights = success * np.array([t + 1 - queue[0] if queue else 0 for queue in queues])
        best = np.argmax(weights)
        waited = 0
        if weights[best] > V and random.random() < success[best]:
            waited = t - queues[best].popleft()
        sim.record(dropped=dropped, waited=waited)
