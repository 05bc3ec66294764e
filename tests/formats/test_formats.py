"""Files of every format version, which must never be written again.

A folder holds sweeps, their results, a shard of each, and checkpoints of runs stopped halfway.
Versions 2 to 4 changed only checkpoints. The files of version 4 have diagnostics.
"""

import gzip
import re
import shutil
from pathlib import Path

import driftsweep
import numpy as np
import pytest
from support import assert_same_bits, call, read, run, write

FOLDER = Path(__file__).parent
SWEEPS = sorted(FOLDER.glob("version-*/*.yaml"))
# Another GLPK may round these differently.
SOLVED = (
    "optimum",
    "optimum_without_box",
    "slack_quality",
    "quality_bound",
    "backlog_bound",
    "slack_bound",
)


@pytest.fixture(params=SWEEPS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def sweep(request):
    shutil.copytree(request.param.parent, ".", dirs_exist_ok=True)
    for packed in Path().rglob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return Path(request.param.name)


def assert_as_stored(path, sweep):
    found, stored = read(path), read(sweep.with_suffix(".h5"))
    assert_same_bits({name: found[name] for name in stored}, stored, SOLVED)
    for name in set(SOLVED) & set(stored):
        np.testing.assert_allclose(found[name], stored[name], 1e-7)


def test_stored_results_open_and_are_reproduced(sweep):
    stored = sweep.with_suffix(".h5")
    assert "300" in call("show", stored).stdout
    opened = driftsweep.open(stored).load()
    assert opened["backlog" if "backlog" in opened else "objective"].notnull().all()
    assert "optimum" not in opened or opened.optimum.notnull().all()
    run(sweep)
    assert_as_stored("out.h5", sweep)
    notes = call("run", sweep, "-o", "reused.h5", "--reuse", stored).stderr
    assert re.search(r"reused ([1-9]\d*) of \1 instances", notes)
    assert_as_stored("reused.h5", sweep)


def test_a_stored_shard_merges_with_a_new_one(sweep):
    run(sweep, "--shard", "1/2")
    call("merge", "-o", "merged.h5", f"{sweep.stem}-shard-0.h5", "out.h5")
    assert_as_stored("merged.h5", sweep)


def test_a_stored_checkpoint_resumes(sweep):
    assert "resuming" in call("run", sweep, "-o", f"{sweep.stem}-stopped.h5").stderr
    assert_as_stored(f"{sweep.stem}-stopped.h5", sweep)


@pytest.mark.parametrize("sweep", [FOLDER / "version-2/unlike-models.yaml"], indirect=True)
def test_states_of_unknown_layout_are_run_again_and_finished_instances_are_kept(sweep):
    message = call("run", sweep, "-o", "unlike-models-stopped.h5").stderr
    assert "the 12 in mid-run start again" in message
    assert "with 66.7% done" in message


@pytest.mark.parametrize("sweep", [FOLDER / "version-3/unlike-models.yaml"], indirect=True)
def test_a_stored_checkpoint_outlives_a_comment(sweep):
    code = Path("unlike_models.py")
    code.write_text("# Moved down a line.\n" + code.read_text())
    assert "resuming" in call("run", sweep, "-o", "unlike-models-stopped.h5").stderr
    found, stored = read("unlike-models-stopped.h5"), read("unlike-models.h5")
    np.testing.assert_array_equal(found["backlog"], stored["backlog"])


@pytest.mark.parametrize("sweep", [FOLDER / "version-3/networks.yaml"], indirect=True)
def test_instances_from_before_diagnostics_lack_them_and_the_rest_have_them(sweep):
    fresh = run(sweep, output="fresh.h5")
    run(sweep, "--shard", "1/2")
    call("merge", "-o", "merged.h5", "networks-shard-0.h5", "out.h5")
    write("50", "networks-stopped.h5.checkpoint/progress")
    assert "of 24 instances are finished" in call("show", "networks-stopped.h5").stdout
    call("run", sweep, "-o", "networks-stopped.h5")
    for path in "merged.h5", "networks-stopped.h5":
        found = read(path)
        for name in "backlog.first4", "luck.1":
            is_known = ~np.isnan(found[name])
            assert not is_known.all()
            assert is_known.any() or path != "merged.h5"
            np.testing.assert_array_equal(found[name][is_known], fresh[name][is_known])
        results = driftsweep.open(path)
        assert driftsweep.estimate(results, "quality").high.notnull().all()
        assert driftsweep.verdict(results).shape == fresh["quality"].shape[:-1]
