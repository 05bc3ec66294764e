"""Times whole processes, and prints Markdown tables."""

import os
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import driftsweep
import numpy as np

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
PROGRAM = ROOT / "build/driftsweep"
CORES = len(os.sched_getaffinity(0))
REPEATS = 2
BACKENDS = ("native", "opencl")


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def measure(*command, env=None):
    """GNU time gives the memory, because a child of this process would start at its size."""
    start = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", *map(str, command)], capture_output=True, text=True, env=env
    )
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(done.stderr)
    return Cost(seconds, int(done.stderr.split()[-1]) / 1024)


def _command(sweep, output, flags, backend):
    flags = ["--force", "--backend", backend, "--threads", CORES, *flags]
    return [*map(str, (PROGRAM, "run", sweep, "-o", output, *flags))]


def run_once(sweep, output, *flags, backend="native", env=None):
    return measure(*_command(sweep, output, ["--quiet", *flags], backend), env=env)


def warm_up(sweep, output, *flags, backend):
    """Starts the run, and stops it once it has had its trial and so has filled the cache."""
    with subprocess.Popen(_command(sweep, output, flags, backend), stderr=subprocess.PIPE) as run:
        any(line.startswith(b"backend ") for line in run.stderr)
        run.kill()


def run_best(sweep, output, *flags, **options):
    """The fastest of a few runs, of which the first also fills the kernel cache."""
    return min(run_once(sweep, output, *flags, **options) for _ in range(REPEATS))


def race(**runners):
    """The least seconds of each. They take turns, so that a busy spell slows all alike."""
    rounds = [[run() for run in runners.values()] for _ in range(REPEATS)]
    return dict(zip(runners, np.min(rounds, axis=0), strict=True))


def backend_runners(sweep, output, *flags, warm_flags=()):
    for backend in BACKENDS:
        warm_up(sweep, output, *flags, *warm_flags, backend=backend)
    return {
        backend: lambda backend=backend: run_once(sweep, output, *flags, backend=backend).seconds
        for backend in BACKENDS
    }


def device_slots(output):
    with driftsweep.open(output, verify=False) as results:
        each = results.sizes["policy"] * results.sizes["seed"]
        return float(results.devices.sum()) * float(results.slots.sum()) * each


def compile_c(source, scratch, *defines):
    program = scratch / Path(source).stem
    flags = ["-std=c11", "-O3", "-march=native", "-fopenmp", *defines]
    subprocess.run(
        [os.environ.get("CC", "cc"), *flags, HERE / source, "-o", program, "-lm"], check=True
    )
    return program


def run_c(program, *arrays):
    """Sends the arrays' bytes, and gives the doubles that come back."""
    job = b"".join(array.tobytes() for array in arrays)
    env = os.environ | {"OMP_NUM_THREADS": str(CORES)}
    return np.frombuffer(subprocess.check_output(program, input=job, env=env))


def start_table(title, *columns):
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}", flush=True)


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
