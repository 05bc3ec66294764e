"""`submit`: its scripts anywhere, and with --slurm a real cluster."""

import os
import shlex
import time
from pathlib import Path

import pytest
from cluster import private_cluster
from support import assert_same_bits, call, network_sweep, read, run, topology, wait_until, write

AWKWARD = """it's a "run" $(touch x) 50%j"""


def test_a_dry_run_prints_quoted_scripts_and_changes_nothing():
    write(network_sweep(seeds=1500))
    os.mkdir(AWKWARD)
    words = ["-o", f"{AWKWARD}/o.h5", "--shards", 1500, "--dry-run", "--threads", 2]
    # With no Slurm on the path, no cluster can be asked for its limits.
    printed = call(
        "submit", "sweep.yaml", *words, "--", "--gres=gpu:1", env={"PATH": "/absent"}
    ).stdout
    lines = [shlex.split(line, comments=True) for line in printed.splitlines()]
    assert ["cd", f"{os.getcwd()}/{AWKWARD}/o.h5.shards"] in lines
    assert '--shard "$shard/1500"' in printed
    assert "--threads 2" in printed
    first, second, merge = (line for line in lines if line[:1] == ["sbatch"])
    assert {"--gres=gpu:1", "--array=0-1000", "0"} <= set(first)
    assert {"--gres=gpu:1", "--array=0-498", "1001"} <= set(second)
    assert any(word.startswith("--dependency=afterok") for word in merge)
    assert not os.listdir(AWKWARD)


def test_reuse_is_passed_on_to_each_shard():
    run(network_sweep(), output="old.h5")
    words = ["-o", "new.h5", "--shards", 2, "--dry-run", "--reuse", "old.h5"]
    printed = call("submit", "sweep.yaml", *words, env={"PATH": "/absent"}).stdout
    assert f"--reuse {os.getcwd()}/old.h5 &\n" in printed


def dry_run(*words, status=0):
    write(network_sweep(seeds=8))
    submit = ["submit", "sweep.yaml", "-o", "o.h5", "--shards", 4, "--dry-run"]
    return call(*submit, *words, env={"PATH": "/absent"}, status=status)


def test_the_array_is_throttled_and_the_merge_has_its_own_options():
    printed = dry_run("--at-once", 2, "--merge-option=--mem=9G", "--", "--gres", "gpu:1").stdout
    array, merge = (shlex.split(line) for line in printed.splitlines() if line.startswith("sbatch"))
    assert {"--array=0-3%2", "--gres", "gpu:1"} <= set(array)
    assert "--mem=9G" in set(merge) - set(array)
    assert not any("gpu:1" in word for word in merge)


@pytest.mark.parametrize("option", ["--array=1-3", "-a1", "--wrap=x", "--wait", "--test", "-Q"])
def test_options_that_break_the_bookkeeping_are_refused(option):
    assert "sbatch cannot be given" in dry_run("--", option, status=2).stderr


def test_options_that_every_task_would_refuse_are_refused():
    assert "opencl backend" in dry_run("--backend=native", "--device=0", status=2).stderr
    assert "absent.h5" in dry_run("--reuse=absent.h5", status=2).stderr


@pytest.fixture
def cluster(request, monkeypatch):
    if not request.config.getoption("--slurm"):
        pytest.skip("starts Slurm daemons; opt in with scripts/test --slurm")
    with private_cluster() as started:
        for name in set(os.environ) - set(started.env):
            monkeypatch.delenv(name)
        monkeypatch.setenv("SLURM_CONF", started.env["SLURM_CONF"])
        yield started


def test_a_requeued_array_merges_to_a_plain_run(cluster):
    write("3\n9\n0\n", "rates.txt")
    sweep = network_sweep(
        slots=2500000, seeds=4, topologies={"t": topology(uplink={"trace": "rates.txt"})}
    )
    expected = run(sweep)
    os.mkdir(AWKWARD)
    output = Path(AWKWARD, "o.h5")
    folder = Path(f"{output}.shards")
    # The reference backend is slow enough to be caught in mid-run.
    submit = ["submit", "sweep.yaml", "-o", output, "--shards", 4, "--backend", "reference"]
    submit += ["--checkpoint-every", 0.2, "--", "--cpus-per-task=1"]
    jobs = [line.split()[2] for line in call(*submit).stdout.splitlines()]
    assert len(jobs) == 3, "two arrays, since the cluster takes three tasks in one, and the merge"
    blinding = {"SQUEUE_STATES": "COMPLETED", "SQUEUE_PARTITION": "other"}
    assert "nothing is missing" in call(*submit, env=blinding).stderr
    write("1\n", "rates.txt")
    assert "differs from what was submitted" in call(*submit, status=2).stderr

    wait_until((folder / "shard-0.h5.checkpoint/state").exists)
    task = f"{jobs[0]}_0"
    cluster.ask("scontrol", "requeue", task)

    def all_ended():
        # Slurm would hold a requeued task back for a while.
        cluster.ask("scontrol", "update", f"JobId={task}", "StartTime=now")
        time.sleep(0.5)
        return not cluster.ask("squeue", "-h")

    wait_until(all_ended, 200)
    log = (folder / f"logs/{task}.log").read_text()
    assert "stopped early" in log
    assert "resuming" in log
    assert_same_bits(read(output), expected, ignore=())

    output.unlink()
    (folder / "shard-2.h5").unlink()
    write("3\n9\n0\n", "rates.txt")
    assert "submitted 1 of 4 shards" in call(*submit[:6], "--backend", "native").stderr
    wait_until(output.exists)
    assert_same_bits(read(output), expected, ignore=())


def test_a_task_requeues_itself_at_each_time_limit(cluster):
    sweep = network_sweep(slots=8_000_000, seeds=1)
    expected = run(sweep)
    submit = ["submit", "sweep.yaml", "-o", "o.h5", "--shards", 1, "--backend", "reference"]
    task = call(*submit, "--checkpoint-every", 0.1).stdout.split()[2] + "_0"
    log = Path(f"o.h5.shards/logs/{task}.log")

    def has_started(times):
        return log.exists() and log.read_text().count("backend reference") == times

    # Slurm's limits are whole minutes, so this sends the signal that comes before one.
    for times in (1, 2, 3):
        wait_until(lambda times=times: has_started(times))
        cluster.ask("scancel", "--batch", "--signal=USR1", task)
    wait_until(lambda: has_started(4) and Path("o.h5").exists(), 100)
    assert log.read_text().count("stopped early") == 3
    assert_same_bits(read("o.h5"), expected, ignore=())
