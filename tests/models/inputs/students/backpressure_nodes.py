# backpressure on a small mesh, hw 3
import numpy as np
import matplotlib.pyplot as plt
from collections import defaultdict
from driftsweep import sim

np.random.seed(42)

EDGES = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4), (3, 4), (3, 5), (4, 5)]
FLOWS = {"video": {"src": 0, "dst": 5, "rate": 0.7}, "voice": {"src": 2, "dst": 3, "rate": 0.4}}


class Node:
    def __init__(self, idx):
        self.idx = idx
        self.neighbors = []
        self.q = {name: 0 for name in FLOWS}

    def total(self):
        return sum(self.q.values())

    def __repr__(self):
        return "Node(%d, %s)" % (self.idx, self.q)


def build():
    nodes = [Node(i) for i in range(6)]
    for a, b in EDGES:
        nodes[a].neighbors.append(nodes[b])
        nodes[b].neighbors.append(nodes[a])
    return nodes


def simulate(V):
    nodes = build()
    delivered = defaultdict(int)
    history = []
    for t in sim.slots():
        moves = []
        for n in nodes:
            for m in n.neighbors:
                if np.random.rand() > 0.8:  # link is down
                    continue
                best, w = None, 0
                for f in FLOWS:
                    diff = n.q[f] - m.q[f] - V / 10
                    if diff > w:
                        best, w = f, diff
                if best is not None:
                    moves.append((n, m, best))
        for n, m, f in moves:
            if n.q[f] > 0:
                n.q[f] -= 1
                if m.idx == FLOWS[f]["dst"]:
                    delivered[f] += 1
                else:
                    m.q[f] += 1
        for name, flow in FLOWS.items():
            nodes[flow["src"]].q[name] += np.random.poisson(flow["rate"])
        history.append(sum(n.total() for n in nodes))
        if t % 1000 == 0:
            print("t =", t, nodes)
        sim.record(backlog=history[-1], sent=len(moves), video=delivered["video"] / (t + 1))
    plt.plot(history)
    plt.xlabel("slot")
    return history


if __name__ == "__main__":
    for V in [1, 10, 100]:
        simulate(V)
    plt.show()
