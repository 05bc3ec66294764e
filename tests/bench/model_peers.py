"""Three of the shipped models in NumPy, JAX and Numba. Each gives means by [V, seed, record].

NumPy and JAX hold all instances in arrays, with the seed last, and draw once for all V.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import harder_peers
import numpy as np
from timing import CORES

RATES = np.repeat([[3.0, 2], [2, 1], [2, 2], [3, 1], [2, 3]], [3, 2, 1, 2, 1], axis=0)
LINKS = np.array(
    [(a, b) for a in range(16) for b in range(16) if abs(a // 4 - b // 4) + abs(a % 4 - b % 4) == 1]
)
SOURCES, SINKS, FLOWS = np.array([0, 3, 5]), np.array([15, 12, 10]), np.arange(3)
STATE = {"downlink": (2,), "offloading": (10,), "backpressure": (16, 3)}
DRAWS = {"downlink": 3, "offloading": 20, "backpressure": 51}
# A node's k-th link is served together with every other node's.
TURNS = [
    np.array([i for i, (a, _) in enumerate(LINKS) if i - np.searchsorted(LINKS[:, 0], a) == k])
    for k in range(4)
]


def _cdf(mean):
    return np.cumsum([math.exp(-mean) * mean**k / math.factorial(k) for k in range(14)])


CDFS = np.array([_cdf(8 / 9), _cdf(5 / 9), _cdf(1.5)])


def _prepare(xp, model, u):
    """Turns uniform numbers [slot, draw, 1, seed] into all that does not depend on the state."""

    def poisson(row, own):
        return (
            xp.searchsorted(CDFS[row], own) * 1.0
            if xp is np
            else (own[..., None] > CDFS[row]).sum(-1) * 1.0
        )

    if model == "downlink":
        rates = xp.moveaxis(xp.asarray(RATES)[(9 * u[:, 0]).astype(int)], -1, 1)
        return rates, xp.stack([poisson(0, u[:, 1]), poisson(1, u[:, 2])], 1)
    if model == "offloading":
        return 4 * u[:, :10], -xp.log(1 - u[:, 10:])
    return u[:, :48] < 0.8, poisson(2, u[:, 48:])


def _add_at(array, index, values):
    if isinstance(array, np.ndarray):
        array[index] += values
        return array
    return array.at[index].add(values)


def downlink(xp, V, Q, S, A):
    weight = 2 * Q * S - V
    first, sends = weight[0] > weight[1], xp.maximum(weight[0], weight[1]) > 0
    return xp.maximum(Q - xp.stack([sends & first, sends & ~first]) * S, 0) + A, sends, Q[0] + Q[1]


def offloading(xp, V, Q, arrivals, gain):
    speed = xp.minimum(xp.sqrt(Q * (1 / (3 * V))), 1)
    power = xp.clip(Q * (2 / V) - 1 / gain, 0, 5)
    after = xp.maximum(Q - speed - 2 * xp.log(1 + gain * power), 0) + arrivals
    return after, (power + speed * speed * speed).sum(0), Q.sum(0)


def backpressure(xp, V, Q, up, A):
    backlog, gaps = Q.sum((0, 1)), Q[LINKS[:, 0]] - Q[LINKS[:, 1]]
    most = gaps.max(1)
    best = gaps == most[:, None]
    first = xp.stack([best[:, 0], best[:, 1] & ~best[:, 0], ~(best[:, 0] | best[:, 1])], 1)
    chosen = first & (up & (most > V))[:, None]
    sent = []
    for links in TURNS:
        sent.append(xp.minimum(Q[LINKS[links, 0]], 4) * chosen[links])
        Q = _add_at(Q, LINKS[links, 0], -sent[-1])
    sent = xp.concatenate(sent)
    into = (np.arange(16)[:, None] == LINKS[np.concatenate(TURNS), 1]) * 1.0
    Q = _add_at(Q + xp.tensordot(into, sent, 1), (SOURCES, FLOWS), A)
    return _add_at(Q, (SINKS, FLOWS), -Q[SINKS, FLOWS]), sent.sum((0, 1)), backlog


STEPS = {step.__name__: step for step in (downlink, offloading, backpressure)}
BLOCK = 200


def _numpy_share(model, vs, seeds, slots, share):
    rng, V = np.random.default_rng(share), vs[:, None]
    if model in harder_peers.MODELS:
        return np.moveaxis(harder_peers.MODELS[model](vs, seeds, slots, rng), 0, -1) / slots
    Q, sums = np.zeros((*STATE[model], len(vs), seeds)), np.zeros((2, len(vs), seeds))
    for _ in range(slots // BLOCK):
        for draws in zip(
            *_prepare(np, model, rng.random((BLOCK, DRAWS[model], 1, seeds))), strict=True
        ):
            Q, first, second = STEPS[model](np, V, Q, *draws)
            sums[0] += first
            sums[1] += second
    return np.moveaxis(sums, 0, -1) / slots


def run_numpy(model, vs, seeds, slots):
    """A process for each core, each with a share of the seeds."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    shares = min(CORES, seeds)
    with ProcessPoolExecutor(shares, get_context("spawn")) as pool:
        for length in (min(BLOCK, slots // 4), slots):
            start = time.perf_counter()
            jobs = [
                pool.submit(_numpy_share, model, vs, seeds // shares, length, i)
                for i in range(shares)
            ]
            means = np.concatenate([job.result() for job in jobs], axis=1)
    return time.perf_counter() - start, means


def run_jax(model, vs, seeds, slots):
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    shares = min(CORES, seeds)

    def slot(carry, draws):
        Q, first, second = STEPS[model](jnp, vs[:, None], carry[0], *draws)
        return (Q, carry[1] + first, carry[2] + second), None

    def block(carry, key):
        u = jax.random.uniform(key, (BLOCK, DRAWS[model], 1, seeds // shares), jnp.float32)
        return jax.lax.scan(slot, carry, _prepare(jnp, model, u.astype(float)))[0], None

    @jax.jit
    def share(key):
        zero = jnp.zeros((len(vs), seeds // shares))
        start = (jnp.zeros((*STATE[model], *zero.shape)), zero, zero)
        return (
            jnp.stack(jax.lax.scan(block, start, jax.random.split(key, slots // BLOCK))[0][1:], -1)
            / slots
        )

    keys = [jax.random.key(i) for i in range(shares)]
    compiled = share.lower(keys[0]).compile()
    start = time.perf_counter()
    with ThreadPoolExecutor(shares) as pool:
        means = np.concatenate(list(pool.map(lambda key: np.asarray(compiled(key)), keys)), axis=1)
    return time.perf_counter() - start, means


def run_numba(model, vs, seeds, slots):
    import model_peers_numba

    run = getattr(model_peers_numba, model)
    run(vs, seeds, 1)
    start = time.perf_counter()
    means = run(vs, seeds, slots)
    return time.perf_counter() - start, means.reshape(len(vs), seeds, 2)
