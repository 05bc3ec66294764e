"""Choosing devices, sharing work among them, and carrying on when one fails."""

import os
import shutil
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
    start,
    topology,
    write,
)

# PoCL alone, so that a real GPU changes none of these tests.
POCL = {"OCL_ICD_VENDORS": "/etc/OpenCL/vendors/pocl.icd"}
TWO = POCL | {"POCL_DEVICES": "pthread pthread"}
THREE = POCL | {"POCL_DEVICES": "pthread pthread pthread"}
RING = {"ring": topology(devices=64, links="ring")}
LARGE = network_sweep(slots=1500, seeds=4, V={"from": 1, "to": 64, "step": 1}, topologies=RING)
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


def logged(message, name):
    return [int(line.split()[1]) for line in message.splitlines() if line.startswith(f"{name}: ")]


def backends(message):
    return [line.split()[2] for line in message.splitlines() if line.startswith("backend opencl")]


def test_all_means_the_gpus(faults):
    message = run_on(network_sweep(), "--device", "all", env=THREE | faults(kinds="cgg"))
    assert backends(message) == ["mock-g", "mock-g"]


def test_a_gpu_that_two_drivers_list_is_used_once(faults):
    os.mkdir("vendors")
    for name in ("pocl.icd", "rusticl.icd"):
        shutil.copy(f"/etc/OpenCL/vendors/{name}", "vendors")
    both = {"OCL_ICD_VENDORS": "vendors", "RUSTICL_ENABLE": "llvmpipe"}
    mock = faults(kinds="gg", address=3)
    assert call("devices", env=both | mock).stdout.count("mock-g") == 2
    for drivers, used in ((both, 1), (TWO, 2)):
        message = run_on(network_sweep(slots=20), "--device", "all", env=drivers | mock)
        assert len(backends(message)) == used


def test_groups_are_whole_waves_of_64_where_a_gpu_has_those(faults):
    env = POCL | faults(gpu=1, wave=64, log_launches=1) | {"POCL_MAX_WORK_GROUP_SIZE": "256"}
    sweep = network_sweep(slots=20, topologies={"t": topology(devices=5, links="ring")})
    groups = logged(run_on(sweep, "--backend", "opencl", env=env), "group")
    assert groups
    assert set(groups) <= {64, 128, 192, 256}


def test_rocm_is_not_told_twice_which_gpus_to_hide(faults):
    env = POCL | faults(log_ordinal=1) | {"GPU_DEVICE_ORDINAL": "3"}
    assert "ordinal: 3" in call("devices", env=env).stderr
    assert "ordinal: 0" in call("devices", env=env | {"ROCR_VISIBLE_DEVICES": "3"}).stderr


def test_a_loader_that_fails_to_load_is_explained():
    for name in ("libOpenCL.so.1", "libOpenCL.so"):
        write("not a library", name)
    listed = call("devices", env={"LD_LIBRARY_PATH": os.getcwd()}).stdout
    assert "file too short" in listed
    assert "install an ICD loader" in listed


def test_gpus_that_are_not_full_get_one_batch_each(faults):
    env = TWO | faults(gpu=1, units=108, log_launches=1)
    sizes = logged(run_on(LARGE | {"slots": 4}, "--device", "all", env=env), "work-items")
    assert sizes == [256 * 64, 256 * 64]
    assert "GPUs       fills about" in call("check", write(LARGE)).stdout


def test_a_job_that_lacks_its_gpu_is_warned_even_when_quiet():
    message = run_on(network_sweep(), "--quiet", env=POCL | {"SLURM_JOB_GPUS": "0"})
    assert "was given a GPU (SLURM_JOB_GPUS=0), but none was found" in message


def test_each_batch_starts_with_a_short_launch(faults):
    flags = ["--backend", "opencl", "--batch-memory", 0.2]
    message = run_on(LARGE, *flags, env=POCL | faults(gpu=1, log_slots=1))
    launches = set(zip(logged(message, "first"), logged(message, "end"), strict=True))
    assert logged(message, "first").count(0) > 2
    assert max(end for first, end in launches if first == 0) < 300


def test_a_kernel_that_comes_late_is_tested_too(faults):
    # Only the later topology has a shared channel, which needs another kernel.
    shared = rich_sweep(seeds=2)
    sweep = shared | {"topologies": RING | shared["topologies"]}
    flags = ["--backend", "opencl", "--batch-memory", 0.001]
    message = run_on(sweep, *flags, env=POCL | faults(wrong_results=2), status=1)
    assert "failed its self-test" in message


def test_the_tape_stays_within_the_memory_budget(faults):
    sweep = network_sweep(slots=300, seeds=512, V=50, policy="quadratic", topologies=RING)
    flags = ["--backend", "opencl", "--batch-memory", 4]
    assert max(logged(run_on(sweep, *flags, env=POCL | faults(log_buffers=1)), "buffer")) <= 4 << 20


def test_a_batch_is_halved_when_memory_runs_out(faults):
    env = POCL | faults(most_bytes=800_000, log_buffers=1)
    assert (
        max(logged(run_on(LARGE | {"slots": 20}, "--backend", "opencl", env=env), "buffer")) > 8e5
    )


def test_problems_move_to_the_cpu_without_fp64(faults):
    env = POCL | faults(gpu=1, no_fp64=1)
    message = run_on(problem_sweep(), "--device", "all", env=env)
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
        {"env": {"OMP_NUM_THREADS": "1"}},
        {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])},
    ):
        run(network_sweep(), **options)
        with h5py.File("out.h5") as file:
            assert file.attrs["device"].endswith(b" 1 thread")


def test_a_pinned_main_thread_does_not_hide_the_other_cores():
    def device(**env):
        run(network_sweep(), env=env)
        with h5py.File("out.h5") as file:
            return file.attrs["device"]

    assert device(OMP_PROC_BIND="true", OMP_PLACES="cores") == device()


def test_a_gpu_gets_a_work_item_for_each_device_of_each_instance(faults):
    sweep = LARGE | {"slots": 4, "seeds": 32}
    message = run_on(sweep, "--backend", "opencl", env=POCL | faults(gpu=1, log_launches=1))
    assert logged(message, "work-items")[-1] == 4096 * 64


def test_the_device_test_reports_a_device_that_is_wrong(faults):
    with start("devices", "--test", env=POCL | faults(wrong_results=1)) as process:
        verdict = next(line for line in process.stdout if line.startswith("  opencl"))
        process.kill()
    assert "failed its self-test" in verdict
