"""The same three models as scalar loops for Numba, with a thread for each core."""

import numpy as np
from model_peers import CDFS, LINKS, RATES, SINKS, SOURCES
from numba import njit, prange

compiled = njit(parallel=True, fastmath=True, error_model="numpy")


@njit(inline="always")
def uniform(state):
    """SplitMix64, which is faster than Numba's own generator."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, np.int64((z >> np.uint64(11)) | np.uint64(1)) * 2.0**-53


@njit(inline="always")
def poisson(state, row):
    state, u = uniform(state)
    k = 0
    while k < 13 and u > CDFS[row, k]:
        k += 1
    return state, k


@njit(inline="always")
def seeded(seed):
    return np.uint64(seed) * np.uint64(0xD1342543DE82EF95)


@compiled
def downlink(vs, seeds, slots):
    means = np.zeros((len(vs) * seeds, 2))
    for i in prange(len(means)):
        V, state = vs[i // seeds], seeded(i % seeds)
        q0 = q1 = power = backlog = 0.0
        for _ in range(slots):
            state, u = uniform(state)
            s0, s1 = RATES[int(9 * u), 0], RATES[int(9 * u), 1]
            first, sends = q0 * s0 > q1 * s1, 2 * max(q0 * s0, q1 * s1) > V
            power += sends
            backlog += q0 + q1
            state, a0 = poisson(state, 0)
            state, a1 = poisson(state, 1)
            q0 = max(q0 - s0 * (sends & first), 0) + a0
            q1 = max(q1 - s1 * (sends & (not first)), 0) + a1
        means[i, 0], means[i, 1] = power / slots, backlog / slots
    return means


@compiled
def offloading(vs, seeds, slots):
    means = np.zeros((len(vs) * seeds, 2))
    for i in prange(len(means)):
        V, state = vs[i // seeds], seeded(i % seeds)
        Q, total, backlog = np.zeros(10), 0.0, 0.0
        for _ in range(slots):
            for n in range(10):
                state, u = uniform(state)
                state, w = uniform(state)
                gain, speed = -np.log(w), min(np.sqrt(Q[n] / (3 * V)), 1)
                power = min(max(2 * Q[n] / V - 1 / gain, 0), 5)
                total += power + speed**3
                backlog += Q[n]
                Q[n] = max(Q[n] - speed - 2 * np.log(1 + gain * power), 0) + 4 * u
        means[i, 0], means[i, 1] = total / slots, backlog / slots
    return means


@njit(fastmath=True)
def _one_backpressure(V, state, slots):
    Q, seen, arrived = np.zeros((16, 3)), np.zeros((16, 3)), np.zeros((16, 3))
    cost = backlog = 0.0
    for _ in range(slots):
        for n in range(16):
            for f in range(3):
                seen[n, f], arrived[n, f] = Q[n, f], 0
                backlog += Q[n, f]
        for link in range(48):
            a, b, flow = LINKS[link, 0], LINKS[link, 1], 0
            for f in (1, 2):
                if seen[a, f] - seen[b, f] > seen[a, flow] - seen[b, flow]:
                    flow = f
            state, u = uniform(state)
            if (u < 0.8) & (seen[a, flow] - seen[b, flow] > V):
                sent = min(Q[a, flow], 4)
                Q[a, flow] -= sent
                arrived[b, flow] += sent
                cost += sent
        for n in range(16):
            for f in range(3):
                Q[n, f] += arrived[n, f]
        for f in range(3):
            state, count = poisson(state, 2)
            Q[SOURCES[f], f] += count
            Q[SINKS[f], f] = 0
    return cost / slots, backlog / slots


@compiled
def backpressure(vs, seeds, slots):
    means = np.zeros((len(vs) * seeds, 2))
    for i in prange(len(means)):
        means[i, 0], means[i, 1] = _one_backpressure(vs[i // seeds], seeded(i % seeds), slots)
    return means
