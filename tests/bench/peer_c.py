"""Builds and runs baseline.c."""

import numpy as np
from timing import compile_c, run_c


def run(work, scratch):
    """Gives seconds, quality and backlog, as every peer does."""
    topologies, policies, vs, seeds = work.shape
    program = compile_c(
        "baseline.c",
        scratch,
        f"-DDEVICES={work.devices}",
        f"-DMOST_LINKS={work.targets.shape[1]}",
        f"-DFORMATS={len(work.data) - 1}",
        f"-DOUTCOMES={work.rates.shape[2]}",
    )
    sizes = [topologies, policies, vs, seeds, work.slots, round(work.event * 2**32)]
    channels = np.concatenate([work.bounds.view(np.int32), work.rates], axis=2)
    tables = [work.max_to_uplink, work.max_to_relay, work.first_link, work.targets]
    parts = [
        np.array([*sizes, *(work.quadratic * 2)[:2], *work.data], np.int64),
        work.rewards,
        work.vs,
        np.concatenate([*tables, channels.reshape(topologies, -1)], axis=1),
    ]
    output = run_c(program, *parts)
    results = output[1:].reshape(*work.shape, -1)
    return output[0], results[..., 0], results[..., 1]
