"""Models get all that a sweep gets."""

import os
import re
import shlex
import signal
from pathlib import Path

import pytest
from model_support import in_cpython, model_file, model_sweep
from support import (
    SWEEPS,
    assert_same_bits,
    call,
    check,
    finish,
    read,
    run,
    start,
    trace,
    wait_until,
    write,
)

QUEUE = "sim.record(backlog=Q, both=[Q, V])\nQ = max(Q + sim.poisson(load) - 1, 0)"


def queue_sweep(**changes):
    code = model_file(QUEUE, "Q = 0", "V, load")
    return model_sweep(
        code, {"load": "$load"}, **{"vary": {"load": [0.3, 0.6]}, "slots": 500} | changes
    )


def test_shards_merge_and_results_are_reused():
    sweep = queue_sweep(record={"series": 64}, warmup=10)
    whole = run(sweep)
    for shard in range(3):
        run(sweep, f"--shard={shard}/3", output=f"{shard}.h5", backend="reference")
    call("merge", "0.h5", "1.h5", "2.h5", "-o", "merged.h5")
    assert_same_bits(read("merged.h5"), whole)
    run(sweep | {"V": [2.5]}, output="old.h5", backend="reference")
    assert "reused 4 of 12" in call("run", write(sweep), "-o", "new.h5", "--reuse=old.h5").stderr
    assert_same_bits(read("new.h5"), whole)
    model_file(QUEUE.replace("- 1", "- 2"), "Q = 0", "V, load")
    assert (
        "reused 0 of 12"
        in call(
            "run", write(sweep), "-o", "other.h5", "--reuse=old.h5", "--backend=reference"
        ).stderr
    )
    assert whole["both_series"].shape == (2, 1, 3, 2, 2, 8)
    assert "sim.poisson(load)" in whole["code"][0]


def test_a_checkpoint_moves_between_backends():
    sweep = queue_sweep(slots=5_000_000, warmup=100, record={"series": 10**6})
    for backend in ("reference", "opencl"):
        state = Path("o.h5.checkpoint/state")
        before = state.read_bytes() if state.exists() else b""
        running = start(
            "run",
            write(sweep),
            "-o",
            "o.h5",
            "--backend",
            backend,
            "--checkpoint-every=0.01",
            "--slots-per-launch=777",
        )
        wait_until(
            lambda state=state, before=before: state.exists() and state.read_bytes() != before, 30
        )
        running.send_signal(signal.SIGTERM)
        finish(running, 75)
    assert "resuming" in call("run", write(sweep), "-o", "o.h5", "--backend=native").stderr
    assert_same_bits(read("o.h5"), run(sweep))


def test_epsilon_sets_v_and_the_horizon():
    results = run(queue_sweep(V=None, slots=None, epsilon=[0.1, 0.05]), backend="reference")
    assert (
        results["backlog"][1, 0, 1, 1] == in_cpython("m.py", 400, V=20, load=0.6, seed=1)["backlog"]
    )


def test_only_an_overloaded_queue_is_called_growing():
    for loads, drifts in (([0.5, 0.9], False), ([0.9, 1.05], True)):
        sweep = queue_sweep(slots=20000, warmup=5000, V=1, vary={"load": loads})
        warnings = call(
            "run", write(sweep), "-o", "o.h5", "--force", "--quiet", "--backend=reference"
        ).stderr
        assert (
            "1 of 2 rows are growing, and have no long-run means. The first is 'm[load=1.05]'"
            in warnings
        ) == drifts
        assert bool(warnings) == drifts


def test_axes_that_are_left_out_are_not_printed():
    sweep = model_sweep(model_file("sim.record(a=2)", arguments=""), V=None)
    results = run(sweep, backend="reference")
    assert (list(results["V"]), list(results["policy"])) == ([0], ["default"])
    assert call("show", "out.h5").stdout.split()[:4] == ["model", "a", "m", "2"]
    assert "records a" in check(sweep).stdout


def test_trace_gives_every_variable_by_name():
    first = trace(SWEEPS / "downlink.yaml", "--slots=1", "--V=0")[0]
    assert set(first) == {"t", "Q", "S", "A", "weight", "best", "sends", "sim.record"}
    assert (first["Q"], first["sends"]) == (first["A"], False)


