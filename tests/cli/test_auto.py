"""`auto` times the devices and layouts that might serve, where that will repay itself."""

import os
import re
from pathlib import Path

import pytest
from model_support import model_file, model_sweep
from support import assert_same_bits, call, network_sweep, read, run, start, topology, write

# PoCL alone, so that a real GPU changes none of these tests.
POCL = {"OCL_ICD_VENDORS": "/etc/OpenCL/vendors/pocl.icd"}
RING = {"ring": topology(devices=64, links="ring")}
# Hours on any one thread, of which a slot takes from a microsecond to a millisecond.
LONG = network_sweep(slots=10**10, seeds=4, V={"from": 1, "to": 64, "step": 1}, topologies=RING)
FAST, SLOW = 1, 20_000_000


@pytest.fixture
def cache(tmp_path):
    """An empty one, with no times in it."""
    (tmp_path / "cache").mkdir(mode=0o700)
    return POCL | {"DRIFTSWEEP_CACHE": str(tmp_path / "cache")}


def told_until(last, sweep, env):
    """What a run says, up to the first line that matches."""
    message = ""
    with start("run", write(sweep), "-o", "o.h5", "--force", "--threads=1", env=env) as process:
        while not re.search(last, message) and (line := process.stderr.readline()):
            message += line
        process.kill()
    return message


def test_a_short_run_starts_on_the_cpu_and_builds_nothing_for_a_gpu(cache, faults):
    env = cache | faults(gpu=1, log_builds=1)
    message = call("run", write(network_sweep()), "-o", "o.h5", env=env).stderr
    assert "backend native" in message
    assert "too short to repay trying a GPU" in message
    assert "build:" not in message


@pytest.mark.parametrize(("nanoseconds", "backend"), [(FAST, "opencl: mock-g"), (SLOW, "native")])
def test_the_faster_device_gets_a_long_run_and_is_remembered(nanoseconds, backend, cache, faults):
    env = cache | faults(kinds="g", slot_nanoseconds=nanoseconds)
    message = told_until("backend ", LONG, env)
    assert re.search(r"by a trial .* would take .* on native, .* on mock-g, .* instance", message)
    assert f"backend {backend}" in message

    opposite = cache | faults(kinds="g", slot_nanoseconds=FAST + SLOW - nanoseconds)
    message = told_until("backend ", LONG | {"slots": 10**9}, opposite)
    assert "by an earlier trial" in message
    assert f"backend {backend}" in message

    for path in Path("cache").glob("*.rate"):
        os.utime(path, (0, 0))
    assert f"backend {backend}" not in told_until("backend ", LONG, opposite)


def test_when_the_winner_fails_the_next_gpu_is_tried_and_then_the_cpu(cache, faults):
    # A device that does nothing wins its trial, and then fails its self-test.
    env = cache | faults(kinds="aig", slot_nanoseconds=FAST) | {"POCL_DEVICES": "pthread " * 3}
    message = told_until("backend native", LONG, env)
    used = re.findall(r"^backend (?:opencl: )?([\w-]+)", message, re.M)
    assert (sorted(used[:2]), used[2:]) == (["mock-g", "mock-i"], ["native"])
    assert "moving to the CPU" in message


def test_a_gpu_that_fails_its_trial_is_left_out(cache, faults):
    message = told_until("backend ", LONG, cache | faults(kinds="g", most_bytes=1))
    assert "mock-g failed its trial" in message
    assert "backend native" in message


def test_instances_that_seldom_agree_go_one_at_a_time(cache):
    slot = """
    for k in range(64):
        if k == (t + 8 * int(V)) % 64:
            while (x := np.sin(x) + 1) and (n := n + 1) % 50:
                pass
        Q[k] += x
    if t % 8 == V % 8:
        Q = np.sqrt(Q)
    sim.record(x=x + Q[5])
    """
    code = model_file(slot, "x, n, Q = 0.0, 0, np.zeros(20000)")
    sweep = model_sweep(code, V=list(range(8)), seeds=1, slots=10**8)
    said = call("check", write(sweep), "--threads=1", env=cache).stdout
    each = r"on native in the vector layout, (.*) on native in the single layout"
    best, single = re.search(rf"time +about (.*); by a trial .* {each}", said).groups()
    assert best == single


def test_check_says_that_a_short_run_is_short(cache):
    assert "time       a second or so" in call("check", write(network_sweep()), env=cache).stdout


def test_check_does_not_guess_the_time_of_a_model_in_cpython(cache):
    sweep = model_sweep(model_file("try:\n    sim.record(x=V)\nexcept KeyError:\n    pass"))
    assert "time       unknown" in call("check", write(sweep), "--allow-python", env=cache).stdout


def test_a_driver_that_will_not_limit_registers_builds_without(faults):
    sweep = model_sweep(model_file("sim.record(x=V * sim.uniform())"), V=list(range(32)), seeds=20)
    env = POCL | faults(gpu=1, nvidia=1, units=1, log_builds=1)
    message = call("run", write(sweep), "-o", "o.h5", "--backend=opencl", env=env).stderr
    builds = re.findall("^build: .*", message, re.M)
    assert ["maxrregcount=64" in build for build in builds] == [True, False]
    assert_same_bits(read("o.h5"), run(sweep))
