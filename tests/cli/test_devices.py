"""Choosing devices, sharing work among them, and carrying on when one fails."""

import os
from pathlib import Path

import h5py
import pytest
from support import (
    assert_same_bits,
    call,
    network_sweep,
    problem_sweep,
    read,
    rich_sweep,
    run,
    topology,
    write,
)

# PoCL alone, so that a real GPU changes none of these tests.
POCL = {"OCL_ICD_VENDORS": "/etc/OpenCL/vendors/pocl.icd"}
TWO = POCL | {"POCL_DEVICES": "pthread pthread"}
KINDS = {"networks": rich_sweep(seeds=6), "problems": problem_sweep()}


def run_on(sweep, *flags, env, status=0):
    """Gives the messages, having checked the bits."""
    done = call("run", write(sweep), "-o", "o.h5", "--force", *flags, env=env, status=status)
    if status == 0:
        assert_same_bits(read("o.h5"), run(sweep))
    return done.stderr


def test_devices_are_listed():
    lines = call("devices", env=TWO).stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["native", "reference", "opencl", "opencl"]


@pytest.mark.parametrize("kind", KINDS)
def test_two_devices_give_the_bits_of_one(kind, faults):
    assert run_on(KINDS[kind], "--device", "all", env=TWO).count("backend opencl") == 2
    flags = ["--device", "1,0", "--slots-per-launch", 50]
    assert "its work goes to the other" in run_on(KINDS[kind], *flags, env=TWO | faults(launch=25))
    assert "failed its self-test" in run_on(KINDS[kind], *flags, env=TWO | faults(wrong_results=1))


def test_when_the_only_device_fails_its_work_is_kept(faults):
    flags = ["--backend", "opencl", "--slots-per-launch", 50]
    message = run_on(rich_sweep(), *flags, env=POCL | faults(launch=25), status=1)
    assert "could not run a kernel" in message
    assert "resuming" in run_on(rich_sweep(), env=POCL)


def test_auto_takes_a_gpu_and_leaves_it_if_it_fails(faults):
    sweep = network_sweep()
    assert "backend native" in run_on(sweep, env=POCL)
    assert "backend opencl" in run_on(sweep, env=POCL | faults(gpu=1))
    message = run_on(sweep, "--slots-per-launch", 50, env=POCL | faults(gpu=1, launch=40))
    assert "moving to the CPU" in message


def test_problems_move_to_the_cpu_without_fp64(faults):
    env = POCL | faults(gpu=1, no_fp64=1)
    message = run_on(problem_sweep(), env=env)
    assert "moving to the CPU" in message
    assert "has no fp64" in message
    assert "has no fp64" in run_on(problem_sweep(), "--backend", "opencl", env=env, status=1)


@pytest.mark.parametrize("empty", ["driver", "device"])
def test_no_device_is_an_error_only_when_one_was_asked_for(empty):
    os.mkdir("vendors")
    env = {"OCL_ICD_VENDORS": "vendors"} if empty == "driver" else POCL | {"POCL_DEVICES": "none"}
    assert "auto found no GPU" in run_on(network_sweep(), env=env)
    assert "no OpenCL device" in run_on(network_sweep(), "--backend", "opencl", env=env, status=1)
    assert "opencl     none: " in call("devices", env=env).stdout


def test_an_unwritable_home_does_not_hide_pocl(monkeypatch, tmp_path):
    monkeypatch.delenv("POCL_CACHE_DIR", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    Path("file").touch()
    env = POCL | {"HOME": str(tmp_path / "file"), "TMPDIR": str(tmp_path)}
    assert "opencl 0" in call("devices", env=env).stdout


def test_threads_follow_affinity_and_slurm():
    for options in (
        {"env": {"SLURM_CPUS_PER_TASK": "1"}},
        {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])},
    ):
        run(network_sweep(), **options)
        with h5py.File("out.h5") as file:
            assert file.attrs["device"].endswith(b" 1 thread")


def test_a_gpu_gets_a_work_item_for_each_device_of_each_instance(faults):
    ring = {"ring": topology(devices=64, links="ring")}
    sweep = network_sweep(slots=4, seeds=32, V={"from": 1, "to": 64, "step": 1}, topologies=ring)
    message = run_on(sweep, env=POCL | faults(gpu=1, log_launches=1))
    sizes = [int(line.split()[1]) for line in message.splitlines() if line.startswith("work-items")]
    assert sizes[-1] == 4096 * 64
