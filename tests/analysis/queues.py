"""Queues with exact answers: their code for a sweep, and their long-run means."""

import functools

import numpy as np
import xarray as xr
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve
from support import write

CODE = """
import numpy as np
from driftsweep import sim

def link(V, load):
    Q = 0
    for t in sim.slots():
        rate = [1, 2, 4][sim.choice([0.3, 0.4, 0.3])]
        sends = Q * rate > V
        sim.record(power=sends, backlog=Q)
        Q = max(Q - sends * rate, 0) + sim.poisson(2.3 * load)

def geometric(load):
    Q = 0
    for t in sim.slots():
        sim.record(busy=Q > 0, backlog=Q)
        Q = max(Q - (np.random.rand() < 0.5), 0) + (np.random.rand() < 0.5 * load)

def deterministic(load):
    Q = 0
    for t in sim.slots():
        sim.record(busy=Q > 0, backlog=Q)
        Q = max(Q - 1, 0) + np.random.poisson(load)

def fading(load, channel):
    Q = 0
    for t in sim.slots():
        sim.record(busy=Q > 0, backlog=Q)
        Q = max(Q - sim.sample(channel), 0) + sim.bernoulli(load)
"""


def _stationary(rows, columns, chances, count):
    moves = sparse.coo_array((chances, (columns, rows)), (count, count)).tocsc()
    # By inverse iteration, since no one state is sure to be visited often.
    usual = np.zeros(count)
    usual[0] = 1
    for _ in range(3):
        usual = spsolve((sparse.eye_array(count) * (1 + 1e-9) - moves).tocsc(), usual)
        usual /= usual.sum()
    assert abs(moves @ usual - usual).max() < 1e-9
    return usual


@functools.cache
def link(V, load):
    queues = np.arange(int(V) + 60 + int(25 / (1 - load)))
    arrivals = np.arange(24)
    rows, columns, chances = [], [], []
    sending = np.zeros(queues.size)
    for rate, chance in (1, 0.3), (2, 0.4), (4, 0.3):
        sends = queues * rate > V
        sending += chance * sends
        after = np.maximum(queues - sends * rate, 0)[:, None] + arrivals
        rows.append(np.repeat(queues, arrivals.size))
        columns.append(np.minimum(after, queues[-1]).ravel())
        chances.append(np.tile(chance * stats.poisson.pmf(arrivals, 2.3 * load), queues.size))
    law = _stationary(*map(np.concatenate, (rows, columns, chances)), queues.size)
    return {"power": law @ sending, "backlog": law @ queues}


def geometric(V, load):
    return {"busy": load, "backlog": load * (1 - load / 2) / (1 - load)}


def deterministic(V, load):
    return {"busy": load, "backlog": load + load**2 / (2 * (1 - load))}


def fading(load, rates, transition):
    """A trace is a chain that goes round."""
    length, rows, columns, chances = 400, [], [], []
    queues = np.arange(length)
    for (now, then), chance in np.ndenumerate(transition):
        for arrivals, own in enumerate([1 - load, load]):
            after = np.minimum(np.maximum(queues - rates[then], 0) + arrivals, length - 1)
            rows.append(now * length + queues)
            columns.append(then * length + after)
            chances.append(np.full(length, chance * own))
    law = _stationary(*map(np.concatenate, (rows, columns, chances)), len(rates) * length)
    law = law.reshape(-1, length).sum(0)
    return {"busy": 1 - law[0], "backlog": law @ queues}


def sweep(function, loads, **changes):
    model = {"code": write(CODE, "queues.txt").name, "function": function}
    model["parameters"] = changes.pop("parameters", {})
    return {"vary": {"load": loads}, "models": {function: model}} | changes


def in_groups(results, seeds):
    """Each group of so many seeds is an experiment of its own."""
    return results.drop_vars("seed").coarsen(seed=seeds).construct(seed=("group", "seed"))


def covers(results, intervals, exact, name):
    truth = [[exact(V, load)[name] for V in results.V.values] for load in results["load"].values]
    truth = xr.DataArray(truth, dims=["model", "V"])
    return (intervals.low <= truth) & (truth <= intervals.high)
