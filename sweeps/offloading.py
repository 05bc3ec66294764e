"""Edge devices compute locally or send over Rayleigh fading: least power, by water-filling."""

import numpy as np
from driftsweep import sim


def offloading(V, devices=10, work=4.0, buffer=200):
    Q = np.zeros(devices)
    for _ in sim.slots():
        arrivals = sim.uniform(0, work, size=devices)
        gain = sim.exponential(size=devices)
        speed = np.minimum(np.sqrt(Q / (3 * V)), 1)
        power = np.clip(2 * Q / V - 1 / gain, 0, 5)
        sim.record(power=np.sum(power + speed**3), backlog=Q.sum(), overflow=buffer < Q)
        Q = np.maximum(Q - speed - 2 * np.log(1 + gain * power), 0) + arrivals
