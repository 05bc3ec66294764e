"""The paper's network and its two policies. Copy this file to try a policy of your own."""

import math

import numpy as np
from driftsweep import sim


def format_cost(policy, V, backlog, data, reward):
    if policy == "quadratic":
        return data * (2 * backlog + data) - 2 * V * reward
    assert policy == "max-weight"
    return backlog * data - V * reward


def transfer(policy, source, sink, most):
    if policy == "quadratic":
        return min(max(math.ceil((source - sink) / 2), 0), most)
    return most if source > sink else 0


def qoi(V, policy, network):
    N = network.devices
    K, Q, J = np.zeros(N), np.zeros(N), np.zeros(N)
    for _ in sim.slots():
        event = sim.sample(network.event)
        observed = sim.sample(network.observed)
        uplink = sim.sample(network.uplink)
        relay = sim.sample(network.relay)
        backlog = K.sum() + Q.sum() + J.sum()
        Q_seen, J_seen = Q.copy(), J.copy()
        quality = 0

        for n in range(N):
            least, admitted, earned = 0, 0, 0
            for f in range(1, len(network.data[0, 0])):
                data, reward = network.data[event, n, f], network.reward[event, n, f]
                cost = format_cost(policy, V, K[n], data, reward)
                if observed[n] and (cost < least or (cost == least and data < admitted)):
                    least, admitted, earned = cost, data, reward
            quality += earned
            to_uplink = min(transfer(policy, K[n], Q[n], network.max_to_uplink[n]), K[n])
            to_relay = min(transfer(policy, K[n], J[n], network.max_to_relay[n]), K[n] - to_uplink)
            rate = min(Q[n], uplink[n]) if policy == "quadratic" else uplink[n]
            K[n] += admitted - to_uplink - to_relay
            Q[n] = max(Q[n] + to_uplink - rate, 0)
            J[n] += to_relay

        for link in range(len(network.senders)):
            n, m = network.senders[link], network.receivers[link]
            sent = min(transfer(policy, J_seen[n], Q_seen[m], relay[link]), J[n])
            J[n] -= sent
            Q[m] += sent
        sim.record(quality=quality, backlog=backlog)