def test_parameters_are_numbers_words_lists_and_columns():
    Path("w.csv").write_text("day,price\n1,0.5\n2,-2\n")
    code = model_file(
        "sim.record(a=price[t % 2] * table[1, 0] * (mode == 'fast'), b=np.full(2, x))",
        arguments="V, price, table, mode, x",
    )
    parameters = {
        "price": {"file": "w.csv", "column": "price"},
        "table": [[1, 2], [3, 4]],
        "mode": "fast",
    }
    sweep = model_sweep(code, parameters | {"x": "$x"}, vary={"x": [1, 1.5]})
    assert run(sweep, backend="reference")["a"][0, 0, 0, 0] == -2.25
    assert in_cpython(code, 40, V=1, x=1, **parameters)["a"] == -2.25
    assert check(sweep).stdout.count("x: float") == 2


@pytest.mark.parametrize("size", [None, 1])
def test_a_trace_is_replayed_from_its_start(size):
    draw = "sim.sample(rate)" if size is None else "sim.sample(rate, 1)[0]"
    code = model_file(f"x = {draw}\nsim.record(a=x)", arguments="V, rate")
    sweep = model_sweep(code, {"rate": {"trace": [0.5, 2, 7], "start": 1}})
    assert [slot["x"] for slot in trace(sweep, "--slots=4")] == [2, 7, 0.5, 2]


def counting_compiler():
    Path("cc.sh").write_text(
        '#!/bin/sh\ncase "$*" in *kernel.c*) echo >> builds;; esac\nexec cc "$@"\n'
    )
    os.chmod("cc.sh", 0o755)
    return {"CC": os.path.abspath("cc.sh"), "DRIFTSWEEP_CACHE": "cache"}


def test_a_hundred_values_build_once_and_a_bad_cache_costs_only_time():
    sweep, env = (
        queue_sweep(V=1, vary={"load": {"from": 0.1, "to": 0.9, "count": 100}}),
        counting_compiler(),
    )
    expected = run(sweep, backend="reference")

    def builds_so_far():
        assert_same_bits(run(sweep, env=env), expected)
        return len(Path("builds").read_text())

    assert [builds_so_far(), builds_so_far()] == [1, 1]
    (library,) = Path("cache").iterdir()
    library.write_bytes(b"x" + library.read_bytes()[1:])
    assert [builds_so_far(), builds_so_far()] == [2, 2]
    Path("cache").chmod(0o777)
    assert builds_so_far() == 3


def test_auto_does_without_a_compiler():
    command = ["run", write(queue_sweep()), "-o", "o.h5", "--force"]
    env = {"CC": "/nonexistent", "OCL_ICD_VENDORS": "/etc/OpenCL/vendors/pocl.icd"}
    assert "backend opencl" in call(*command, env=env).stderr
    assert (
        "warning: using the reference"
        in call(*command, env=env | {"OCL_ICD_VENDORS": "/nonexistent"}).stderr
    )
    assert "set CC" in call(*command, "--backend=native", env=env, status=1).stderr


@pytest.mark.parametrize("how", ["file", "piped", "show"])
def test_a_printed_trace_command_works_as_printed(how):
    code = model_file(
        "assert t < limit or name == 'b'\nsim.record(a=name == 'a b')", arguments="V, limit, name"
    )
    write(model_sweep(code, {"limit": 99, "name": "$x"}, vary={"x": ["b"]}))
    words = ["-o", "o.h5", "--set=models.m.parameters.limit=3", "--set", "vary.x=[b, 'a b']"]
    with open("sweep.yaml") as piped:
        said = call(
            "run",
            "-" if how == "piped" else "sweep.yaml",
            *words,
            "--backend=reference",
            stdin=piped,
        ).stderr
    said = call("show", "o.h5").stderr if how == "show" else said
    traced = call(*shlex.split(re.search("driftsweep (trace .*)", said)[1]))
    assert "stops in slot 3: an assert failed" in traced.stderr
