import random
from collections import deque
from dataclasses import dataclass

import numpy as np
from driftsweep import sim

config = {
    "users": 4,
    "deadline": 8,
    "p_arr": [0.2, 0.15, 0.3, 0.1],
    "p_succ": [0.9, 0.6, 0.8, 0.5],
    "target": 0.9,
    "verbose": False,
}


@dataclass
class Packet:
    born: int
    deadline: int
    tries: int = 0


def pick_user(queues, debt, V):
    candidates = [i for i, q in enumerate(queues) if len(q) > 0]
    if not candidates:
        return None
    return max(candidates, key=lambda i: debt[i] * config["p_succ"][i] + V / (1 + len(queues[i])))


def run(V):
    random.seed(0)
    N = config["users"]
    queues = [deque() for _ in range(N)]
    debt = np.zeros(N)
    delays = []
    dropped = 0
    for t in sim.slots():
        for i in range(N):
            if random.random() < config["p_arr"][i]:
                queues[i].append(Packet(t, t + config["deadline"]))
                debt[i] += config["target"]
        # expire
        for q in queues:
            while q and q[0].deadline <= t:
                q.popleft()
                dropped += 1
        u = pick_user(queues, debt, V)
        d = 0
        if u is not None:
            pkt = queues[u][0]
            pkt.tries += 1
            if random.random() < config["p_succ"][u]:
                queues[u].popleft()
                d = t - pkt.born + pkt.tries / 100
                delays.append(d)
                debt[u] = max(debt[u] - 1, 0)
        if config["verbose"]:
            print(f"{t:5d} user={u} debt={debt.round(2)}")
        sim.record(delay=d, debt=debt, dropped=dropped, queued=sum(map(len, queues)))
    print("mean delay %.3f" % np.mean(delays))
    return np.mean(delays), dropped
