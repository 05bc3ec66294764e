#!/usr/bin/env python3
import argparse
import copy
import logging
import numpy as np
import matplotlib.pyplot as plt
from driftsweep import sim

logging.basicConfig(level=logging.WARNING)
logger = logging.getLogger(__name__)

AREA = 500
H = 100
MOVES = {"N": (0, 1), "S": (0, -1), "E": (1, 0), "W": (-1, 0), "stay": (0, 0)}


def db2lin(x):
    return 10 ** (x / 10)


class User:
    def __init__(self):
        self.pos = np.random.uniform(0, AREA, size=2)
        self.heading = np.random.uniform(0, 2 * np.pi)
        self.queue = 0.

    def walk(self):
        self.heading += np.random.normal(scale=0.3)
        self.pos += 2 * np.array([np.cos(self.heading), np.sin(self.heading)])
        self.pos = np.clip(self.pos, 0, AREA)


def rate(uav, user):
    d = np.linalg.norm(uav - user.pos)
    theta = np.degrees(np.arctan2(H, d))
    plos = 1 / (1 + 9.61 * np.exp(-0.16 * (theta - 9.61)))
    loss = 20 * np.log10(np.hypot(d, H)) + plos + (1 - plos) * 20
    return np.log2(1 + db2lin(60 - loss))


def fly(V, n_users=6):
    users = [User() for _ in range(n_users)]
    uav = np.array([AREA / 2, AREA / 2])
    path = [copy.deepcopy(uav)]
    for t in sim.slots():
        scores = {}
        for name, step in MOVES.items():
            new = uav + 10 * np.array(step)
            scores[name] = max(u.queue * rate(new, u) for u in users) - V * (name != "stay")
        move = max(scores, key=scores.get)
        uav = uav + 10 * np.array(MOVES[move])
        best = sorted(users, key=lambda u: u.queue * rate(uav, u), reverse=True)[0]
        best.queue = max(best.queue - rate(uav, best), 0)
        for u in users:
            u.walk()
            u.queue += np.random.exponential(0.4)
        path.append(uav)
        logger.debug("slot %d move %s", t, move)
        sim.record(moved=move != "stay", backlog=np.mean([u.queue for u in users]))
    plt.plot(*zip(*path))


if __name__ == "__main__":
    ap = argparse.ArgumentParser()
    ap.add_argument("--V", type=float, default=5)
    fly(ap.parse_args().V)
