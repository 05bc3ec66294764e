"""What is refused, with its place and what to write; and what stops an instance."""

import re
from pathlib import Path

import numpy as np
import pytest
from model_support import HEADER, in_cpython, model_file, model_sweep, run_everywhere
from support import call, refusal, write

SETUP = "Q = np.zeros(3); L = [0, 0]; n = np.zeros(3, dtype=int)"
# The caret points at what follows the "^".
PASTED = {
    "x = Q[^:, 0]": "2 indices are too many",
    "x = Q ^+ np.ones(4)": "shapes (3,) and (4,)",
    "x = Q ^@ np.ones((2, 3))": "have no product",
    "x = Q[^3]": "out of range for a size of 3",
    "x = Q[^V]": "int(x)",
    "x = ^max(Q, 0)": "np.maximum(a, b)",
    "x = ^round(np.where(t > 1, 0.5, 2))": "x if c else y",
    "x = L ^* 0.5": "np.array([...]) * x",
    "x = (Q > 0) ^- (Q > 1)": "1 * (...)",
    "x = t > V ^& t": "in brackets",
    "n ^+= 0.5": "dtype=float",
    "if Q ^> 0: pass": ".any() or .all()",
    "if t: sim.^record(b=1)": "on some paths only",
    "for i in range(2): sim.^record(b=1)": "inner loop",
    "^break": "runs every slot",
    "x = ^y; y = 1": "'y' has no value yet",
    "x = ^undefined": "not defined",
    "x = ^'a' + 1": None,
    "x = 1 ^\u2212 2": None,
    "x = ^(1": "never closed",
    "^for i in range(10**12): pass": "sim.slots()",
    "x ^= np.zeros((2000, 2000)); x[t] = 1; sim.record(b=x.sum())": "limit of 1048576",
    "x = ^model(V)": "no recursion",
    "x = np.where(t, 1, 2); x ^+= 1": "x if c else y",
}


@pytest.mark.parametrize(("marked", "advice"), PASTED.items(), ids=list(PASTED))
def test_a_mistake_gets_its_place_a_caret_and_advice(marked, advice):
    message = refusal(model_sweep(model_file(marked.replace("^", "") + "\nsim.record(a=1)", SETUP)))
    first, shown, caret = message.splitlines()
    before = marked[: marked.index("^")].split("\n")
    assert first.startswith(f"m.py:{6 + len(before)}:")
    assert shown == "    " + marked.replace("^", "").split("\n")[len(before) - 1]
    if advice:
        assert advice in first
        assert first.startswith(f"m.py:{6 + len(before)}:{9 + len(before[-1])}: ")
        assert caret == " " * (4 + len(before[-1])) + "^"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("def f(V):\n    for t in range(1000):\n        pass\n", "5:14: .*for t in sim.slots"),
        ("T = 9\nfor t in range(T):\n    pass\n", "5:10: a model is a function"),
        (
            "def f(V, load):\n    for t in sim.slots(): sim.record(a=1)\n",
            "4:10: the argument 'load' has no value",
        ),
        (
            "def f():\n    for t in sim.slots(): sim.record(a=1)\n",
            "sweep.yaml:3: the sweep gives 'V'",
        ),
        ("def f(V):\n    for t in sim.slots(): pass\n", "records nothing"),
        (
            "def f(V):\n    for t in sim.slots(): sim.record(seed=1)\n",
            "m.py:5: .*another use for the name 'seed'",
        ),
        (
            "def f(V):\n    for t in sim.slots(): sim.record(a=" + "-" * 500 + "1)\n",
            "nests past the limit",
        ),
        (
            "def f(V):\n    for t in sim.slots(): sim.record(a=" + "t+" * 500 + "1)\n",
            "nests past the limit",
        ),
        (
            "def g0(x): return x + 1\n"
            + "".join(f"def g{i + 1}(x): return g{i}(g{i}(x))\n" for i in range(40))
            + "def f(V):\n    for t in sim.slots(): sim.record(a=g40(t))\n",
            "past the limit of its size",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_a_file_of_the_wrong_form_is_refused(text, expected):
    Path("m.py").write_text(HEADER + text)
    assert re.search(expected, refusal(model_sweep("m.py")))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"parameters": {"x": 1, "y": 2}}, "no argument of that name"),
        ({"parameters": {"x": "fast"}}, 'never spells the word "fast"'),
        ({"parameters": {"x": [[1, 2], [3]]}}, "rows of one length"),
        ({"parameters": {"x": 1, "V": 2}}, "already gives the argument 'V'"),
        ({"parameters": {"x": {"rates": [1], "p": [1], "allowed": [1]}}}, "nothing would enforce"),
        ({"parameters": {"x": 1}, "policy": "greedy"}, 'never spells the word "greedy"'),
    ],
)
def test_arguments_must_match(changes, expected):
    assert expected in refusal(
        model_sweep(model_file("sim.record(a=1)", arguments="V, x"), **changes)
    )


