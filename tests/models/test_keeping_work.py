"""A model's checkpoints, shards and earlier results outlast other builds and harmless edits."""

import shutil
import struct
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from model_support import model_file, model_sweep
from support import assert_same_bits, call, read, run, write

STATE = Path("o.h5.checkpoint/state")
RUN = ["run", "sweep.yaml", "-o", "o.h5", "--backend=reference"]


def stop_midway(faults, *flags, writes=1):
    """Kills the run as it starts to write results to its journal."""
    halting = ["--checkpoint-every=0", "--slots-per-launch=50000", *flags]
    call(*RUN, *halting, env=faults(kill="journal", at=writes), status=-9)


def reseal(path, change):
    contents = change(path.read_bytes()[:-24])
    path.write_bytes(
        contents + b"DSWPSEAL" + struct.pack("<QQ", len(contents), zlib.crc32(contents))
    )


def test_states_that_another_build_laid_out_are_not_resumed(faults):
    code = model_file("sim.record(a=np.maximum([x, 0], [0, y]))\nx += 1\ny += 2", "x, y = 1e6, 0.0")
    expected = run(model_sweep(code, slots=1_000_000, V=1, seeds=1), backend="reference")
    stop_midway(faults)

    def as_another_build(contents):
        """Another hash of the layout, and x and y, which come last, in the other order."""
        layout_at = len(contents) - 8 * 14 - 64
        assert contents[layout_at : layout_at + 64].isalnum()
        return (
            contents[:layout_at]
            + b"0" * 64
            + contents[layout_at + 64 : -16]
            + contents[-8:]
            + contents[-16:-8]
        )

    reseal(STATE, as_another_build)
    assert "the 1 in mid-run start again" in call(*RUN).stderr
    assert_same_bits(read("o.h5"), expected)


def stopping_sweep():
    """Each V above 2 stops at the assert, early in the run."""
    slot = """
    assert t < 30 or V < 2
    Q = max(Q + sim.poisson(0.9) - 1, 0)
    sim.record(backlog=Q * (mode == 'a'))"""
    code = model_file(slot, "Q = 0", "V, mode")
    return model_sweep(code, {"mode": "a"}, slots=300_000, seeds=6)


def edit(old, new):
    text = Path("m.py").read_text()
    assert old in text
    Path("m.py").write_text(text.replace(old, new))


def comment():
    edit("    Q = 0\n", '    """What it is."""\n    # A queue.\n\n    Q = 0  # packets\n')


def test_a_checkpoint_outlasts_comments_and_cites_their_lines(faults):
    write(stopping_sweep())
    for writes in (5, 9):
        stop_midway(faults, "--batch-memory=0.001", writes=writes)
        comment()
        edit("  # packets", "")
    assert "start again" not in (message := call(*RUN).stderr)
    assert "resuming" in message
    assert_same_bits(read("o.h5"), run(Path("sweep.yaml"), backend="reference"))
    assert np.nanmax(read("o.h5")["fault_line"]) == 13


def test_shards_and_reuse_outlast_comments():
    sweep = stopping_sweep()
    before = run(sweep, output="old.h5", backend="reference")
    run(sweep, "--shard=0/2", output="0.h5", backend="reference")
    comment()
    run(sweep, "--shard=1/2", output="1.h5", backend="reference")
    call("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_same_bits(read("merged.h5"), before)
    assert "reused 18 of 18" in call(*RUN, "--reuse=old.h5").stderr
    assert_same_bits(read("o.h5"), run(sweep, backend="reference"))
    assert "already holds" in call(*RUN[:3], "old.h5", "--cached").stderr


@pytest.mark.parametrize("file", ["m.py", "other.py"])
def test_a_second_model_leaves_the_first_to_be_reused(file):
    sweep = stopping_sweep()
    run(sweep, output="old.h5", backend="reference")
    shutil.copy("m.py", "other.py")
    with Path(file).open("a") as text:
        text.write("GAIN = 3\ndef other(V):\n    for t in sim.slots(): sim.record(new=[GAIN, t])\n")
    sweep["models"]["m"]["function"] = "model"
    sweep["models"] = {"other": {"code": file, "function": "other"}} | sweep["models"]
    expected = run(sweep, backend="reference")
    assert "reused 18 of 36" in call(*RUN, "--reuse=old.h5").stderr
    assert_same_bits(read("o.h5"), expected)


@pytest.mark.parametrize(
    ("old", "new"), [("0.9", "0.8"), ("RATE = 1", "RATE = 2"), ("x * RATE", "x + RATE")]
)
def test_a_real_change_names_its_file(faults, old, new):
    sweep = stopping_sweep()
    edit("def model", "RATE = 1\ndef served(x):\n    return x * RATE\ndef model")
    edit("- 1,", "- served(1),")
    run(sweep, output="old.h5", backend="reference")
    run(sweep, "--shard=0/2", output="0.h5", backend="reference")
    stop_midway(faults)
    edit(old, new)
    run(sweep, "--shard=1/2", output="1.h5", backend="reference")
    assert "edited: m.py" in call(*RUN, status=2).stderr
    assert "they differ in m.py" in call("merge", "0.h5", "1.h5", "-o", "x.h5", status=2).stderr
    reusing = call(*RUN[:3], "new.h5", "--reuse=old.h5", "--backend=reference")
    assert "reused 0 of 18 instances from old.h5; edited since: m.py" in reusing.stderr


def recut(path, **attributes):
    """As another build would have cut it. What then lies outside it is NaN."""
    with h5py.File(path, "a") as file:
        for name, value in attributes.items():
            file.attrs.modify(name, value)


@pytest.mark.parametrize(
    ("cut", "has_gaps"),
    [({"shard_first_unit": 2}, False), ({"shard_first_unit": 5}, True), ({"v_slice": 1}, True)],
)
def test_shards_that_other_builds_cut_elsewhere_merge(cut, has_gaps):
    Path("w.csv").write_text("w\n3\n4\n")
    code = model_file("sim.record(a=sim.uniform() * V + w[1])", arguments="V, w")
    sweep = model_sweep(code, {"w": {"file": "w.csv"}}, seeds=8)
    expected = run(sweep, backend="reference")
    run(sweep, "--shard=0/2", output="0.h5", backend="reference")
    run(sweep, "--shard=0/1", output="1.h5", backend="reference")
    recut("1.h5", shard_index=1, shard_count=2, **cut)
    Path("m.py").unlink()
    merge = ["merge", "0.h5", "1.h5", "-o", "o.h5", "--force"]
    assert ("are run now" in call(*merge).stderr) == has_gaps
    assert_same_bits(read("o.h5"), expected)
    Path("w.csv").write_text("w\n3\n5\n")
    assert ("w.csv has changed" in call(*merge, status=2 * has_gaps).stderr) == has_gaps
    assert not list(Path().glob("o.h5?*"))


def test_a_shard_resumes_with_the_cut_that_it_was_saved_with(faults):
    write(stopping_sweep())
    stop_midway(faults, "--shard=0/3")
    recut(outline := STATE.with_name("outline.h5"), shard_count=2)
    assert "--shard" in call(*RUN, "--shard=1/2", status=2).stderr
    assert outline.exists()
    assert "resuming" in call(*RUN, "--shard=0/2").stderr
    run(Path("sweep.yaml"), "--shard=1/2", output="1.h5", backend="reference")
    call("merge", "o.h5", "1.h5", "-o", "merged.h5")
    assert_same_bits(read("merged.h5"), run(Path("sweep.yaml"), backend="reference"))
