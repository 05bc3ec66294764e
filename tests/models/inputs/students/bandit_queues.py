# learning the service rates while scheduling
import numpy as np
import pandas as pd
from driftsweep import sim

rng = np.random.default_rng(2024)
MU = np.array([[0.9, 0.3, 0.5], [0.2, 0.8, 0.4]])
LAM = np.array([0.55, 0.5])


class Learner:
    def __init__(self, shape):
        self.wins = np.zeros(shape)
        self.n = np.zeros(shape, dtype=int)

    def update(self, i, j, r):
        self.wins[i][j] += r
        self.n[i][j] += 1

    def estimate(self, t):
        raise NotImplementedError


class UCB(Learner):
    def estimate(self, t):
        est = np.ones(self.n.shape)
        seen = self.n > 0
        est[seen] = self.wins[seen] / self.n[seen] + np.sqrt(2 * np.log(t + 1) / self.n[seen])
        return np.minimum(est, 1)


class Thompson(Learner):
    def estimate(self, t):
        return rng.beta(self.wins + 1, self.n - self.wins + 1)


ALGS = {"ucb": UCB, "ts": Thompson}


def one_run(V, alg="ts"):
    learners = [ALGS[alg](MU.shape), UCB(MU.shape)]
    Q = np.zeros(2, dtype=int)
    log = []
    for t in sim.slots():
        est = np.mean([l.estimate(t) for l in learners], axis=0)
        regret = 0.0
        for j in rng.permutation(3):
            w = Q * est[:, j] + 0.01 * V * est[:, j]
            i = int(rng.choice(np.flatnonzero(w == w.max())))
            r = rng.binomial(1, MU[i, j])
            for l in learners:
                l.update(i, j, r)
            Q[i] = max(0, Q[i] - r)
            regret += MU[:, j].max() - MU[i, j]
        Q += rng.random(2) < LAM
        log.append({"t": t, "Q": Q.sum(), "regret": regret})
        sim.record(Q=Q, regret=regret)
    df = pd.DataFrame(log)
    df.to_csv("out.csv")
    return df
