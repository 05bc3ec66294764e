"""Shards, merging and reuse give the bits of one plain run."""

import fcntl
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


def run_shards(sweep, count, prefix="s"):
    for index in range(count):
        backend = ["native", "reference"][index % 2]
        run(sweep, "--shard", f"{index}/{count}", output=f"{prefix}{index}.h5", backend=backend)
    return [f"{prefix}{index}.h5" for index in range(count)]


@pytest.mark.parametrize("count", [1, 4, 11])
@pytest.mark.parametrize("sweep", [rich_sweep(slack=0.1), problem_sweep()], ids=["net", "lp"])
def test_shards_merge_in_any_order(sweep, count):
    shards = run_shards(sweep, count)
    call("merge", "-o", "merged.h5", *shards[1::2], *reversed(shards[::2]))
    assert_same_bits(read("merged.h5"), run(sweep), ignore=())
    assert call("show", "merged.h5").stdout == call("show", "out.h5").stdout


def test_a_shard_is_as_small_as_its_share():
    sweep = network_sweep(slots=5, seeds=8000)
    run(sweep)
    run(sweep, "--shard", "3/10", output="shard.h5")
    assert os.path.getsize("shard.h5") < 0.15 * os.path.getsize("out.h5")
    assert "shard 3 of 10" in call("show", "shard.h5").stdout


def test_merge_names_every_bad_shard_and_writes_nothing():
    run_shards(network_sweep(seeds=6), 6)
    run(network_sweep(seeds=6, slots=2001), "--shard", "4/6", output="other.h5")
    run(network_sweep(seeds=6), "--shard", "4/5", output="fifth.h5")
    run(network_sweep(seeds=6), output="whole.h5")
    write(Path("s1.h5").read_bytes(), "copy.h5")
    write(Path("s2.h5").read_bytes()[:-999], "cut.h5")
    before = set(os.listdir())
    given = ["other.h5", "s0.h5", "s1.h5", "copy.h5", "cut.h5", "s3.h5", "fifth.h5", "whole.h5"]
    message = call("merge", "-o", "merged.h5", *given, status=2).stderr
    for complaint in (
        "shard 1 is repeated",
        "cut.h5: this results file is damaged",
        "shard 2 of 6 is missing",
        "shards 4 to 5 of 6 are missing",
        "other.h5: foreign: it is from a different sweep",
        "fifth.h5: foreign: it is from a different number of shards",
        "whole.h5: this is a whole sweep",
    ):
        assert complaint in message
    assert set(os.listdir()) == before


def reuse(sweep, old="old.h5"):
    done = call("run", write(sweep), "-o", "new.h5", "--force", "--reuse", old)
    assert_same_bits(read("new.h5"), run(sweep))
    return done.stderr


def test_reuse_copies_exactly_what_is_unchanged():
    run(rich_sweep(), output="old.h5")
    assert "reused 54 of 54" in reuse(rich_sweep())
    assert "reused 36 of 120" in reuse(rich_sweep(seeds=[7, 2, 1, 0, 5], V=[5, 120, 20, 900]))
    assert "reused 27 of 27" in reuse(rich_sweep(policy="max-weight", record={"devices": False}))
    assert "reused 36 of 72" in reuse(rich_sweep(vary={"n": [9, 5, 4]}))
    changed = {"renamed": topology(), "pair": topology(max_to_relay=11)}
    assert "reused 18 of 36" in reuse(rich_sweep(vary=None, topologies=changed))
    assert "reused 0 of" in reuse(rich_sweep(slots=2001))
    assert "its warmup differs" in reuse(rich_sweep(warmup=151))
    assert "another kind of sweep" in reuse(problem_sweep())


def test_reuse_sees_a_changed_input_file():
    sweep = network_sweep(topologies={"t": topology(uplink={"trace": "rates.txt"})})
    write("3\n9\n", "rates.txt")
    run(sweep, output="old.h5")
    write("3\n8\n", "rates.txt")
    assert "reused 0 of" in reuse(sweep)


def test_problems_and_shards_can_be_reused_even_in_place():
    run(problem_sweep(V=[30, 10]), output="new.h5")
    assert "reused 12 of 18" in reuse(problem_sweep(V=[10, 20, 30]), "new.h5")
    run(network_sweep(seeds=4), "--shard", "1/2", output="old.h5")
    assert "reused 8 of 16" in reuse(network_sweep(seeds=4))


def test_a_file_that_was_opened_to_append_is_warned_of():
    run(network_sweep(), "--shard=0/1", output="old.h5")
    with h5py.File("old.h5", "a") as file:
        file.attrs["note"] = "mine"
    for words in (["merge", "old.h5"], ["run", "sweep.yaml", "--reuse=old.h5"]):
        assert "may have been changed" in call(*words, "-o", "o.h5", "--force").stderr


def test_a_file_that_another_program_has_locked_is_read():
    run(network_sweep())
    with open("out.h5") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "quadratic" in call("show", "out.h5").stdout
