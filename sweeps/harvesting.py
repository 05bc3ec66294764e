"""Most utility from harvested energy and a finite battery, after Huang and Neely's ESA (2013)."""

import numpy as np
from driftsweep import sim


def harvesting(V, fading, sun=0.5, most_power=2):
    backlog = 0
    battery = 0
    level = 2 * V + most_power  # the battery is steered to this, and so is never overdrawn
    for _ in sim.slots():
        gain = sim.sample(fading)
        harvested = 2 * sim.bernoulli(sun)
        admitted = 3 if backlog == 0 else np.clip(V / backlog - 1, 0, 3)
        worth = [
            backlog * np.log2(1 + gain * p) + (battery - level) * p for p in range(most_power + 1)
        ]
        power = min(np.argmax(worth), battery)
        sim.record(utility=np.log1p(admitted), backlog=backlog, battery=battery)
        backlog = max(backlog - np.log2(1 + gain * power), 0) + admitted
        battery += (harvested if battery < level else 0) - power
