"""No advice changes what a model means. Each piece is taken from its message, and tried."""

import re

import numpy as np
import pytest
from model_support import in_cpython, model_file, model_sweep
from support import ROOT, refusal, run

HELPERS = "def f(z):\n    return (z - 1.2) ** 2\n"
SETUP = "N, M, n, i, j = 3, 2, 2, 1, 2"
# Arrays have a second name, so that advice that rebinds one is caught.
VALUES = """
a = sim.integers(-3, 4, N) * 1.5; also_a = a
b = sim.uniform(size=N); A = sim.uniform(size=(M, N))
k = t % 6; x = a[1]; y = b[0]; c = x > 0; mask = b >= b[1]
"""
# What is refused stands between the marks, and the advice takes its place.
REWRITES = [
    "r = [«np.where(c, x, y)», y]; r[0] += 1",
    "r = «np.where(c, x, y)»; r += 1",
    "a = [[x, y], [y, x]]; j = 0; r = «np.array(a)[i, j]»#a[i, j]",
    "x = float(k % 3); r = «a[k % 3]»#a[x]",
]


def pieces(message):
    return re.findall(r"write (.*?)(?:; | \(--allow-python|$)", message.splitlines()[0])


def slot_model(statements):
    return model_file(f"{VALUES}{statements}\nsim.record(r=r, a=also_a)", SETUP, helpers=HELPERS)


def offered(marked):
    """After a '#' is how to bring the advice on, if the original would not."""
    before, original, after = re.split("[«»]", marked.split("#")[0])
    refused = before + [*marked.split("#"), original][1] + after
    return before, original, after, pieces(refusal(model_sweep(slot_model(refused))))


def agree(first, second):
    return all(
        np.shape(first[name]) == np.shape(second[name]) and np.allclose(first[name], second[name])
        for name in first
    )


@pytest.mark.parametrize("marked", REWRITES)
def test_a_rewrite_means_the_same_in_cpython_and_runs(marked):
    before, original, after, advice = offered(marked)
    expected = in_cpython(slot_model(before + original + after), 30, V=1)
    piece = "a[int(x)]" if advice[0] == "int(x)" else advice[0]
    code = slot_model(before + piece + after)
    assert agree(expected, in_cpython(code, 30, V=1))
    ours = run(model_sweep(code, slots=30, V=1, seeds=1), backend="reference")
    assert agree(expected, {name: ours[name][0, 0, 0, 0] for name in expected})


@pytest.mark.parametrize(
    "line",
    [
        "r = np.kron(a, b)",
        "r = np.float32(x)",
    ],
)
def test_where_there_is_no_good_advice_there_is_none(line):
    assert not pieces(refusal(model_sweep(slot_model(line))))


# These are about the frame of a model, or mend what is an error in Python too.
NOT_REWRITES = [
    "for t in sim.slots()",
    "that loop as",
    "sim.record(",
    'np.abs"',
    "%s1 * (",
    "sim.integers(0, N)",
]


def test_no_advice_in_the_source_is_left_untried():
    tried = [piece for marked in REWRITES for piece in offered(marked)[-1]]
    untried = []
    for path in (ROOT / "host").rglob("*.c"):
        if path.parent.name in ("syntax", "lower", "library"):
            text = re.sub(r'"\s+"', "", path.read_text()).replace('\\"', "'")
            for piece in re.findall(
                r'["; ]write ((?:(?!; )[^"\n])*"?)', re.sub(r"(?s)/\*.*?\*/", "", text)
            ):
                written = piece.rstrip('"').replace("'", '"').replace("%s", "max")
                if written not in tried and not piece.startswith(tuple(NOT_REWRITES)):
                    untried.append(f"{path.name}: {piece}")
    assert not untried
