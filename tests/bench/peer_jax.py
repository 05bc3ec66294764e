"""JAX: one slot of one instance, under vmap, scan and jit. Draws are shared across V, and a thread
for each core takes pieces that fit its cache."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from timing import CORES
from workload import format_limits


def _slot(quadratic, data_steps, network, limits, best, event, state):
    most_uplink, most_relay, neighbours, outgoing, arriving = network
    queues, sums, peaks, counts = state
    k, q, j = queues

    def transfer(difference, most):
        return jnp.clip((difference + 1) >> 1, 0, most) if quadratic else (difference > 0) * most

    def gather(values, indices):
        return values.at[indices].get(mode="promise_in_bounds")

    to_uplink = jnp.minimum(transfer(k - q, most_uplink), k)
    to_relay = jnp.minimum(transfer(k - j, most_relay), k - to_uplink)
    taken = [(k < limit) & event for limit in limits]
    admitted = sum(own * step for own, step in zip(taken, data_steps, strict=True))
    left, sent = j + to_relay, []
    for receivers, channels in zip(neighbours, outgoing, strict=True):
        sent.append(jnp.minimum(transfer(j - gather(q, receivers), gather(best, channels)), left))
        left -= sent[-1]
    all_sent = jnp.concatenate([*sent, jnp.zeros(1, k.dtype)])
    delivered = jnp.minimum(best[: len(k)], q if quadratic else q + to_uplink)
    arrived = sum(gather(all_sent, places) for places in arriving)
    return (
        (k - to_uplink - to_relay + admitted, q + to_uplink - delivered + arrived, left),
        tuple(total + queue for total, queue in zip(sums, queues, strict=True)),
        tuple(map(jnp.maximum, peaks, queues)),
        tuple(count + own for count, own in zip(counts, taken, strict=True)),
    )


@partial(jax.jit, static_argnums=range(5))
def _simulate(quadratic, data_steps, event, slots, seeds, key, network, limits, bounds, rates):
    step = partial(_slot, quadratic, data_steps)
    step = jax.vmap(step, (None, None, -1, 0, -1), -1)  # seeds
    step = jax.vmap(step, (None, 0, None, None, 1), 1)  # V
    step = jax.vmap(step, (0, None, 0, None, 0))  # topologies

    def advance(state, slot_key):
        draws = jax.random.bits(slot_key, (len(rates), rates.shape[1] + 1, seeds), jnp.uint32)
        best = rates[..., :1]
        for i in range(bounds.shape[2]):
            best = jnp.where(draws[:, 1:] >= bounds[..., i, None], rates[..., i + 1, None], best)
        return step(network, limits, best, draws[0, 0] < np.uint32(event * 2**32), state), None

    narrow = jnp.zeros((*network[0].shape, len(limits), seeds), jnp.int16)
    wide = narrow.astype(jnp.int32)
    state = ((narrow,) * 3, (wide,) * 3, (narrow,) * 3, (wide,) * len(data_steps))
    return jax.lax.scan(advance, state, jax.random.split(key, slots))[0]


def _arguments(work, stream):
    topologies, links = work.targets.shape
    outgoing, incoming = (table.transpose(0, 2, 1) for table in work.neighbour_tables())
    every = np.arange(topologies)[:, None, None]
    # The link past the last is padding: it has no rate, and sends from the place past the last.
    places = np.full((topologies, links + 1), outgoing[0].size)
    places[every, outgoing] = np.arange(outgoing[0].size).reshape(outgoing[0].shape)
    places[:, links] = outgoing[0].size
    network = (
        work.max_to_uplink.astype(np.int16),
        work.max_to_relay.astype(np.int16),
        np.pad(work.targets, ((0, 0), (0, 1)))[every, outgoing],
        work.devices + outgoing,
        places[every, incoming],
    )
    bounds, rates = (np.pad(table, ((0, 0), (0, 1), (0, 0))) for table in (work.bounds, work.rates))
    limits = format_limits(work, work.quadratic[0]).astype(np.int16)
    data_steps = tuple(np.diff(work.data).astype(np.int16))
    fixed = (bool(work.quadratic[0]), data_steps, work.event, work.slots, work.seeds)
    return fixed, (
        jax.random.key(stream, impl="rbg"),
        network,
        limits,
        bounds,
        rates.astype(np.int16),
    )


def run(work, scratch):
    lanes = min(32768, work.device_slots // work.slots // CORES)
    places, parts = zip(*work.parts(lanes), strict=True)
    calls = []
    for stream, part in enumerate(parts):
        fixed, given = _arguments(part, stream)
        calls.append(partial(_simulate.lower(*fixed, *given).compile(), *given))
    start = time.perf_counter()
    with ThreadPoolExecutor(CORES) as pool:
        done = list(pool.map(lambda call: jax.block_until_ready(call()), calls))
    seconds = time.perf_counter() - start
    results = np.zeros((2, *work.shape))
    for place, (_, sums, _, counts) in zip(places, done, strict=True):
        results[0][place] = np.tensordot(np.diff(work.rewards), np.array(counts), 1).sum(1)
        results[1][place] = np.array(sums, np.int64).sum((0, 2))
    return seconds, *(results / work.slots)
