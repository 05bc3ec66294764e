"""Upper confidence bounds over 1,000 arms, with V as the weight of exploration."""

import numpy as np
from driftsweep import sim


def learner(V, arms=1000):
    chances = np.linspace(0.1, 0.9, arms)
    means, pulls = np.ones(arms), np.ones(arms)
    for t in sim.slots():
        arm = np.argmax(means + np.sqrt(V * np.log(t + 1) / pulls))
        reward = sim.uniform() < chances[arm]
        pulls[arm] += 1
        means[arm] += (reward - means[arm]) / pulls[arm]
        sim.record(reward=reward, regret=0.9 - chances[arm])
