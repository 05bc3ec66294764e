"""Numba, with prange over instances, an inlined xoshiro256++ and integer thresholds."""

import time

import numba
import numpy as np
from numba import uint64
from timing import CORES
from workload import format_limits


@numba.njit(inline="always")
def _rotate(x, by):
    return (x << uint64(by)) | (x >> uint64(64 - by))


@numba.njit(inline="always")
def _transfer(quadratic, difference, most):
    return min(max((difference + 1) >> 1, 0), most) if quadratic else most * (difference > 0)


def _compile(work):
    """The sizes are constants to the compiler, as they are for the C baseline."""
    devices, formats, outcomes = work.devices, len(work.data) - 1, work.rates.shape[2]
    data, rewards, event_bound = work.data, work.rewards, round(work.event * 2**32)

    @numba.njit(inline="always")
    def best_rate(bounds, rates, channel, draw):
        outcome = 0
        for i in range(outcomes - 1):
            outcome += draw >= bounds[channel, i]
        return rates[channel, uint64(outcome)]

    @numba.njit
    def simulate(
        slots, quadratic, limits, state, most_uplink, most_relay, first, targets, bounds, rates
    ):
        queues, peaks = np.zeros((devices, 4), np.int32), np.zeros((devices, 3), np.int32)
        sums, counts = np.zeros((devices, 3), np.int64), np.zeros((devices, formats + 1), np.int64)
        words = np.empty((devices + first[devices]) // 2 + 1, np.uint64)
        draws = words.view(np.uint32)[1:]
        a, b, c, d = state
        for _ in range(slots):
            for i in range(len(words)):
                words[i] = _rotate(a + d, 23) + a
                a, b, c, d = a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << uint64(17)), _rotate(d ^ b, 45)
            event = words[0] & uint64(0xFFFFFFFF) < uint64(event_bound)
            for n in range(devices):
                k, q, j = queues[n, 0], queues[n, 1], queues[n, 2]
                for i in range(3):
                    sums[n, i] += queues[n, i]
                    peaks[n, i] = max(peaks[n, i], queues[n, i])
                to_uplink = min(k, _transfer(quadratic, k - q, most_uplink[n]))
                to_relay = min(k - to_uplink, _transfer(quadratic, k - j, most_relay[n]))
                queues[n, 0] -= to_uplink + to_relay
                if event:
                    chosen = 0
                    for f in range(formats):
                        chosen += k < limits[f]
                    counts[n, uint64(chosen)] += 1
                    queues[n, 0] += data[uint64(chosen)]
                best = best_rate(bounds, rates, n, draws[n])
                queues[n, 3] += to_uplink - min(best, q if quadratic else q + to_uplink)
                left = j + to_relay
                for link in range(uint64(first[n]), uint64(first[n + 1])):
                    receiver, channel = uint64(targets[link]), uint64(devices) + link
                    best = best_rate(bounds, rates, channel, draws[channel])
                    sent = min(left, _transfer(quadratic, j - queues[receiver, 1], best))
                    left -= sent
                    queues[receiver, 3] += sent
                queues[n, 2] = left
            for n in range(devices):
                queues[n, 1] = queues[n, 3]
        return (counts * rewards).sum() / slots, sums.sum() / slots, peaks.sum()

    @numba.njit(parallel=True)
    def sweep(
        slots, policies, limits, states, most_uplink, most_relay, first, targets, bounds, rates
    ):
        _, policy_count, vs, seeds, _ = states.shape
        flat = states.reshape(-1, 4)
        results = np.empty((3, len(flat)))
        for i in numba.prange(len(flat)):
            v, policy, t = (
                i // seeds % vs,
                i // seeds // vs % policy_count,
                i // seeds // vs // policy_count,
            )
            results[0, i], results[1, i], results[2, i] = simulate(
                slots, policies[policy], limits[policy, v], flat[i],
                most_uplink[t], most_relay[t], first[t], targets[t], bounds[t], rates[t],
            )  # fmt: skip
        return results

    return sweep


def run(work, scratch):
    numba.set_num_threads(CORES)
    sweep = _compile(work)
    arguments = (
        np.array(work.quadratic),
        np.array([format_limits(work, quadratic) for quadratic in work.quadratic]),
        np.random.default_rng(0).integers(2**64, size=(*work.shape, 4), dtype=np.uint64),
        *(
            work.max_to_uplink,
            work.max_to_relay,
            work.first_link,
            work.targets,
            work.bounds,
            work.rates,
        ),
    )
    sweep(1, *arguments)
    start = time.perf_counter()
    results = sweep(work.slots, *arguments)
    return time.perf_counter() - start, *results[:2].reshape(2, *work.shape)
