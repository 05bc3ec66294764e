"""Large and lopsided sweeps cost about what they should."""

import os
import re
import signal
import sys
from pathlib import Path

import numpy as np
from support import PROGRAM, assert_same_bits, call, network_sweep, read, run, topology, write

VARIED = [{"probability": "$x", "formats": [{"data": 10, "reward": 1}]}]
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
NO_THEORY = {"slots": 10, "record": {"theory": False}}


def peak_mebibytes():
    """Through a small parent, since a child starts with its parent's peak."""
    words = ["run", "sweep.yaml", "-o", "o.h5", "--backend=native", "--threads=2", "--quiet"]
    return int(call(*words, program=[sys.executable, "-c", PEAK, PROGRAM]).stdout) / 1024


def test_like_devices_share_one_optimum():
    def optimum(count):
        crowd = topology(devices=count, links="none", uplink_access={"at_most": count // 10})
        crowd["uplink"] = {"cycle": [100, 50, 30, 70, 20]}
        return run(network_sweep(slots=1, seeds=1, V=1, topologies={"t": crowd}))["optimum"].item()

    np.testing.assert_allclose(optimum(2000), 100 * optimum(20), rtol=1e-9)


def test_a_large_ring_has_the_optimum_of_its_parts():
    def optimum(count):
        ring = topology(devices=count, links="ring")
        return run(network_sweep(slots=1, seeds=1, V=1, topologies={"t": ring}))["optimum"].item()

    np.testing.assert_allclose(optimum(8000), 1000 * optimum(8), rtol=1e-9)


def test_theory_past_its_limit_is_nan_with_a_warning():
    graph = topology(devices=60, links={"geometric": 0.3, "seed": 1})
    sweep = network_sweep(slots=10, topologies={"t": graph})
    assert np.isfinite(run(sweep)["optimum"]).all()
    limited = sweep | {"record": {"theory_limit": 1e-9}}
    assert "theory_limit" in call("run", write(limited), "-o", "o.h5").stderr
    assert np.isnan(run(limited)["optimum"]).all()


def test_padding_takes_no_disk(faults):
    topologies = {"big": topology(devices=1000, links="ring"), "small": topology(events=VARIED)}
    vary = {"x": {"from": 0.1, "to": 0.5, "count": 100}}
    found = run(network_sweep(vary=vary, topologies=topologies, **NO_THEORY))
    padded = sum(np.asarray(values).nbytes for values in found.values())
    assert os.path.getsize("out.h5") < padded / 15
    said = re.search(r"file size +about ([\d.]+) MiB", call("check", "sweep.yaml").stdout)
    assert float(said[1]) < 3
    words = ["run", "sweep.yaml", "-o", "o.h5", "--backend=native"]
    call(*words, env=faults(kill="results.tmp", at=1), status=-signal.SIGKILL)
    assert os.path.getsize("o.h5.checkpoint/journal") < padded / 15
    call(*words)
    assert_same_bits(read("o.h5"), found)


def test_topologies_share_one_copy_of_a_trace():
    Path("trace.txt").write_text("3\n9\n17\n0\n" * 250_000)
    shared = topology(events=VARIED, uplink={"trace": "trace.txt", "allowed": [4, 8, 16]})
    vary = {"x": {"from": 0.1, "to": 0.5, "count": 100}}
    write(network_sweep(vary=vary, topologies={"t": shared}, **NO_THEORY))
    assert peak_mebibytes() < 250, "a copy for each would be 400 MB"


def test_reuse_with_gaps_copies_every_instance():
    sweep = network_sweep(V={"from": 1, "to": 2001, "step": 1}, **NO_THEORY)
    run(sweep, output="old.h5")
    expected = run(sweep, "--set=V.step=2")
    words = ["run", "sweep.yaml", "-o", "o.h5", "--set=V.step=2", "--reuse=old.h5"]
    assert "reused 6006 of 6006" in call(*words).stderr
    assert_same_bits(run(sweep, "--set=V.step=2", "--reuse=old.h5"), expected)


def test_many_senders_match_the_reference():
    crowd = topology(devices=3000, links="none", uplink_access={"at_most": 1500})
    sweep = network_sweep(seeds=1, topologies={"t": crowd}, **NO_THEORY)
    assert_same_bits(run(sweep), run(sweep, backend="reference"))


def test_a_dense_network_with_few_values_of_v_stays_near_what_check_says():
    dense = {"t": topology(devices=700)}
    write(network_sweep(V=[20, 50, 90, 300], seeds=8, topologies=dense, **NO_THEORY))
    said = re.search(r"memory +about ([\d.]+) MiB", call("check", "sweep.yaml").stdout)
    assert peak_mebibytes() < 2.5 * float(said[1])
