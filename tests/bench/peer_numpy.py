"""NumPy, vectorised over instances: 16-bit rows of [node, V, seed], draws shared across V, and a
process for each core, on pieces that fit its cache."""

import multiprocessing
import time

import numpy as np
from timing import CORES
from workload import format_limits

BLOCK = 16  # slots drawn at once, and summed in 16 bits


def _rounds(ends):
    """Link numbers in groups that have no end twice, each device's in their order."""
    order = np.argsort(ends, kind="stable")
    ranks = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    return [order[ranks == rank] for rank in range(ranks.max() + 1)]


def _simulate(work, stream):
    topologies, _, vs, seeds = work.shape
    devices, quadratic = work.devices, work.quadratic[0]
    # All topologies become one graph, without their padding.
    real = np.arange(work.targets.shape[1]) < work.first_link[:, -1:]
    offsets = devices * np.arange(topologies)[:, None]
    sources, targets = (work.sources + offsets)[real], (work.targets + offsets)[real]
    bounds, rates = (
        np.concatenate([table[:, :devices].reshape(-1, table.shape[2]), table[:, devices:][real]])
        for table in (work.bounds, work.rates.astype(np.int16))
    )
    sending = [(links, sources[links]) for links in _rounds(sources)]
    receiving = [(links, targets[links]) for links in _rounds(targets)]
    most_uplink, most_relay = (
        limit.astype(np.int16).reshape(-1, 1, 1)
        for limit in (work.max_to_uplink, work.max_to_relay)
    )
    limits = format_limits(work, quadratic).astype(np.int16).T[:, None, :, None]
    data_steps = np.diff(work.data).astype(np.int16)[:, None, None, None]

    def transfer(difference, most):
        if quadratic:
            return np.minimum(np.maximum((difference + 1) >> 1, np.int16(0)), most)
        return (difference > 0) * most

    nodes = topologies * devices
    queues = np.zeros((3, nodes, vs, seeds), np.int16)
    peaks, sums = queues.copy(), np.zeros(queues.shape, np.int64)
    counts = np.zeros((len(limits), nodes, vs, seeds), np.int64)
    k, q, j = queues
    random = np.random.Generator(np.random.SFC64(stream))
    for first in range(0, work.slots, BLOCK):
        length = min(BLOCK, work.slots - first)
        draws = random.integers(2**32, size=(length, len(rates), 1, seeds), dtype=np.uint32)
        best = rates[:, :1, None]
        for i, step in enumerate(np.diff(rates).T):
            best = best + (draws >= bounds[:, i, None, None]) * step[:, None, None]
        events = random.random((length, seeds)) < work.event
        narrow_sums, narrow_counts = (
            np.zeros(queues.shape, np.uint16),
            np.zeros(counts.shape, np.uint8),
        )
        for slot_best, event in zip(best, events, strict=True):
            narrow_sums += queues.view(np.uint16)
            np.maximum(peaks, queues, out=peaks)
            to_uplink = np.minimum(transfer(k - q, most_uplink), k)
            to_relay = np.minimum(transfer(k - j, most_relay), k - to_uplink)
            sent = transfer(j[sources] - q[targets], slot_best[nodes:])
            if event.any():
                taken = k < limits * event
                narrow_counts += taken
                k += (taken * data_steps).sum(0, np.int16)
            k -= to_uplink + to_relay
            q += to_uplink - np.minimum(slot_best[:nodes], q if quadratic else q + to_uplink)
            j += to_relay
            for links, senders in sending:
                left = j[senders]
                sent[links] = amount = np.minimum(sent[links], left)
                j[senders] = left - amount
            for links, receivers in receiving:
                q[receivers] += sent[links]
        sums += narrow_sums
        counts += narrow_counts
    totals = np.tensordot(np.diff(work.rewards), counts, 1), sums.sum(0)
    return [total.reshape(topologies, devices, vs, seeds).sum(1) / work.slots for total in totals]


def run(work, scratch):
    lanes = min(32768, work.device_slots // work.slots // CORES)
    places, parts = zip(*work.parts(lanes), strict=True)
    results = np.zeros((2, *work.shape))
    with multiprocessing.get_context("forkserver").Pool(CORES) as pool:
        pool.starmap(_rounds, [(work.targets[0],)] * CORES, 1)
        start = time.perf_counter()
        done = pool.starmap(_simulate, zip(parts, range(len(parts)), strict=True), 1)
        seconds = time.perf_counter() - start
    for place, own in zip(places, done, strict=True):
        results[0][place], results[1][place] = own
    return seconds, *results
