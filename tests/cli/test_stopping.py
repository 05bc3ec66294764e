"""Every phase of a run hears a signal, and what a stopped run has done can be seen."""

import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import (
    assert_same_bits,
    call,
    finish,
    network_sweep,
    read,
    rich_sweep,
    run,
    start,
    wait_until,
    write,
)

RUN = ["run", "sweep.yaml", "-o", "o.h5", "--backend", "native"]
STATE = Path("o.h5.checkpoint/state")
# The file or the call at which the signal comes, and the command.
PHASES = {
    "loading": ({"open": "sweep.yaml"}, RUN),
    "checking the file to reuse": ({"open": "old.h5"}, [*RUN, "--reuse", "old.h5"]),
    "building": ({"call": "build"}, [*RUN[:-1], "opencl"]),
    "the self-test": ({"call": "launch"}, [*RUN[:-1], "opencl"]),
    "theory": ({"call": "simplex"}, RUN),
    "writing": ({"open": "results.tmp"}, RUN),
    "merging": ({"open": "part-1.h5"}, ["merge", "-o", "o.h5", "part-0.h5", "part-1.h5"]),
}
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGHUP]


@pytest.mark.parametrize("phase", PHASES)
def test_a_signal_in_any_phase_stops_a_run_that_then_resumes(phase, faults):
    expected = run(network_sweep())
    run(network_sweep(), "--set=seeds=1", output="old.h5")
    for index in range(2):
        run(network_sweep(), f"--shard={index}/2", output=f"part-{index}.h5")
    where, words = PHASES[phase]
    stop = SIGNALS[list(PHASES).index(phase) % len(SIGNALS)]
    env = faults(signal=int(stop), **{f"signal_{key}": value for key, value in where.items()})
    assert "stopped early" in call(*words, env=env, status=75).stderr
    assert not Path("o.h5").exists()
    message = call(*words).stderr
    assert phase not in ("theory", "writing") or "with 100% done" in message
    assert_same_bits(read("o.h5"), expected)


def test_a_closed_pipe_does_not_cost_the_run():
    expected = run(network_sweep())
    reader, writer = os.pipe()
    os.close(reader)
    assert start(*RUN, stdout=writer, stderr=writer).wait(60) == 0
    os.close(writer)
    assert_same_bits(read("o.h5"), expected)


def test_a_second_interrupt_kills(faults):
    write(network_sweep())
    env = faults(signal=int(signal.SIGINT), signal_open="state.tmp", signal_again=1)
    done = call(*RUN, "--checkpoint-every", 0, env=env, status=128 + signal.SIGINT)
    assert "the last checkpoint stands" in done.stderr


def test_show_gives_the_finished_instances_of_a_stopped_run(faults):
    # Each batch is long enough for a checkpoint to come before the next one ends.
    run(rich_sweep(slots=200000, record={"series": 70000}))
    whole = set(call("show", "out.h5", "--csv").stdout.splitlines())
    halting = [*RUN, "--checkpoint-every", 0, "--batch-memory", 0.01]
    call(*halting, env=faults(kill="journal", at=7), status=-signal.SIGKILL)
    shown = call("show", "o.h5", "--csv")
    assert "% of its work was done" in shown.stderr
    assert 1 < len(shown.stdout.splitlines()) < len(whole)
    columns = slice(0, 6)
    finished = {tuple(line.split(",")[columns]) for line in shown.stdout.splitlines()}
    assert finished < {tuple(line.split(",")[columns]) for line in whole}


def test_show_says_how_far_a_running_sweep_is():
    write(network_sweep(slots=10**10))
    process = start(*RUN, "--checkpoint-every", 0.05)
    try:
        wait_until(STATE.with_name("progress").exists)
        assert "% of its work was done" in call("show", "o.h5").stderr
    finally:
        process.terminate()
    finish(process, 75)


def test_a_partial_merge_is_marked_and_reuse_completes_it():
    expected = run(rich_sweep())
    for index in (0, 2):
        run(rich_sweep(), f"--shard={index}/3", output=f"part-{index}.h5")
    words = ["merge", "-o", "part.h5", "part-0.h5", "part-2.h5"]
    call(*words, status=2)
    assert "the rest are NaN" in call(*words, "--partial").stderr
    quality = read("part.h5")["quality"]
    there = ~np.isnan(quality)
    assert 0 < there.sum() < there.size
    np.testing.assert_array_equal(quality[there], expected["quality"][there])
    assert f"reused {there.sum()} of" in call(*RUN, "--reuse", "part.h5").stderr
    assert_same_bits(read("o.h5"), expected)


def test_cached_keeps_only_the_very_same_sweep():
    write(network_sweep())
    assert "wrote" in call(*RUN, "--cached").stderr
    assert "already holds this sweep" in call(*RUN, "--cached").stderr
    assert "exists" in call(*RUN, "--cached", "--set=seeds=4", status=2).stderr
    assert "wrote" in call(*RUN, "--cached", "--force", "--set=seeds=4").stderr


def test_only_one_of_many_takes_over_from_a_stale_owner(faults):
    write(network_sweep(slots=10**10))
    STATE.parent.mkdir()
    owner = STATE.with_name("owner")
    owner.symlink_to("1 elsewhere  ")
    assert "another run" in call(*RUN, status=2).stderr, "a lock may be local to its node"
    os.utime(owner, (0, 0), follow_symlinks=False)
    rivals = [start(*RUN, env=faults(no_locks=1), stdout=subprocess.DEVNULL) for _ in range(6)]
    try:
        first_lines = [rival.stderr.readline() for rival in rivals]
        assert sum("another run" in line for line in first_lines) == 5
    finally:
        for rival in rivals:
            rival.kill()
            rival.communicate()


def test_force_writes_through_a_link_and_keeps_permissions():
    expected = run(network_sweep())
    Path("real.h5").touch(0o640)
    Path("o.h5").symlink_to("real.h5")
    call(*RUN, "--force")
    assert Path("o.h5").is_symlink()
    assert Path("real.h5").stat().st_mode & 0o777 == 0o640
    assert_same_bits(read("real.h5"), expected)
    os.mkfifo("pipe")
    assert "regular file" in call("run", "sweep.yaml", "-o", "pipe", "--force", status=2).stderr
