"""Packets with deadlines share one unreliable channel. Each device keeps its own in a deque."""

import random
from collections import deque

import numpy as np
from driftsweep import sim


def deadlines(V, policy, load, success, lifetime=12):
    # A packet is the slot that it came in.
    queues = [deque(maxlen=lifetime) for _ in success]
    for t in sim.slots():
        dropped = 0
        for queue in queues:
            if queue and t - queue[0] >= lifetime:
                queue.popleft()
                dropped += 1
            if random.random() < load:
                queue.append(t)
        if policy == "max-weight":
            urgency = [len(queue) for queue in queues]
        elif policy == "oldest-first":
            urgency = [t + 1 - queue[0] if queue else 0 for queue in queues]
        weights = success * np.array(urgency)
        best = np.argmax(weights)
        sends = weights[best] > V
        waited = 0
        if sends and random.random() < success[best]:
            waited = t - queues[best].popleft()
        sim.record(power=sends, dropped=dropped, waited=waited)
