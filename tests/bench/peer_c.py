"""Builds and runs baseline.c."""

import os
import subprocess
from pathlib import Path

import numpy as np


def compile_c(source, scratch, *defines):
    program = scratch / Path(source).stem
    flags = ["-std=c11", "-O3", "-march=native", "-fopenmp", *defines]
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, *flags, Path(__file__).parent / source, "-o", program], check=True)
    return program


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
    job = b"".join(part.tobytes() for part in parts)
    output = np.frombuffer(subprocess.run(program, input=job, stdout=subprocess.PIPE, check=True).stdout)
    results = output[1:].reshape(*work.shape, -1)
    return output[0], results[..., 0], results[..., 1]
