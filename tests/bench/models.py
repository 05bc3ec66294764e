"""Users' models beside the same models in C, NumPy, Numba and JAX, and the time to build them."""

import json
import os
from typing import NamedTuple

import driftsweep
import harder_peers
import model_peers
import numpy as np
import timing


class Model(NamedTuple):
    records: tuple[str, str]
    vs: np.ndarray | None
    work: float  # instance-slots that take C about a second
    # For each row: the values of V, the seeds, and the multiple of that work that we run.
    rows: list[tuple[int, int, float]]
    shares: dict[str, float]  # of the work, for each Python peer


EVERY_PEER = {"NumPy": 0.1, "Numba": 1, "JAX": 0.5}
# In the order of baseline_models.c.
MODELS = {
    "downlink": Model(
        ("power", "backlog"),
        np.arange(0.0, 320, 10),
        4e7,
        [(32, 8, 40), (1, 256, 7), (1, 1, 2)],
        EVERY_PEER,
    ),
    "link": Model(("power", "backlog"), np.arange(0.0, 64, 2), 8e7, [(32, 8, 30), (1, 1, 1.5)], {}),
    "offloading": Model(
        ("power", "backlog"),
        np.arange(5.0, 165, 5),
        3e6,
        [(32, 8, 15), (1, 1, 2.5)],
        EVERY_PEER | {"NumPy": 0.4},
    ),
    "backpressure": Model(
        ("cost", "backlog"),
        np.arange(32.0),
        1.5e6,
        [(32, 8, 10), (1, 1, 1)],
        EVERY_PEER | {"NumPy": 0.2},
    ),
    "crossbar": Model(
        ("sent", "backlog"), None, 1e5, [(1, 256, 2), (1, 2, 2)], {"NumPy": 0.5, "Numba": 1}
    ),
    "learner": Model(
        ("reward", "regret"),
        np.arange(1, 33) / 20,
        4e5,
        [(32, 8, 2), (1, 2, 2)],
        {"NumPy": 0.25, "Numba": 1},
    ),
    "packets": Model(
        ("dropped", "waited"),
        np.arange(0.0, 16, 0.5),
        1e7,
        [(32, 8, 1.6), (1, 2, 0.5)],
        {"NumPy": 0.002, "Numba": 1},
    ),
}
PYTHON_PEERS = {
    "NumPy": model_peers.run_numpy,
    "Numba": model_peers.run_numba,
    "JAX": model_peers.run_jax,
}
MOST_STANDARD_ERRORS = 6


def _flags(vs, seeds, slots):
    settings = {"seeds": seeds, "slots": slots, "warmup": 0}
    settings |= {} if vs is None else {"V": vs.tolist()}
    return [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]


def require_agreement(name, theirs, ours):
    """Both are [V, seed, record]. A peer that shares fewer draws can only vary less."""
    by_seed = ours.mean(0)
    error = by_seed.std(0, ddof=1) * np.sqrt(1 / len(by_seed) + 1 / theirs.shape[1])
    distance = (abs(theirs.mean((0, 1)) - by_seed.mean(0)) / (error + 1e-12)).max()
    if not distance < MOST_STANDARD_ERRORS:
        raise SystemExit(f"{name} is {distance:.1f} standard errors from us")


def _sweep_file(name):
    shipped = timing.ROOT / f"sweeps/{name}.yaml"
    return shipped if shipped.exists() else timing.HERE / f"models/{name}.yaml"


def _rates(name, row, program, output):
    model, sweep, (v_count, seeds, longer) = MODELS[name], _sweep_file(name), row
    swept = None if model.vs is None else model.vs if v_count > 1 else model.vs[4:5]
    vs, count = np.zeros(1) if swept is None else swept, v_count * seeds

    def slots_for(share):
        blocks = share * model.work / max(count, 2) / model_peers.BLOCK
        return max(round(blocks), 1) * model_peers.BLOCK

    def check(peer, means, slots):
        timing.run_once(sweep, output, *_flags(swept, max(seeds, 8), slots))
        with driftsweep.open(output) as results:
            ours = np.stack([results[record].values[0, 0] for record in model.records], -1)
        require_agreement(f"{peer} on {name}", means.reshape(v_count, seeds, 2), ours)

    job = np.array([list(MODELS).index(name), slots_for(1), seeds, v_count, *vs], float)
    answers = []

    def run_c():
        answers.append(timing.run_c(program, job))
        return answers[-1][0]

    # Ours is timed as a whole process, so it runs longer.
    flags = _flags(swept, seeds, slots_for(longer))
    # Where either layout may win, a longer run first tries both.
    warm_flags = [f"--set=slots={slots_for(5 * longer)}"] * (
        count <= 2 or name in harder_peers.MODELS
    )
    ours = timing.backend_runners(sweep, output, *flags, warm_flags=warm_flags)
    seconds = timing.race(C=run_c, **ours)
    check("C", answers[0][1:], slots_for(1))
    slots = dict.fromkeys(ours, slots_for(longer)) | {"C": slots_for(1)}
    for peer, share in model.shares.items() if count > 1 else ():
        slots[peer] = slots_for(share)
        seconds[peer], means = PYTHON_PEERS[peer](name, vs, seeds, slots[peer])
        check(peer, means, slots[peer])
    return {runner: count * slots[runner] / taken for runner, taken in seconds.items()}


def builds(scratch):
    timing.start_table(
        "Seconds for a run of 100 slots.",
        "model",
        "native, first",
        "cached",
        "opencl, first",
        "cached",
    )
    for model in ("downlink", "offloading", "backpressure", "switch", "qoi"):
        env = os.environ | {
            name: str(scratch / f"{model}-{name}")
            for name in ("DRIFTSWEEP_CACHE", "POCL_CACHE_DIR")
        }
        arguments = (
            timing.ROOT / f"sweeps/{model}.yaml",
            scratch / "out.h5",
            "--set=slots=100",
            "--set=warmup=0",
        )
        costs = [
            run(*arguments, backend=backend, env=env)
            for backend in timing.BACKENDS
            for run in (timing.run_once, timing.run_best)
        ]
        timing.print_row(model, *(f"{cost.seconds:.2f}" for cost in costs))


def main(scratch):
    timing.start_table(
        "10^6 instance-slots a second.",
        *("model", "V x seeds", "C", *PYTHON_PEERS, *timing.BACKENDS),
        *("native / C", "opencl / C", "native / best peer"),
    )
    program = timing.compile_c("baseline_models.c", scratch)
    for name, model in MODELS.items():
        for row in model.rows:
            rates = _rates(name, row, program, scratch / "out.h5")
            best = max(rates.get(peer, 0) for peer in ("C", *PYTHON_PEERS))
            timing.print_row(
                name,
                f"{row[0]} x {row[1]}",
                *(
                    np.format_float_positional(rates[runner] / 1e6, 3, fractional=False, trim="-")
                    if runner in rates
                    else ""
                    for runner in ("C", *PYTHON_PEERS, *timing.BACKENDS)
                ),
                *(f"{rates[backend] / rates['C']:.1f}" for backend in timing.BACKENDS),
                f"{rates['native'] / best:.1f}",
            )
