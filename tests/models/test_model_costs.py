"""What many scenarios share is held and stored once, and `check` knows what a run takes."""

import re
import sys
from pathlib import Path

import driftsweep
import netCDF4
import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep
from support import PROGRAM, call, check, read, run, topology, write

UNITS = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
MANY = {"x": {"from": 1, "to": 400, "step": 1}}


def estimate(sweep, what):
    number, unit = re.search(rf"{what} +about (\S+) (\w+)", check(sweep).stdout).groups()
    return float(number) * UNITS[unit]


# A child starts with its parent's peak, so a small process stands between.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def peak_memory(sweep):
    words = ["run", write(sweep), "-o", "o.h5", "--backend=reference", "--quiet"]
    return 1024 * int(call(*words, program=[sys.executable, "-c", MEASURE, PROGRAM]).stdout)


@pytest.mark.parametrize("form", ["file", "scaled", "listed", "column", "topology"])
def test_a_trace_is_held_once(form):
    rates = np.arange(100_000) % 17
    np.savetxt("t.csv", rates, "%d", header="rate", comments="")
    draw, link = {
        "file": ("sim.sample(link)", {"trace": "t.csv", "start": "$x"}),
        "scaled": ("sim.sample(link)", {"trace": "t.csv", "scale": "$x"}),
        "listed": ("sim.sample(link)", {"trace": rates.tolist()}),
        "column": ("link[t]", {"file": "t.csv"}),
        "topology": ("sim.sample(network.uplink)", 0),
    }[form]
    code = model_file(f"sim.record(a={draw} * x)", arguments="V, x, link, network=0")
    network = topology(uplink={"trace": "t.csv"}) if form == "topology" else None
    changes = {"vary": MANY, "V": 1, "seeds": 1, "record": {"theory": False}}
    # A copy for each scenario would be 305 MiB.
    assert peak_memory(model_sweep(code, {"x": "$x", "link": link}, network, **changes)) < 150 << 20
    if form == "scaled":
        expected = in_cpython(code, 40, V=1, x=7, link=link | {"scale": 7})["a"]
        assert read("o.h5")["a"][6].item() == expected == 49 * rates[:40].mean()


def test_a_text_and_a_short_trace_are_stored_once():
    code = model_file(
        "sim.record(a=sim.sample(link) * x)", arguments="V, x, link", helpers="# Long.\n" * 20_000
    )
    rates = np.linspace(0, 1, 900).tolist()
    sweep = model_sweep(code, {"x": "$x", "link": {"trace": rates}}, vary=MANY, V=1, seeds=1)
    for shard in range(2):
        run(sweep, f"--shard={shard}/2", output=f"{shard}.h5", backend="reference")
    call("merge", "0.h5", "1.h5", "-o", "merged.h5")
    run(sweep, backend="reference")
    for path in ("out.h5", "merged.h5"):
        assert 0.75 < Path(path).stat().st_size / estimate(sweep, "file size") < 1.25
        assert Path(path).stat().st_size < 1 << 20
        with netCDF4.Dataset(path) as other_reader:
            assert (
                set(other_reader["code"][:]) == set(read(path)["code"]) == {Path(code).read_text()}
            )
    described = driftsweep.model(driftsweep.open("merged.h5"), "m[x=400]")
    assert described["arguments"]["link"]["channel"][1]["values"] == rates


def test_check_knows_the_memory_of_a_long_series():
    code = model_file("sim.record(q=np.full(1000, V + t))")
    sweep = model_sweep(code, slots=500, V=list(range(32)), seeds=1, record={"series": 1})
    assert 0.75 < peak_memory(sweep) / estimate(sweep, "memory") < 1.25
    np.testing.assert_array_equal(read("o.h5")["q_series"][0, 0, :, 0, 7, 5], np.arange(32) + 5)
