"""Users' models beside the same models in C, NumPy, Numba and JAX, and the time to build them."""

import json
import os

import driftsweep
import model_peers
import numpy as np
import timing

# The first record, V, and the instance-slots that take a peer about a second.
MODELS = {
    "downlink": ("power", np.arange(0.0, 320, 10), 6e7),
    "offloading": ("power", np.arange(5.0, 165, 5), 8e6),
    "backpressure": ("cost", np.arange(32.0), 5e6),
}
PYTHON_PEERS = {
    "NumPy": model_peers.run_numpy,
    "Numba": model_peers.run_numba,
    "JAX": model_peers.run_jax,
}
MOST_STANDARD_ERRORS = 6


def _flags(vs, seeds, slots):
    settings = {"V": vs.tolist(), "seeds": seeds, "slots": slots, "warmup": 0}
    return [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]


def require_agreement(name, theirs, ours):
    """Both are [V, seed, record]. A peer that shares fewer draws can only vary less."""
    by_seed = ours.mean(0)
    error = by_seed.std(0, ddof=1) * np.sqrt(1 / len(by_seed) + 1 / theirs.shape[1])
    distance = (abs(theirs.mean((0, 1)) - by_seed.mean(0)) / error).max()
    if not distance < MOST_STANDARD_ERRORS:
        raise SystemExit(f"{name} is {distance:.1f} standard errors from us")


def _rates(model, vs, seeds, scratch):
    record, _, work = MODELS[model]
    sweep, output = timing.ROOT / f"sweeps/{model}.yaml", scratch / "out.h5"
    count = len(vs) * seeds
    slots = round(work / max(count, 2) / model_peers.BLOCK) * model_peers.BLOCK
    timing.run_once(sweep, output, *_flags(vs, max(seeds, 16), slots))
    with driftsweep.open(output) as results:
        ours = np.stack([results[name].values[0, 0] for name in (record, "backlog")], -1)
    program = timing.compile_c("baseline_models.c", scratch)

    def run_c():
        job = np.array([list(MODELS).index(model), slots, seeds, len(vs), *vs], float)
        out = timing.run_c(program, job)
        require_agreement("C", out[1:].reshape(len(vs), seeds, 2), ours)
        return out[0]

    # Ours is timed as a whole process, so it runs longer.
    longer = 2 if count == 1 else 6 if len(vs) == 1 else 12
    seconds = timing.race(
        C=run_c, **timing.backend_runners(sweep, output, *_flags(vs, seeds, longer * slots))
    )
    for backend in timing.BACKENDS:
        seconds[backend] /= longer
    for name, run in PYTHON_PEERS.items() if count > 1 else ():
        seconds[name], means = run(model, vs, seeds, slots)
        require_agreement(name, means, ours)
    return {name: count * slots / taken for name, taken in seconds.items()}


def _starts(scratch):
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
        *("native / C", "opencl / C", "native / best Python"),
    )
    for model, (_, vs, _) in MODELS.items():
        for own, seeds in ((vs, 8), (vs[4:5], 256), (vs[4:5], 1)):
            rates = _rates(model, own, seeds, scratch)
            best = max(rates.get(name, 0) for name in PYTHON_PEERS)
            timing.print_row(
                model,
                f"{len(own)} x {seeds}",
                *(
                    f"{rates[name] / 1e6:.1f}" if name in rates else ""
                    for name in ("C", *PYTHON_PEERS, *timing.BACKENDS)
                ),
                *(f"{rates[backend] / rates['C']:.1f}" for backend in timing.BACKENDS),
                f"{rates['native'] / best:.1f}" if best else "",
            )
    _starts(scratch)