FAULTS = {
    "x = Q[t if V > 2 else 0]": (3, "an index is out of range"),
    "W[(t * 9 if V > 2 else 0) - 2] = 1": (5, "an index is out of range"),
    "assert t < 5 or V < 2": (5, "an assert failed"),
    "x = sim.bernoulli(t / 4 * (V > 2))": (5, "a draw has a bad argument"),
    "x = np.sqrt(4.0 - t * (V > 2))": (5, "a NaN is recorded"),
    "x = 1 / (t - 5 if V > 2 else 1)": (5, "divided by zero"),
}


@pytest.mark.parametrize("line", FAULTS)
def test_a_fault_stops_its_own_instance_alone(line):
    slot, cause = FAULTS[line]
    code = model_file(
        f"{line}\nsim.record(a=x, b=t + W[0])", "Q = np.zeros(3); W = np.zeros(40); x = 0"
    )
    sweep = model_sweep(code, V=[1, 2.5, 1.5, 0], record={"series": 2})
    results = run_everywhere(sweep, backends=["reference", "native"])
    np.testing.assert_array_equal(results["fault_slot"][0, 0, :, 0], [np.nan, slot, np.nan, np.nan])
    np.testing.assert_array_equal(results["b"][0, 0, :, 0], [19.5, np.nan, 19.5, 19.5])
    assert results["fault_line"][0, 0, 1, 0] == (8 if "NaN" in cause else 7)
    assert np.isnan(results["b_series"][0, 0, 1]).all()
    warning = call("run", write(sweep), "-o", "o.h5", "--quiet", "--backend=reference").stderr
    assert "2 of 8 instances stopped" in warning
    assert cause in warning
    traced = call(*re.search("driftsweep (trace .*)", warning)[1].split())
    assert len(traced.stdout.splitlines()) == slot
    assert f"stops in slot {slot}" in traced.stderr
    with (
        pytest.raises((IndexError, AssertionError, ValueError, ZeroDivisionError)),
        np.errstate(all="ignore"),
    ):
        in_cpython(code, 40, V=2.5)


def test_an_endless_loop_stops_and_fails_the_run_only_if_every_instance_stops():
    code = model_file("x = V\nwhile t == 300 and x > 2:\n    x += 1\nsim.record(a=x)")
    results = run_everywhere(
        model_sweep(code, slots=400, seeds=1, V=[1, 2, 3]), backends=["native", "opencl"]
    )
    np.testing.assert_array_equal(results["fault_slot"].ravel(), [np.nan, np.nan, 300])
    failed = call(
        "run",
        write(model_sweep(code, slots=400, seeds=1, V=3)),
        "-o",
        "o.h5",
        "--backend=reference",
        status=1,
    )
    assert "every instance stopped" in failed.stderr
    assert Path("o.h5").exists()


def test_check_lists_each_of_many_refusals_once_and_other_commands_point_to_it():
    slot = "".join(f"x{i} = np.absent{i}(t)\n" for i in range(40)) + "sim.record(t=t)"
    sweep = model_sweep(model_file(slot))
    assert re.findall(r"has no np.absent(\d+)", refusal(sweep)) == list(map(str, range(40)))
    assert "more are refused, which `check` lists" in call("trace", write(sweep), status=2).stderr
