"""Backpressure with a penalty on power, along a chain of relays. Each node is an object."""

import numpy as np
from driftsweep import sim

rng = np.random.default_rng()


class Relay:
    def __init__(self, gain):
        self.gain = gain
        self.backlog = 0.0

    def choose(self, next_backlog, V):
        """The power that minimises drift plus penalty, and the data that it carries."""
        gain = self.gain * rng.exponential()
        power = np.clip((self.backlog - next_backlog) / V - 1 / gain, 0, 4)
        return power, min(self.backlog, np.log(1 + gain * power))


def relays(V, gains, load):
    chain = [Relay(gain) for gain in gains]
    for _ in sim.slots():
        ahead = [relay.backlog for relay in chain[1:]] + [0.0]
        plans = [relay.choose(ahead[i], V) for i, relay in enumerate(chain)]
        arriving = rng.poisson(load)
        for relay, (_, sent) in zip(chain, plans, strict=True):
            relay.backlog += arriving - sent
            arriving = sent
        sim.record(power=sum(power for power, _ in plans))
        sim.record(backlog=sum(relay.backlog for relay in chain))
