"""What the command-line and analysis tests share."""

import copy
import json
import os
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).parent.parent
PROGRAM = str(ROOT / "build" / "driftsweep")
SWEEPS = ROOT / "sweeps"

FORMATS = [{"data": 100, "reward": 20}, {"data": 50, "reward": 15}, {"data": 10, "reward": 10}]
GOOD = {"rates": [0, 10, 20], "p": [0.1, 0.3, 0.6]}
POOR = {"rates": [0, 5, 10], "p": [0.8, 0.15, 0.05]}
BURSTY = {"rates": [0, 20], "transition": [[0.9, 0.1], [0.2, 0.8]]}
BOTH = ["quadratic", "max-weight"]
EXAMPLE = {"maximize": [2, 1], "A": [[1, 1], [5, 3], [1, 0]], "b": [4, 15, 2.5], "x_max": 10}
VENDORS = "/etc/OpenCL/vendors"
DRIVERS = {
    "pocl": {"env": {"OCL_ICD_VENDORS": f"{VENDORS}/pocl.icd"}},
    "rusticl": {"env": {"OCL_ICD_VENDORS": f"{VENDORS}/rusticl.icd", "RUSTICL_ENABLE": "llvmpipe"}},
    "oclgrind": {"program": ["oclgrind", "--data-races", "--log", "oclgrind.log", PROGRAM]},
}


def topology(**changes):
    """The paper's pair. None takes a key out."""
    pair = {
        "devices": 2,
        "events": [{"probability": 0.3, "formats": FORMATS}],
        "uplink": {"cycle": [GOOD, POOR]},
        "links": "complete",
        "relay": {"rates": [0, 5, 10], "p": [0.2, 0.3, 0.5]},
    }
    return copy.deepcopy(
        {key: value for key, value in (pair | changes).items() if value is not None}
    )


def network_sweep(**changes):
    sweep = {"slots": 2000, "seeds": 3, "policy": BOTH, "V": [20, 300]}
    sweep |= {"topologies": {"pair": topology()}} | changes
    return {key: value for key, value in sweep.items() if value is not None}


def rich_sweep(**changes):
    """Everything that an instance carries from slot to slot, in topologies of two sizes."""
    uplinks = [BURSTY, POOR | {"allowed": [4, 10]}, {"trace": [3, 0, 17, 9, 1], "start": "random"}]
    events = [
        {"probability": 0.25, "formats": FORMATS, "observed": 0.8},
        {"probability": 0.1, "formats": [{"data": 30, "reward": 22.5}]},
    ]
    shared = topology(
        devices="$n",
        links="ring",
        events=events,
        uplink={"cycle": uplinks},
        uplink_access={"at_most": 2},
        relay_access="matching",
    )
    sweep = {"vary": {"n": [3, 5]}, "topologies": {"shared": shared, "pair": topology()}}
    sweep |= {"warmup": 150, "record": {"series": 700}, "V": [20, 300, 120]}
    return network_sweep(**sweep | changes)


def problem_sweep(**changes):
    other = {"minimize": [1, -3, 0.5], "A": [[1, 2, -1], [-1, 1, 4]], "b": [3, 5], "x_max": 6}
    return {
        "slots": 2000,
        "warmup": 150,
        "policy": [*BOTH, "damped"],
        "V": {"from": 10, "to": 400, "count": 19},
        "record": {"series": 700},
        "problems": {"example": EXAMPLE, "other": other},
    } | changes


def write(sweep, name="sweep.yaml"):
    """Gives the path of a sweep that is a dict, text, bytes or a path already."""
    if isinstance(sweep, Path):
        return sweep
    if isinstance(sweep, dict):
        sweep = json.dumps(sweep, indent=1, ensure_ascii=False)
    Path(name).write_bytes(sweep.encode() if isinstance(sweep, str) else sweep)
    return Path(name)


def start(*words, env=None, program=(PROGRAM,), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen([*program, *map(str, words)], env=os.environ | (env or {}), **options)


def finish(process, status=0):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == status, err
    return subprocess.CompletedProcess(process.args, status, out, err)


def call(*words, status=0, **options):
    return finish(start(*words, **options), status)


def without_progress(text):
    return "".join(line for line in text.splitlines(True) if not line.startswith("progress: "))


def read(path):
    with h5py.File(path) as file:
        return {
            name: data.asstr()[()] if data.dtype.kind == "O" else data[()]
            for name, data in file.items()
        }


def run(sweep, *flags, output="out.h5", backend="native", **options):
    call("run", write(sweep), "-o", output, "--force", "--backend", backend, *flags, **options)
    return read(output)


def refusal(sweep, *flags):
    return call("check", write(sweep), *flags, status=2).stderr


def trace(sweep, *flags):
    return [json.loads(line) for line in call("trace", write(sweep), *flags).stdout.splitlines()]


def assert_same_bits(found, expected, ignore=("sweep", "input_file", "input_sha256")):
    assert set(found) - set(ignore) == set(expected) - set(ignore)
    for name in set(expected) - set(ignore):
        ours, theirs = np.asarray(found[name]), np.asarray(expected[name])
        if ours.dtype.kind == "f":
            ours, theirs = ours.view(np.uint64), theirs.view(np.uint64)
        np.testing.assert_array_equal(ours, theirs, name, strict=True)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


def check(sweep, *flags):
    return call("check", write(sweep), *flags)
