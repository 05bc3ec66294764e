"""Multi-hop backpressure to several sinks, with a price of V on each unit sent over a link."""

import numpy as np
from driftsweep import sim


def backpressure(V, network, sources, sinks, rate, capacity=4):
    flows, links = len(sinks), len(network.senders)
    Q = np.zeros((network.devices, flows))
    for _ in sim.slots():
        A = sim.poisson(rate, size=flows)
        up = sim.bernoulli(0.8, size=links)
        seen = Q.copy()
        arrived = np.zeros((network.devices, flows))
        cost = 0
        for link in range(links):
            a, b = network.senders[link], network.receivers[link]
            flow = np.argmax(seen[a] - seen[b])
            if up[link] and seen[a, flow] - seen[b, flow] > V:
                sent = min(Q[a, flow], capacity)
                Q[a, flow] -= sent
                arrived[b, flow] += sent
                cost += sent
        sim.record(cost=cost, backlog=seen.sum())
        Q += arrived
        for flow in range(flows):
            Q[sources[flow], flow] += A[flow]
            Q[sinks[flow], flow] = 0
