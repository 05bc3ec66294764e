"""However a run is cut short, the same command finishes it with the same bits."""

import os
import random
import shutil
import signal
import time
from pathlib import Path

import pytest
from support import (
    assert_same_bits,
    call,
    finish,
    network_sweep,
    problem_sweep,
    read,
    rich_sweep,
    run,
    start,
    wait_until,
    write,
)

STATE = Path("o.h5.checkpoint/state")
RUN = ["run", "sweep.yaml", "-o", "o.h5", "--backend", "native"]
# Many batches and launches, with a checkpoint after each.
HALTING = [*RUN, "--checkpoint-every", 0, "--slots-per-launch", 3000, "--batch-memory", 0.03]
KINDS = {"networks": rich_sweep(slots=30000), "problems": problem_sweep(slots=60000)}


def kill_in_a_checkpoint(faults, at=20):
    call(*HALTING, env=faults(kill="state.tmp", at=at), status=-signal.SIGKILL)


@pytest.mark.parametrize("kind", KINDS)
def test_kills_at_random_moments(kind, faults):
    expected = run(KINDS[kind])
    began = time.monotonic()
    call(*HALTING)
    duration = time.monotonic() - began
    os.remove("o.h5")
    chance = random.Random(kind)
    kills = {"state.tmp": 0, "journal": 0, "results.tmp": 0, "the clock": 0}
    while sum(kills.values()) < 16 or min(kills.values()) < 2:
        while not Path("o.h5").exists():
            victim = chance.choice(list(kills))
            last = {"state.tmp": 60, "journal": 4, "results.tmp": 90}.get(victim, 1)
            with start(*HALTING, env=faults(kill=victim, at=chance.randint(1, last))) as process:
                if victim == "the clock":
                    time.sleep(chance.uniform(0, duration / 2))
                    process.kill()
                errors = process.communicate()[1]
            assert process.returncode in (0, -signal.SIGKILL), errors
            kills[victim] += process.returncode != 0
        assert_same_bits(read("o.h5"), expected)
        os.remove("o.h5")
        shutil.rmtree(STATE.parent, ignore_errors=True)


@pytest.mark.parametrize("backend", ["native", "opencl"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_signals_save_a_checkpoint(stop, backend):
    # With the kernels built, the signal comes in mid-run.
    run(network_sweep(slots=10), backend=backend)
    write(network_sweep(slots=10**10))
    for expected in ("backend", "resuming"):
        process = start(*RUN[:-1], backend)
        assert process.stderr.readline().startswith(expected)
        time.sleep(0.3)
        process.send_signal(stop)
        process.send_signal(stop)
        assert "the same command resumes" in finish(process, 75).stderr
        assert STATE.exists()
        assert not Path("o.h5").exists()


def test_a_background_job_hears_an_interrupt_while_drivers_load():
    words = ["run", write(network_sweep(slots=10**10)), "-o", "o.h5"]
    process = start(*words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
    wait_until(STATE.parent.exists)
    process.send_signal(signal.SIGINT)
    assert "stopped early" in finish(process, 75).stderr


@pytest.mark.parametrize("backend", ["reference", "opencl"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_backend_resumes_in_mid_run(kind, backend, faults):
    expected = run(KINDS[kind])
    kill_in_a_checkpoint(faults)
    message = call(*RUN[:-1], backend, "--force").stderr
    assert 0 < float(message.split("with ")[1].split("%")[0]) < 100
    assert_same_bits(read("o.h5"), expected)
    assert not STATE.parent.exists()


def test_a_changed_sweep_is_explained_and_its_checkpoint_kept(faults):
    write(KINDS["networks"])
    kill_in_a_checkpoint(faults)
    saved = STATE.read_bytes()
    for change, named in (
        ("--set=seeds=4", "(in seeds)"),
        ("--set=topologies.pair.relay=3", "(in a scenario"),
        ("--shard=0/2", "(in --shard)"),
    ):
        assert named in call(*RUN, "--force", change, status=2).stderr
        assert STATE.read_bytes() == saved


@pytest.mark.parametrize("name", ["state", "journal"])
def test_a_damaged_checkpoint_is_refused(name, faults):
    expected = run(KINDS["networks"])
    call(*HALTING, env=faults(kill="journal", at=4), status=-signal.SIGKILL)
    path = STATE.with_name(name)
    whole = path.read_bytes()
    for at in (0, 20, len(whole) // 4):
        for bad in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            path.write_bytes(bad)
            assert "this checkpoint is damaged" in call(*RUN, status=2).stderr
    assert "starts again" in call(*RUN, "--force").stderr
    assert_same_bits(read("o.h5"), expected)


@pytest.mark.parametrize("locks", [True, False], ids=["flock", "no flock"])
def test_two_runs_cannot_share_an_output(locks, faults):
    env = faults(no_locks=int(not locks))
    write(network_sweep(slots=10**10))
    with start(*RUN, "--checkpoint-every", 0, env=env) as first:
        try:
            wait_until(STATE.exists)
            assert "another run" in call(*RUN, "--force", env=env, status=2).stderr
            assert first.poll() is None
        finally:
            first.kill()
    heir = start(*RUN, env=env)
    assert heir.stderr.readline().startswith("resuming")
    heir.terminate()
    finish(heir, 75)


@pytest.mark.parametrize(("victim", "at"), [("state.tmp", 30), ("journal", 3), ("results.tmp", 9)])
def test_a_full_disk_loses_nothing(victim, at, faults):
    expected = run(KINDS["networks"])
    Path("o.h5").write_text("earlier results")
    message = call(*HALTING, "--force", env=faults(full=victim, at=at), status=1).stderr
    assert "No space left on device; the same command resumes" in message
    assert Path("o.h5").read_text() == "earlier results"
    assert "resuming" in call(*RUN, "--force").stderr
    assert_same_bits(read("o.h5"), expected)


def test_hopeless_outputs_fail_before_any_work(faults):
    write(network_sweep(slots=10**10))
    assert "is free" in call(*RUN, env=faults(little_space=1), status=1).stderr
    message = call("run", "sweep.yaml", "-o", "absent/o.h5", status=1).stderr
    assert "cannot write absent/o.h5: No such file" in message
    assert os.listdir() == ["sweep.yaml"]
