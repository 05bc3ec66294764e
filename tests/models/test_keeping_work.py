"""A model's checkpoints, shards and earlier results outlast other builds and harmless edits."""

import struct
import zlib
from pathlib import Path

from model_support import model_file, model_sweep
from support import assert_same_bits, call, read, run

STATE = Path("o.h5.checkpoint/state")
RUN = ["run", "sweep.yaml", "-o", "o.h5", "--backend=reference"]


def stop_midway(faults, *flags, writes=40):
    halting = ["--checkpoint-every=0", "--slots-per-launch=20", *flags]
    call(*RUN, *halting, env=faults(kill="state.tmp", at=writes), status=-9)


def reseal(path, change):
    contents = change(path.read_bytes()[:-24])
    path.write_bytes(
        contents + b"DSWPSEAL" + struct.pack("<QQ", len(contents), zlib.crc32(contents))
    )


def test_states_that_another_build_laid_out_are_not_resumed(faults):
    code = model_file("sim.record(a=np.maximum([x, 0], [0, y]))\nx += 1\ny += 2", "x, y = 1e6, 0.0")
    expected = run(model_sweep(code, slots=100_000, V=1, seeds=1), backend="reference")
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
