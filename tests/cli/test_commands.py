"""The command line itself: usage, output, progress and the results file."""

import csv
import io
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from scipy import stats
from support import (
    ROOT,
    SWEEPS,
    assert_same_bits,
    call,
    finish,
    network_sweep,
    problem_sweep,
    read,
    rich_sweep,
    run,
    start,
    topology,
    without_progress,
    write,
)

ENDLESS = network_sweep(slots=10**10)


def test_help_and_version():
    assert call("--version").stdout.startswith("driftsweep 0.")
    listed = call("--help").stdout
    for command in ("run", "check", "show", "trace", "merge", "submit", "devices"):
        assert f"\n  {command} " in listed
        assert call(command, "--help").stdout.startswith(f"usage: driftsweep {command}")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "usage:"),
        ("walk", "unknown command 'walk'"),
        ("run sweep.yaml", "-o OUT.h5 must be given"),
        ("run sweep.yaml -o", "a value must follow -o"),
        ("run sweep.yaml -o o.h5 --fast", "unknown option --fast"),
        ("run sweep.yaml -o o.h5 --backend natve", "did you mean 'native'"),
        ("run sweep.yaml -o o.h5 --threads 0", "--threads must be a whole number"),
        ("run sweep.yaml -o o.h5 --shard 2/2", "from 0 to 1"),
        ("run sweep.yaml -o o.h5 --device 99", "driftsweep devices"),
        ("run sweep.yaml -o o.h5 --set slots", "expected KEY=VALUE"),
        ("run sweep.yaml -o . --force", "must be a regular file"),
        ("run absent.yaml -o o.h5", "cannot read absent.yaml"),
        ("run sweep.yaml -o sweep.yaml", "this file exists"),
        ("trace sweep.yaml --topology piar", "did you mean 'pair'"),
        ("show sweep.yaml", "not a driftsweep results file"),
    ],
)
def test_misuse_is_explained_and_leaves_nothing(words, cause):
    write(network_sweep())
    done = call(*words.split(), status=2)
    assert cause in done.stderr
    assert not done.stdout
    assert os.listdir() == ["sweep.yaml"]


