"""What a sweep gives a model arrives as it was written."""

import functools
from pathlib import Path

import driftsweep
import numpy as np
import pytest
from driftsweep import sim
from model_support import in_cpython, model_file, model_sweep
from support import call, check, run, trace, write

RANGE = {"from": 1.0, "to": 3.0, "step": 1.0}
FLOATS = {
    "column": ("w", {"file": "w.csv"}, None),
    "range": ("[w]", "$x", RANGE),
    "range with an exponent": ("[w]", "$x", {"from": 1, "to": "1e2", "count": 3, "scale": "log"}),
    "list with one float": ("[w]", "$x", [1, 2.0]),
    "channel": ("[sim.sample(w)]", {"rates": [1.0, 2.0], "p": [1, 0]}, None),
    "trace": ("[sim.sample(w)]", {"trace": "w.csv"}, None),
    "listed trace": ("[sim.sample(w)]", {"trace": [1.0, 2]}, None),
    "scale": ("[sim.sample(w)]", {"trace": [1, 2], "scale": 1.0}, None),
}


def with_parameter(slot, form):
    value, parameter, axis = FLOATS[form]
    Path("w.csv").write_text("w\n1.0\n2.0\n")
    code = model_file(f"v = np.array({value})\n{slot}", arguments="V, w")
    return model_sweep(code, {"w": parameter}, V=1, seeds=1, slots=1, vary=axis and {"x": axis})


@pytest.mark.parametrize("form", FLOATS)
def test_numbers_written_as_floats_are_floats_and_whole_ones_still_index(form):
    slot = "Q = np.zeros_like(v)\nQ[0] = 0.75\n"
    slot += "sim.record(a=Q[0], b=np.arange(101)[v][0] + sim.integers(0, v[0]))"
    results = run(with_parameter(slot, form), backend="reference")
    assert (results["a"].flat[0], results["b"].flat[0]) == (0.75, 1)


def test_whole_floats_may_be_sizes_in_a_sweep_and_in_cpython():
    code = model_file(
        "sim.record(a=np.ones(n).sum() + len([0] * n) + sum(range(n)))", arguments="V, n"
    )
    found = run(model_sweep(code, {"n": "$n"}, vary={"n": RANGE}), backend="reference")["a"]
    assert found[:, 0, 0, 0].tolist() == [2, 5, 9]
    assert in_cpython(code, 1, V=1, n=3.0)["a"] == 9


def test_a_model_that_needs_them_whole_gets_them_so_with_a_warning():
    sweep = with_parameter("B = np.arange(2)\nB += v\nsim.record(a=B[1])", "column")
    checked = check(sweep)
    assert "taken as int" in checked.stderr
    assert "w: int[2]" in checked.stdout


def test_results_of_whole_numbers_are_not_reused_for_floats():
    sweep = with_parameter("sim.record(a=v[0])", "range")
    run(
        sweep | {"vary": {"x": {"from": 1, "to": 3, "step": 1}}},
        output="old.h5",
        backend="reference",
    )
    assert (
        "reused 0 of"
        in call("run", write(sweep), "-o", "o.h5", "--reuse=old.h5", "--backend=reference").stderr
    )


@pytest.mark.parametrize("arguments", ["V, epsilon=0.5", "epsilon"])
def test_epsilon_goes_to_the_argument_of_its_name(arguments):
    code = model_file("sim.record(seen=epsilon)", arguments=arguments)
    sweep = model_sweep(code, V=None, slots=None, epsilon=[0.1, 0.05, 0.21])
    assert run(sweep)["seen_final"][0, 0, :, 0].tolist() == [0.1, 0.05, 0.21]
    assert trace(sweep, "--V=20", "--slots=1")[0]["sim.record"] == {"seen": 0.05}


@pytest.mark.parametrize(
    ("draw", "start", "warns"),
    [
        ("sim.sample(link, size=3).max()", None, True),
        ("sim.sample(link) - sim.sample(link)", 1, True),
        ("sim.sample(link, size=3).max()", "random", False),
        ("sim.sample(link)", None, False),
    ],
)
def test_users_that_get_one_row_of_a_trace_are_warned_of(draw, start, warns):
    code = model_file(f"sim.record(a={draw})", arguments="V, link")
    message = check(model_sweep(code, {"link": {"trace": [1, 5, 2], "start": start}})).stderr
    assert ("m.py:7: every element" in message and "'start: random'" in message) == warns


def test_an_infinite_record_is_named():
    slot = """
    r = np.array([t % 2, 1 - t % 2]) * (V > 2) + (V < 2)
    sim.record(delay=1 / r[0], gap=np.log10(r[0] / r[1]), each=1 / r, fine=r)"""
    message = call(
        "run", write(model_sweep(model_file(slot))), "-o", "o.h5", "--backend=reference"
    ).stderr
    for name in ("delay", "gap", "each"):
        assert f"'{name}' was infinite in some slot of 4 of 6 instances" in message
    assert "'fine'" not in message


def test_a_keyword_that_sim_run_and_the_model_both_take_is_refused():
    def model(warmup=5):
        for t in sim.slots():
            sim.record(exploring=t < warmup)

    with pytest.raises(driftsweep.BadInputError, match=r"take 'warmup'.*functools\.partial"):
        sim.run(model, 1000, warmup=500)
    assert sim.run(functools.partial(model, warmup=500), 1000)["exploring"] == 0.5
    assert sim.run(functools.partial(model, warmup=600), 1000, warmup=500)["exploring"] == 0.2


def test_sim_run_takes_narrow_and_masked_arrays_as_a_sweep_does():
    def model(sizes):
        for _ in sim.slots():
            sim.record(x=(sizes + sizes).max())

    assert sim.run(model, 1, sizes=np.array([200], dtype=np.uint8))["x"] == 400
    with pytest.raises(driftsweep.BadInputError, match="mask"):
        sim.run(model, 1, sizes=np.ma.array([1, 2], mask=[0, 1]))
