"""The same models as scalar loops for Numba, with a thread for each core."""

import numpy as np
from harder_peers import ARMS, CHANCES, LIFETIME, PORTS, RING, STATIONS, SUCCESS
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


@njit(inline="always")
def _match(Q, start, work):
    """Adds an input along a shortest augmenting path, as baseline_models.c does."""
    input_price, output_price, output_of, input_of = work[0], work[1], work[2], work[3]
    distance, parent, waiting = work[4], work[5], work[6]
    for k in range(PORTS):
        distance[k], waiting[k] = 1 << 40, PORTS - 1 - k
    count, output, shortest, port = PORTS, 0, 0, start
    while port >= 0:
        base, nearest, shortest, row = shortest - input_price[port], 0, 1 << 40, Q[port]
        for k in range(count):
            own = np.uint64(waiting[k])
            length = base - row[own] - output_price[own]
            if length < distance[own]:
                distance[own], parent[own] = length, port
            if distance[own] < shortest or (distance[own] == shortest and input_of[own] < 0):
                shortest, nearest = distance[own], k
        output, count = waiting[nearest], count - 1
        waiting[nearest], waiting[count] = waiting[count], output
        port = input_of[output]
    input_price[start] += shortest
    for k in range(count + 1, PORTS):
        output_price[waiting[k]] -= shortest - distance[waiting[k]]
        input_price[input_of[waiting[k]]] += shortest - distance[waiting[k]]
    while output >= 0:
        port = input_of[output] = parent[output]
        output_of[port], output = output, output_of[port]


@njit(fastmath=True)
def _one_crossbar(V, state, slots):
    Q, work = np.zeros((PORTS, PORTS), np.int64), np.zeros((7, PORTS), np.int64)
    waiting = sent = backlog = 0
    for _ in range(slots):
        work[:2], work[2:4] = 0, -1
        for i in range(PORTS):
            _match(Q, i, work)
        backlog += waiting
        for i in range(PORTS):
            serves = Q[i, work[2, i]] > 0
            Q[i, work[2, i]] -= serves
            sent, waiting = sent + serves, waiting - serves
            for j in range(PORTS):
                state, u = uniform(state)
                Q[i, j] += u < 0.9 / PORTS
                waiting += u < 0.9 / PORTS
    return sent / slots, backlog / slots


@njit(fastmath=True, error_model="numpy")
def _one_learner(V, state, slots):
    means, pulls, bounds = np.ones(ARMS), np.ones(ARMS), np.ones(ARMS)
    rewards = regret = 0.0
    for t in range(slots):
        weight, arm, highest = V * np.log(t + 1), 0, -1.0
        # On its own, this loop is made into vectors.
        for a in range(ARMS):
            bounds[a] = means[a] + np.sqrt(weight / pulls[a])
        for a in range(ARMS):
            if bounds[a] > highest:
                arm, highest = a, bounds[a]
        state, u = uniform(state)
        pulls[arm] += 1
        means[arm] += ((u < CHANCES[arm]) - means[arm]) / pulls[arm]
        rewards, regret = rewards + (u < CHANCES[arm]), regret + 0.9 - CHANCES[arm]
    return rewards / slots, regret / slots


@njit(fastmath=True)
def _one_packets(V, state, slots):
    born = np.zeros((STATIONS, RING), np.int64)
    head, tail = np.zeros(STATIONS, np.int64), np.zeros(STATIONS, np.int64)
    dropped = waited = 0
    for t in range(slots):
        best, highest = 0, 0.0
        for n in range(STATIONS):
            if head[n] != tail[n] and t - born[n, head[n] & RING - 1] >= LIFETIME:
                head[n], dropped = head[n] + 1, dropped + 1
            state, u = uniform(state)
            if u < 0.035:
                born[n, tail[n] & RING - 1] = t
                tail[n] += 1
            weight = SUCCESS[n] * (head[n] != tail[n]) * (t + 1 - born[n, head[n] & RING - 1])
            if weight > highest:
                best, highest = n, weight
        state, u = uniform(state)
        if highest > V and u < SUCCESS[best]:
            waited += t - born[best, head[best] & RING - 1]
            head[best] += 1
    return dropped / slots, waited / slots


def _for_each_instance(one):
    @compiled
    def sweep(vs, seeds, slots):
        means = np.zeros((len(vs) * seeds, 2))
        for i in prange(len(means)):
            means[i, 0], means[i, 1] = one(vs[i // seeds], seeded(i % seeds), slots)
        return means

    return sweep


backpressure, crossbar, learner, packets = map(
    _for_each_instance, (_one_backpressure, _one_crossbar, _one_learner, _one_packets)
)