@pytest.mark.parametrize("path", sorted(SWEEPS.glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_sweeps_are_valid(path):
    done = call("check", path)
    assert ("records" if path.with_suffix(".py").exists() else "optimum") in done.stdout
    assert not without_progress(done.stderr)


def test_run_says_what_it_chose_and_ends_with_a_table():
    done = call("run", write(network_sweep(slots=20000)), "-o", "out.h5")
    assert done.stderr.startswith("backend ")
    assert done.stdout.split()[:5] == ["policy", "V", "quality", "backlog", "delay"]
    assert "\npair, optimum 7.28125:\n" in done.stdout
    assert sorted(os.listdir()) == ["out.h5", "sweep.yaml"]
    quiet = call("run", "sweep.yaml", "-o", "out.h5", "--force", "--quiet")
    assert (quiet.stdout, quiet.stderr) == ("", "")


def test_a_sweep_can_come_from_standard_input():
    expected = run(network_sweep())
    with open("sweep.yaml") as sweep:
        call("run", "-", "-o", "piped.h5", stdin=sweep)
    assert_same_bits(read("piped.h5"), expected)


def test_show_gives_means_intervals_and_gaps():
    found = run(network_sweep(seeds=5, warmup=500))
    quality = found["quality"][0, 1, 1]
    row = call("show", "out.h5").stdout.splitlines()[5].split()
    assert row[:2] == ["max-weight", "300"]
    assert float(row[2]) == pytest.approx(quality.mean(), 1e-4)
    assert float(row[4]) == pytest.approx(stats.t.ppf(0.975, 4) * stats.sem(quality), 0.05)
    assert float(row[-1]) == pytest.approx(100 * (1 - quality.mean() / 7.28125), abs=0.006)


def test_csv_is_exact_and_names_stay_text():
    names = ["=1+1", "+a", "-b", "@c", " =d", 'plain, "quoted"']
    found = run(network_sweep(topologies=dict.fromkeys(names, topology())))
    rows = list(csv.DictReader(io.StringIO(call("show", "out.h5", "--csv").stdout)))
    assert [float(row["quality"]) for row in rows] == found["quality"].ravel().tolist()
    assert [row["topology"] for row in rows[::12]] == [f"'{n}" for n in names[:-1]] + names[-1:]


def test_a_terminal_gets_a_bar():
    ours, theirs = pty.openpty()
    words = ["run", write(ENDLESS), "-o", "out.h5"]
    process = start(*words, stderr=theirs, env={"TERM": "xterm"})
    shown = b""
    while b"left" not in shown:
        shown += os.read(ours, 4096)
    process.send_signal(signal.SIGINT)
    finish(process, 75)
    assert b"\r[" in shown
    os.close(ours)
    os.close(theirs)


def test_a_log_gets_plain_lines():
    process = start("run", write(ENDLESS), "-o", "out.h5")
    lines = [process.stderr.readline() for _ in range(2)]
    process.terminate()
    finish(process, 75)
    assert lines[1].startswith("progress: ")
    assert lines[1].endswith("device-slots/s\n")


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        assert "cannot write" in call("trace", write(ENDLESS), stdout=full, status=1).stderr


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
@pytest.mark.parametrize("sweep", [rich_sweep(slack=0.1), problem_sweep()], ids=["net", "lp"])
def test_results_are_netcdf_and_documented(sweep, engine):
    found = run(sweep)
    manual = (ROOT / "docs/results.md").read_text()
    with xr.open_dataset("out.h5", engine=engine) as results:
        assert results.attrs["format"] == "driftsweep"
        assert results.attrs["format_version"] == 1
        assert results.attrs["backend"] == "native"
        assert set(results.variables) == set(found)
        for name, variable in results.variables.items():
            np.testing.assert_array_equal(variable.values, found[name], name)
            assert {"long_name", "units"} <= set(variable.attrs)
            assert not any(dimension.startswith("phony") for dimension in variable.dims)
            listed = re.sub(r".*\.first\d+", "NAME.first1", re.sub(r"luck\.\d+", "luck.1", name))
            assert f"`{listed}`" in manual or name == "n"
    dump = subprocess.run(["ncdump", "out.h5"], capture_output=True, text=True, check=True).stdout
    assert "double optimum(" in dump
    assert Path("out.h5").read_bytes()[8] == 2, "the superblock of HDF5 1.8"


def test_inputs_are_recorded_with_their_hashes():
    Path("rates.txt").write_text("3\n")
    found = run(network_sweep(topologies={"t": topology(uplink={"trace": "rates.txt"})}))
    assert found["input_file"] == "rates.txt"
    assert found["input_sha256"][0].startswith("1121cfccd5913f0a63fec40a6ffd44ea")
    assert found["sweep"] == Path("sweep.yaml").read_text()


def test_a_damaged_results_file_is_never_read():
    run(network_sweep())
    whole = Path("out.h5").read_bytes()
    random = np.random.default_rng(1)
    for at in [
        0,
        9,
        30,
        *range(len(whole) - 25, len(whole), 4),
        *random.integers(len(whole), size=25),
    ]:
        for bad in (whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :], whole[:at]):
            done = call("show", write(bad, "bad.h5"), status=2)
            assert "damaged or cut short" in done.stderr or len(bad) < 8
            assert not done.stdout


def test_foreign_and_newer_files_are_told_apart():
    with h5py.File("foreign.h5", "w") as file:
        file["quality"] = [1.0]
    assert "not a driftsweep results file" in call("show", "foreign.h5", status=2).stderr
    run(network_sweep())
    Path("out.h5").write_bytes(Path("out.h5").read_bytes()[:-24])
    with h5py.File("out.h5", "r+") as file:
        file.attrs.modify("format_version", 2)
    assert "format version 2, newer" in call("show", "out.h5", status=2).stderr


def test_the_build_without_opencl_gives_the_same_bits():
    program = [ROOT / "build/no-opencl/driftsweep"]
    assert_same_bits(run(rich_sweep(), backend="auto", program=program), run(rich_sweep()))
    words = ["run", "sweep.yaml", "-o", "o.h5", "--backend", "opencl"]
    assert "OpenCL switched off" in call(*words, program=program, status=1).stderr
