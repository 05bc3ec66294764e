"""The five workloads, on both backends and on every peer."""

import importlib

import driftsweep
import numpy as np
import timing
import workload

WORKLOADS = ("pair", "ring", "graphs", "large", "seeds")
PEERS = {"C": "peer_c", "NumPy": "peer_numpy", "Numba": "peer_numba", "JAX": "peer_jax"}
PEER_DEVICE_SLOTS = {"C": 1e8, "NumPy": 3e7, "Numba": 6e7, "JAX": 6e7}
OPERATIONS = 40  # an estimate of the vector operations that a device-slot needs
MOST_STANDARD_ERRORS = 5


def disagreement(ours, quality, backlog):
    """The most standard errors by which a peer's mean differs from ours, over both policies.

    Seeds give the error. A peer that shares fewer draws between instances can only vary less.
    """
    worst = 0
    for name, theirs in (("quality", quality), ("backlog", backlog)):
        by_seed = ours[name].mean(["topology", "V"]).values
        error = by_seed.std(1, ddof=1) * np.sqrt(1 / by_seed.shape[1] + 1 / theirs.shape[3])
        worst = np.max([worst, *(abs(theirs.mean((0, 2, 3)) - by_seed.mean(1)) / error)])
    return worst


def _rates(sweep, scratch):
    output, short = scratch / "out.h5", scratch / "short.h5"
    # This also builds the driver's kernels, which have no trial to do that.
    timing.run_once(sweep, output, backend="opencl")
    with driftsweep.open(output) as full:
        work = workload.from_results(full)
    device_slots, slot_rate = timing.device_slots(output), work.slots / work.device_slots

    def run_peer(name):
        """Gives the seconds that it would take for the whole workload."""
        work.slots = round(slot_rate * PEER_DEVICE_SLOTS[name])
        seconds, *means = importlib.import_module(PEERS[name]).run(work, scratch)
        timing.run_once(
            sweep, short, f"--set=slots={work.slots}", f"--set=seeds={max(work.seeds, 24)}"
        )
        with driftsweep.open(short, verify=False) as ours:
            distance = disagreement(ours, *means)
        if not distance < MOST_STANDARD_ERRORS:
            raise SystemExit(f"{name} is {distance:.1f} standard errors from us on {sweep}")
        return seconds * device_slots / work.device_slots

    seconds = timing.race(C=lambda: run_peer("C"), **timing.backend_runners(sweep, output))
    seconds |= {name: run_peer(name) for name in PEERS if name != "C"}
    peers = {name: device_slots / seconds[name] for name in PEERS}
    return peers, [device_slots / seconds[name] for name in timing.BACKENDS]


def main(scratch):
    adder = timing.compile_c("limit.c", scratch)
    limit = max(timing.run_c(adder)[0] for _ in range(timing.REPEATS)) / OPERATIONS
    timing.start_table(
        f"10^9 device-slots a second. The limit of these cores is {limit / 1e9:.2f}.",
        *("workload", *PEERS, "native", "opencl"),
        *("native / C", "opencl / C", "native / best peer", "native / limit"),
    )
    for name in WORKLOADS:
        peers, (native, opencl) = _rates(timing.HERE / f"workloads/{name}.yaml", scratch)
        timing.print_row(
            name,
            *(f"{rate / 1e9:.3f}" for rate in (*peers.values(), native, opencl)),
            *(f"{ratio:.1f}" for ratio in (native / peers["C"], opencl / peers["C"])),
            f"{native / max(peers.values()):.1f}",
            f"{native / limit:.0%}",
        )
