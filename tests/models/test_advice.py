"""No advice changes what a model means. Each piece is taken from its message, and tried."""

import random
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
    "r = «np.empty(N)»; r[0] = x; r = r[0] + len(r)",
    "r = «np.empty_like(a)»; r[0] = x; r = r[0] + len(r)",
    "r = «np.asarray(a)»",
    "r = «np.stack([a, b])»",
    "r = «np.sort(a)»",
    "r = «sorted(a)» * 2",
    "r = «np.amax(a)»",
    "r = «np.amin(a)»",
    "r = «np.absolute(a)»",
    "r = «np.eye(N)»",
    "r = «np.count_nonzero(a)»",
    "r = «A.T»",
    "r = A[«np.unravel_index(k, (M, N))»]",
    "u, v = «divmod(k, N)»; r = 10 * u + v",
    "r = 1 + «np.isnan(x)»",
    "r = «np.var(a)»",
    "r = «a.std()»",
    "r = 2 * «np.sign(a)»",
    "r = «pow(x, k)»",
    "r = sum(«map(f, a)»)",
    "a = [0.0, x, x]; r = «a.index(x)»",
    "«a.fill(x)»\nr = 0",
    "r = «min(range(N), key=f)»",
    "r = «max(range(N), key=lambda i: f(i))»",
    "r = 0\nfor z in «reversed(a)»: r = 2 * r + z",
    "r = [«np.where(c, x, y)», y]; r[0] += 1",
    "r = [y, y]; r[0] = «np.where(c, x, y)»",
    "r = «np.where(c, x, y)»; r += 1",
    "r = «a[mask].sum()»",
    "r = «np.where(mask)[0][0]»",
    "r = 1 + («k << n»)",
    "r = 7 * («k >> n»)",
    "c = t > 99\n«if c: raise ValueError»\nr = 0",
    "r = «A[i, :]»; r[0] = 9; r = A",
    "r = «A[:, j]»",
    "«a[:] = b»\nr = 0",
    "a = [[x, y], [y, x]]; j = 0; r = «np.array(a)[i, j]»#a[i, j]",
    "r = «a[:, None]»#a[None]",
    "x = float(k % 3); r = «a[k % 3]»#a[x]",
]
# These give other numbers, so their means and second moments are compared.
DRAWS = [
    "np.random.rand(size)",
    "np.random.uniform(low, high, size)",
    "np.random.randint(low, high, size)",
    "randint(low, high)",
    "np.random.poisson(mean, size)",
    "np.random.exponential(mean, size)",
    "expovariate(rate)",
    "np.random.randn(size)",
    "np.random.normal(mean, deviation, size)",
    "np.random.binomial(N, p)",
    "np.random.choice(a, p=weights)",
    "np.random.rayleigh(scale, size)",
    "np.random.lognormal(mean, deviation, size)",
    "np.random.geometric(p)",
    "np.random.permutation(N)",
]
LAWS = """
size, low, high, mean, rate, deviation, N, p, scale = 2, 1, 4, 1.5, 4, 0.5, 3, 0.3, 2
a, weights = [2, 5], [0.2, 0.8]
"""


def pieces(message):
    return re.findall(r"write (.*?)(?:; |$)", message.splitlines()[0])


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
    slices = ["A[i, :]", "A[:, j]", "a[:] = b"]
    piece = advice[slices.index(original)] if original in slices else advice[0]
    piece = "a[int(x)]" if piece == "int(x)" else piece
    code = slot_model(before + piece + after)
    assert agree(expected, in_cpython(code, 30, V=1))
    ours = run(model_sweep(code, slots=30, V=1, seeds=1), backend="reference")
    assert agree(expected, {name: ours[name][0, 0, 0, 0] for name in expected})


def draw_model(draw):
    imported = re.match(r"\w+(?=\()", draw)
    helpers = f"from random import {imported[0]}\n" if imported else ""
    return model_file(f"r = {draw}\nsim.record(r=r, square=r * r)", LAWS, helpers=helpers)


@pytest.mark.parametrize("draw", DRAWS)
def test_a_draw_is_replaced_by_one_of_the_same_law(draw):
    np.random.seed(1)  # noqa: NPY002
    random.seed(1)
    (piece,) = pieces(refusal(model_sweep(draw_model(draw))))
    expected = in_cpython(draw_model(draw), 20000, V=1)
    ours = run(model_sweep(draw_model(piece), slots=20000, V=1, seeds=1), backend="reference")
    for name in ("r", "square"):
        np.testing.assert_allclose(
            ours[name][0, 0, 0, 0], expected[name], rtol=0.08, atol=0.03 * (name == "r")
        )


def test_a_constant_that_is_built_in_steps_keeps_its_steps():
    steps = ["SHARE = np.array([1.0, 3.0])", "SHARE /= SHARE.sum()"]
    slot = "sim.record(r=sim.poisson(SHARE).sum())"
    code = model_file(slot, helpers="\n".join([*steps, ""]))
    expected = in_cpython(code, 40, V=1)["r"]
    message = refusal(model_sweep(code))
    assert "__main__" not in message
    built = "\n    ".join(["def build():", *steps, "return SHARE"])
    code = model_file(slot, helpers=f"{built}\n{pieces(message)[0].replace('NAME', 'SHARE')}\n")
    assert run(model_sweep(code), backend="reference")["r"][0, 0, 0, 0] == expected


@pytest.mark.parametrize(("slot", "moves"), [("q = deque()", False), ("q = 0", True)])
def test_only_an_import_that_the_model_does_not_use_is_to_move(slot, moves):
    code = model_file(f"{slot}\nsim.record(r=1)", helpers="from collections import deque\n")
    assert ("__main__" in refusal(model_sweep(code))) == moves


@pytest.mark.parametrize(
    "line",
    [
        "r = np.nanmax(a)",
        "r = np.median(a)",
        "r = np.diag(a)",
        "r = np.linalg.norm(a)",
        "r = np.concatenate([a, b])",
        "a.sort()",
        "np.random.shuffle(a)",
        "del a[0]",
        "r = [z for z in a if z > 0]",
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
    "NAME = build()",
    'np.abs"',
    "%s1 * (",
    "sim.integers(0, N)",
]


def test_no_advice_in_the_source_is_left_untried():
    tried = [piece for marked in REWRITES for piece in offered(marked)[-1]]
    tried += [pieces(refusal(model_sweep(draw_model(draw))))[0] for draw in DRAWS]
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
