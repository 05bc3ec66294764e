"""`submit` under a site's limits and a user's settings, with stand-ins for Slurm's commands."""

import os
import subprocess
from pathlib import Path

import pytest
from model_support import model_file, model_sweep
from support import PROGRAM, assert_same_bits, call, network_sweep, read, run, write

# Logs its words and its variables, then does as the file NAME.answer says.
STAND_IN = """#!/bin/sh
name=$(basename "$0")
echo "$name $*" >> {folder}/calls
env | grep -E '^(SBATCH|SQUEUE|SLURM)_' | sort | xargs echo "$name" >> {folder}/variables
. {folder}/$name.answer
"""
NEXT_JOB = "echo $((100 + $(grep -c ^sbatch calls)))"
SHARDS = Path("o.h5.shards")


@pytest.fixture
def site(tmp_path, monkeypatch):
    os.mkdir("bin")
    for name in ("sbatch", "squeue", "scontrol", "scancel"):
        Path("bin", name).write_text(STAND_IN.format(folder=tmp_path))
        Path("bin", name).chmod(0o755)
        Path(f"{name}.answer").write_text(NEXT_JOB if name == "sbatch" else "")
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")


def submit(shards, *words, **options):
    Path("calls").write_text("")
    flags = ["-o", "o.h5", "--shards", shards, "--program", PROGRAM]
    return call("submit", "sweep.yaml", *flags, *words, **options)


def logged(command, log="calls"):
    lines = (line.split() for line in Path(log).read_text().splitlines())
    return [words[1:] for words in lines if words[0] == command]


def arrays():
    """Each array's indices, and the shard that its index 0 stands for."""
    return [
        (word.removeprefix("--array="), int(words[-1]))
        for words in logged("sbatch")
        for word in words
        if word.startswith("--array=")
    ]


def run_the_jobs(shards):
    for index in range(shards):
        task = {"SLURM_ARRAY_TASK_ID": str(index), "SLURM_JOB_ID": "1", "TMPDIR": os.getcwd()}
        subprocess.run(["sh", SHARDS / "shard.sh"], env=os.environ | task, check=True)
    subprocess.run(["sh", SHARDS / "merge.sh"], check=True)
    return read("o.h5")


@pytest.mark.parametrize(("indices", "tasks"), [(4, 9), (9, 4)])
def test_arrays_are_split_by_the_least_limit(site, indices, tasks):
    write(network_sweep(seeds=10))
    settings = f"A = 1\nMaxArraySize = {indices}\nSchedulerParameters = a,max_array_tasks={tasks},b"
    write(f"echo '{settings}'", "scontrol.answer")
    submit(10)
    assert arrays() == [("0-3", 0), ("0-3", 4), ("0-1", 8)]
    assert "--dependency=afterok:101,afterok:102,afterok:103" in logged("sbatch")[-1]


def test_the_text_of_an_array_stays_within_its_limit(site):
    write(network_sweep(seeds=4000))
    write("echo 'A = 1\nMaxArraySize = 10000'", "scontrol.answer")
    submit(4000)
    write("seq -f '101 %g' 0 2 3999", "squeue.answer")
    submit(4000)
    assert max(len(text) for text, _ in arrays()) < 4096
    sent = [offset + int(index) for text, offset in arrays() for index in text.split(",")]
    assert sent == list(range(1, 4000, 2))


def test_a_limit_on_submitted_jobs_is_explained_and_the_rest_can_follow(site):
    write(network_sweep(seeds=4))
    write("echo 'A = 1\nMaxArraySize = 2'", "scontrol.answer")
    refusal = "echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1"
    write(f"if [ $(grep -c ^sbatch calls) = 2 ]; then {refusal}; fi; {NEXT_JOB}", "sbatch.answer")
    assert "use fewer --shards" in submit(4, status=1).stderr
    write(NEXT_JOB, "sbatch.answer")
    write("echo '101 0\n101 1'", "squeue.answer")
    submit(4)
    assert arrays() == [("0-1", 2)]


def test_the_users_variables_do_not_change_what_is_seen_or_sent(site):
    write(network_sweep())
    theirs = {"SQUEUE_STATES": "CD", "SQUEUE_PARTITION": "other", "SLURM_CPUS_PER_TASK": "64"}
    theirs |= {"SBATCH_GRES": "gpu:1", "SBATCH_ACCOUNT": "lab"}
    for _ in range(2):
        submit(2, env=theirs)
    array, merge = (set(words) for words in logged("sbatch", "variables")[:2])
    ours = {f"{name}={value}" for name, value in theirs.items()}
    assert array & ours == {"SBATCH_GRES=gpu:1", "SBATCH_ACCOUNT=lab"}
    assert merge & ours == {"SBATCH_ACCOUNT=lab"}
    assert set(logged("squeue", "variables")[0]) & ours == {"SBATCH_ACCOUNT=lab"}


def test_another_cluster_is_kept_for_every_question(site):
    write(network_sweep())
    write(f'echo "$({NEXT_JOB});far"', "sbatch.answer")
    assert submit(2, "--", "-M", "far").stdout == "array job 101\nmerge job 102\n"
    assert "--clusters=far" in submit(2, status=2).stderr
    submit(2, "--", "-Mfar")
    assert logged("squeue")[0][:2] == logged("scontrol")[0][:2] == ["--clusters", "far"]


def test_a_shard_that_cannot_be_read_is_never_deleted(site, faults):
    write(network_sweep())
    submit(2)
    run(network_sweep(), "--shard=0/2", output=SHARDS / "shard-0.h5")
    whole = (SHARDS / "shard-0.h5").read_bytes()
    message = submit(2, env=faults(unreadable="shard-0.h5"), status=1).stderr
    assert "shard-0.h5: Permission denied" in message
    assert (SHARDS / "shard-0.h5").read_bytes() == whole
    (SHARDS / "shard-1.h5").write_bytes(whole[:1000])
    assert "set aside" in submit(2).stderr
    assert (SHARDS / "shard-1.h5.damaged").read_bytes() == whole[:1000]
    assert arrays() == [("1", 0)]


def test_nodes_take_the_axes_that_were_frozen(site):
    sweep = network_sweep(V={"from": 3, "to": 700, "count": 7, "scale": "log"})
    ours = run(sweep)["V"]
    submit(2, "--backend=native")
    # As a submitting host would have it, if its arithmetic rounded one value the other way.
    (ranges,) = (SHARDS / "inputs").iterdir()
    lines = ranges.read_text().splitlines()
    place = next(i for i, line in enumerate(lines) if line[0] != "r" and float(line) == ours[3])
    ours[3] *= 1 + 2**-52
    lines[place] = repr(float(ours[3]))
    ranges.write_text("\n".join(lines))
    assert_same_bits(run_the_jobs(2), run(sweep | {"V": ours.tolist()}))


def test_a_model_is_frozen_with_its_sweep(site):
    sweep = model_sweep(model_file("sim.record(x=V * sim.uniform())"))
    expected = run(sweep, backend="reference")
    submit(2, "--backend=reference")
    model_file("sim.record(x=0)")
    assert_same_bits(run_the_jobs(2), expected)
    os.remove("o.h5")
    assert "differs from what was submitted" in submit(2, status=2).stderr
