"""--allow-python: models that do not compile, inside the same sweep as those that do."""

import json
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep
from support import (
    assert_same_bits,
    call,
    check,
    finish,
    read,
    refusal,
    run,
    start,
    wait_until,
    write,
)

FLAG = "--allow-python"
SLOT = """
Q += np.random.poisson(load, 2)
served = {}
Q = np.maximum(Q - served, 0)
sim.record(backlog=Q, served=served.sum() * V)
"""
BY_HAND = "np.array([Q[0] >= Q[1], Q[0] < Q[1]]) * 1.0"
BY_LINPROG = "linprog(-Q - [0.1, 0], [[1, 1]], [1]).x"


@pytest.fixture(autouse=True)
def own_python(monkeypatch):
    monkeypatch.setenv("DRIFTSWEEP_PYTHON", sys.executable)


def both(before="", **changes):
    def model(name, served):
        helpers = "import os, time\nfrom scipy.optimize import linprog\n"
        slot = before * (name == "lp.py") + SLOT.format(served)
        code = model_file(slot, "Q = np.zeros(2)", "V, load", helpers, name)
        return {"code": code, "parameters": {"load": 0.45}}

    models = {"plain": model("plain.py", BY_HAND), "lp": model("lp.py", BY_LINPROG)}
    sweep = {"slots": 25, "warmup": 3, "V": [1, 2], "seeds": 3, "record": {"series": 10}}
    return sweep | {"models": models} | changes


def test_a_sweep_file_alone_runs_no_python():
    message = refusal(both('open("ran", "w")'))
    assert message.startswith("lp.py:9:")
    assert FLAG in message.splitlines()[0]
    assert not Path("ran").exists()


def test_it_has_the_draws_and_results_of_a_compiled_model_and_merges_from_shards():
    whole = run(both(), FLAG)
    assert list(whole["in_python"]) == [0, 1]
    for name in whole:
        if name.startswith(("backlog", "served")) and whole[name].dtype == float:
            np.testing.assert_allclose(whole[name][1], whole[name][0], atol=1e-9, err_msg=name)
    expected = in_cpython("lp.py", 25, warmup=3, seed=2, V=2.0, load=0.45)
    np.testing.assert_array_equal(whole["backlog"][1, 0, 1, 2], expected["backlog"])
    for shard in range(2):
        run(both(), FLAG, f"--shard={shard}/2", output=f"{shard}.h5")
    call("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_same_bits(read("merged.h5"), whole)


def test_a_stop_keeps_the_finished_instances():
    notes = "if t == 24: open('ends', 'a').write('.'); time.sleep(os.path.exists('slow') * 0.3)"
    sweep = both(notes, seeds=5)
    whole = run(sweep, FLAG, output="whole.h5")
    ends = Path("ends")
    ends.write_text("")
    Path("slow").touch()
    process = start("run", write(sweep), "-o", "out.h5", FLAG, "--threads=1", "--backend=native")
    wait_until(lambda: len(ends.read_text()) >= 3)
    process.send_signal(signal.SIGTERM)
    finish(process, 75)
    Path("slow").unlink()
    assert len(ends.read_text()) < 10
    assert_same_bits(run(sweep, FLAG), whole)
    assert len(ends.read_text()) <= 11


def test_check_names_the_line_and_an_exception_stops_only_its_instance():
    sweep = both("assert t < 7 or V < 2, 'too late'")
    assert "in CPython, because of lp.py:11:" in check(sweep, FLAG).stdout
    found = run(sweep, FLAG)
    assert np.isfinite(found["backlog"][1, 0, 0]).all()
    assert [found[f"fault_{part}"][1, 0, 1, 0] for part in ("slot", "line", "kind")] == [7, 9, 1]
    traced = call("trace", "sweep.yaml", FLAG, "--model=lp", "--V=2", "--slots=9")
    assert [json.loads(line)["t"] for line in traced.stdout.splitlines()] == list(range(7))
    assert "lp.py:9: the instance stops: AssertionError: too late" in traced.stderr


def test_a_model_that_python_cannot_run_is_refused_at_once():
    message = refusal(model_sweep(model_file("sim.record(x=undefined)")), FLAG)
    assert "m.py:7: this fails in CPython too: NameError" in message


def test_a_python_without_the_package_is_named(monkeypatch):
    monkeypatch.setenv("DRIFTSWEEP_PYTHON", "false")
    assert "false could not run the model" in call("check", write(both()), FLAG, status=1).stderr


def test_submit_passes_the_flag_on():
    printed = call("submit", write(both()), "-o", "o.h5", "--shards=2", "--dry-run", FLAG).stdout
    assert printed.count(FLAG) >= 2
