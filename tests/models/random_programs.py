"""Seeded random models over the whole subset, and their comparison with CPython.

usage: python random_programs.py FIRST_SEED COUNT
"""

import collections
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from driftsweep import sim

sys.path.insert(0, str(Path(__file__).parents[1]))
from support import PROGRAM

SLOTS, V, SEED = 6, 2.5, 3
PARAMETERS = {"k": 2, "w": [0.5, -1.5, 2.0], "mode": "b"}
TOP = """import math
import numpy as np
from driftsweep import sim
N = 3
TABLE = np.array([[2, 0, 1], [1, 2, 0]])
LONG = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4]
def pair(a, b=2):
    if a > b:
        return b, a
    return a, b
def first_above(values, level):
    for place, value in enumerate(values):
        if value > level:
            return place
    return -1
def drain(queue, amount=1, place=0):
    taken = min(queue[place], amount)
    queue[place] -= taken
    return taken
def is_known(word):
    return word in ("a", "b", "c")
def scaled(values, factor):
    if factor > 1:
        values = values * 0.5
    return values
"""
SETUP = """x, y = 0.5, 1
    i, j = 0, k
    flag = False
    A = np.array([1.5, -2, 0.25])
    C = sim.uniform(-1, 1, size=N)
    B = np.arange(N)
    M = np.full((2, N), 0.5)
    T = np.ones((2, 2, N), dtype=int)
    W = np.zeros(20)
    K = np.zeros(N, dtype=bool)
    L = [0] * N
    G = [[0.5] * N for _ in range(2)]"""
RECORD = "sim.record(x=x, y=y, i=i, j=j, flag=flag, A=A, B=B, C=C, M=M, T=T, W=W, K=K, L=L, G=G)"

# Each $name is replaced by one of that name's forms. Those after "|" nest.
FORMS = {
    "index": "0;1;2;-1;-3;t % 3;n|$int % 3;$int % -3;np.argmax($reals);($ints).argmin();"
    "(0 if $truth else 2);first_above($reals, $real);TABLE[$two, $index];min(abs($int), 2);"
    "int($truth)",
    "two": "0;1;-1;t % 2|$int % 2;int($truth)",
    "int": "i;j;k;t;n;1;2;-3;7;len(A)|($int + $int);($int - $int);($int * $index);"
    "($int // $divisor);($int % $divisor);-$int;abs($int);min($int, $int);max($int, $int, 0);"
    "int($real);round($real);math.floor($real);math.ceil($real);B[$index];LONG[$int % 20];"
    "T[$two][$two, $index];($ints).sum();sum($ints);max($ints);($truths).sum();sum($truths);"
    "($int if $truth else $int);($int and $int);($int or $int);$index ** 2;2 ** ($int % 5);"
    "($truth + $int);($truth + $truth);($ints @ $ints);"
    "sum(q for q in range($int % 5) if q != $index);T.sum();$index;"
    "max((q * $index for q in B if q > $int), default=-1);np.argmax($matrix);len($list);"
    "pair($int)[$two]",
    "divisor": "2;3;-2;-5|(abs($int) + 1)",
    "real": "x;y;V;u;g;0.5;-1.25;2;3.0|($real + $real);($real - $real);($real * $real);"
    "($real / $divisor);($real // $divisor);($real % $divisor);($real % 0.75);-$real;"
    "abs($real);min($real, $real);max($real, $int);float($int);A[$index];C[$index];w[$index];"
    "M[$two, $index];M[$two][$index];L[$index];G[$two][$index];W[$int % 20];($reals).sum();"
    "np.mean($reals);np.min($matrix);($reals).max();sum($list);min($list);"
    "np.dot($reals, $reals);($real if $truth else $int);math.sqrt(abs($real));np.cbrt($real);"
    "math.exp(min($real, 2));np.log(1.5 + abs($real));math.log1p(abs($real));"
    "math.log2(abs($real) + 1);np.log10(abs($real) + 0.3);$real ** 2;(abs($real) + 0.1) ** 1.3;"
    "np.clip($real, -1, 2);np.floor($real);np.where($truth, $real, $int);np.maximum($real, 0);"
    "drain(A, place=$index);drain(M[$two], $real);pair($real, b=$real)[1];"
    "min(a * b for a, b in zip($reals, $list));$int;($real or $real);math.pi;min(np.inf, $real)",
    "truth": "flag;True;t > 2;u < 0.5;mode == 'a';policy != 'b';"
    "mode in ('b', 'c')|($real < $real);($int == $int);($int >= $real);($int != 0);"
    "($int < $int <= $int);(not $int);($truth and $truth);($truth or $truth);($truths).any();"
    "np.all($truths);any($truths);K[$index];($int < 3 and B[$int % 3] > 0);"
    "all(q > $int for q in $ints);($truth & $truth);($int in $ints);($int not in [1, 2]);"
    "bool($int)",
    "reals": "A;C;w;R;M[0]|($reals + $reals);($reals - $real);($real * $reals);"
    "($reals / $divisor);($ints / 2);($reals // 2);-$reals;abs($reals);M[$two];"
    "np.minimum($reals, $real);np.maximum($ints, $reals);np.clip($reals, $real, 3);"
    "np.where($truths, $reals, $real);np.ceil($reals);np.sqrt(abs($reals));"
    "np.exp(-abs($reals));($matrix).sum(axis=0);np.max($matrix, axis=-2);"
    "np.array([$real, $real, 0.5]);np.array([a * $real for a in $reals]);($reals).copy();"
    "np.full(N, 1.0 * $real);np.ones(N);($reals * $truths);A[$order];"
    "(np.array([$real, 1.0]) @ $matrix);($reals if $truth else $reals);scaled($reals, $real);"
    "np.cumsum($reals);($reals + $list);$reals ** 2",
    "ints": "B;P;TABLE[1];np.arange(3)|($ints + $int);($ints * $index);($ints // $divisor);"
    "($ints % $divisor);($ints - $truths);$order;np.array([$int, $int, 1]);"
    "np.where($truths, $ints, 0);($reals).astype(int);T[$two, $two];np.argmax($matrix, axis=0);"
    "np.minimum($ints, 2);T.sum(axis=1)[$two];np.array([q + $int for q in range(N)]);"
    "np.copy($ints)",
    "order": "TABLE[0]|np.argsort($ints, kind='stable');($reals).argsort(kind='stable');"
    "($ints % 3);($ints % 3 - 3)",
    "truths": "K;(A > 0)|($reals < $real);($ints == $ints);($truths & $truths);"
    "($truths | $truth);~$truths;($truths + $truths);($truths * $truths);"
    "($matrix > $real).any(axis=0)",
    "matrix": "M;TABLE;np.array(G)|($matrix + $reals);($matrix * $real);"
    "np.array([$reals, $reals]);np.maximum($matrix, $ints);($reals * np.array([[$real], [1]]));"
    "T.mean(axis=0);np.array([[a + b for a in $ints] for b in range(2)])",
    "list": "L;G[0];[1, 2.5, 0]|[$real, $int, $real];[a - $int for a in $reals];"
    "([$real] + [1, 2]);([$int] * 3);list($ints);L.copy()",
}
SIMPLE = (
    "x = $real;y = $real;y += $real;x *= 0.5;x, y = y, x;x, y = pair($real, $real);i = $int;"
    "j = $int;i, j = j, $int;j -= $int;i //= 2;i %= 5;flag = $truth;A = $reals;"
    "C = $reals * 1.0;A += $reals;C -= $real;A *= 0.5;A[$index] = $real;C[$index] += $real;"
    "B[$index] = $real;B[$index] += $real;B += $ints;B = $ints;M[$two] = $reals;"
    "M[$two, $index] -= $real;M[$two] += $ints;M = $matrix * 0.5;M[0], M[1] = M[1], M[0];"
    "A[0], A[$index] = A[$index], A[0];T[$two, $two] = $reals;T[$two][$two][$index] += 1;"
    "W[$int % 20] += $real;K[$index] = $real;K = $truths;K |= $truths;L[$index] = $real;"
    "L[$index] += $int;L = $list;G[$two][$index] = $real;A, C = C, A;"
    "alias = A\nalias[$index] += 1;row = M[$two]\nrow += $real;old = A\nA = A + 1\nC = old - A;"
    "A[$order] = $reals;B[$order] += 1;drain(C, $real, $index);x = y = $real;x, y, z = $reals;"
    "pass;assert $truth or t < 4;if $truth:\n    late = $real\nif t > 3:\n    x = late;"
    "x = A[$int];M += M[$two];new = A.copy()\nnew[$index] = $real\nA = new"
)
LOOPS = (
    "for n in range(N):;for n in range($int % 4):;for n in range(2, $int % 3 - 1, -1):;"
    "for n in [2, 0]:;for n, value in enumerate($reals):\n    x += value;for n in $order:;"
    "turns@ = 0\nwhile turns@ < 3 and $truth:\n    turns@ += 1;"
    "turns@ = 0\nwhile True:\n    turns@ += 1\n    if turns@ > $index:\n        break"
)
DRAWS = """n = sim.integers(0, 3)
u = sim.uniform()
g = sim.normal(0, 1 + abs(y) % 2) + sim.exponential(2) * sim.bernoulli(0.5)
R = sim.uniform(0, abs(w) + 1)
P = sim.poisson([0.5, 2, 9]) - sim.choice([1, 0, 2, 1], size=N) + sim.poisson(abs(x) % 4)"""
BOUND = "x, y, i, j = x % 64, y % -64, i % 50, j % -50"


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def expand(self, text, depth):
        while (at := text.find("$")) >= 0:
            name = max((name for name in FORMS if text.startswith(name, at + 1)), key=len)
            leaves, nested = FORMS[name].split("|", 1)
            forms = nested if depth > 0 and self.random.random() < 0.7 else leaves
            inner = self.expand(self.random.choice(forms.split(";")), depth - 1)
            text = f"{text[:at]}({inner}){text[at + 1 + len(name) :]}"
        return text

    def statements(self, count, depth, in_loop=False):
        lines = []
        for _ in range(count):
            luck = self.random.random() if depth else 1
            if luck < 0.15:
                heads = ["if $truth:", "elif $truth:", "else:"]
                for head in self.random.choice([heads[:1], heads[::2], heads]):
                    lines += [self.expand(head, 2), *self.block(depth, in_loop)]
            elif luck < 0.27:
                head = self.random.choice(LOOPS.split(";")).replace("@", str(depth))
                lines += [*self.expand(head, 1).split("\n"), *self.block(depth, True)]
            elif in_loop and self.random.random() < 0.2:
                lines += [
                    self.expand("if $truth:", 1),
                    self.random.choice(["    break", "    continue"]),
                ]
            else:
                lines += self.expand(self.random.choice(SIMPLE.split(";")), 2).split("\n")
        return lines

    def block(self, depth, in_loop):
        return [
            f"    {line}" for line in self.statements(self.random.randint(1, 3), depth - 1, in_loop)
        ]


def write_program(seed):
    writer = Writer(seed)
    body = [*DRAWS.split("\n"), *writer.statements(writer.random.randint(2, 5), 2), RECORD, BOUND]
    body += ["if policy == 'a' and u < 0.2:", "    continue", *writer.statements(1, 1)]
    slot = "".join(f"        {line}\n" for line in body)
    return f"{TOP}def model(V, policy, k, w, mode):\n    {SETUP}\n    for t in sim.slots():\n{slot}"


def in_cpython(text, errors):
    """Each slot's records, and the exception that ended the run if there was one."""
    names, rows = {}, []
    exec(compile(text, "m.py", "exec"), names)
    real_record = sim.record

    def keep(**values):
        real_record(**values)
        rows.append({name: np.array(value, dtype=float) for name, value in values.items()})

    sim.record = keep
    try:
        with np.errstate(all=errors, under="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sim.run(names["model"], SLOTS, seed=SEED, V=V, policy="a", **PARAMETERS)
    except Exception as error:
        return rows, error
    finally:
        sim.record = real_record
    return rows, None


def hinges_on_a_last_bit(text, slot, name, expected):
    """Whether CPython's own record changes when exp, log and cbrt are off by one ulp."""
    nudged = re.sub(r"\b(?:np|math)\.(?:exp|log\w*|cbrt)\b", r"nudge(\g<0>)", text)
    for side in ("np.inf", "-np.inf"):
        nudge = f"nudge = lambda function: lambda x: np.nextafter(function(x), {side})\n"
        rows, _ = in_cpython(nudge + nudged, "ignore")
        if slot < len(rows) and not np.allclose(rows[slot][name], expected, 1e-7, 1e-7, True):
            return True
    return False


def sweep_of(codes, **changes):
    models = {str(code): {"code": str(code), "parameters": PARAMETERS} for code in codes}
    return {"slots": SLOTS, "V": V, "policy": "a", "seeds": [SEED], "models": models} | changes


def compare(text):
    """Says how the program fared, and raises if driftsweep and CPython differ."""
    Path("m.py").write_text(text)
    Path("m.yaml").write_text(json.dumps(sweep_of(["m.py"])))
    done = subprocess.run([PROGRAM, "trace", "m.yaml"], capture_output=True, text=True, timeout=60)
    if done.returncode == 2:
        assert done.stderr.rstrip().endswith("^"), done.stderr
        return "refused"
    assert done.returncode == 0, done.stderr
    ours = [json.loads(line)["sim.record"] for line in done.stdout.splitlines()]
    theirs, error = in_cpython(text, "ignore")
    for slot, (found, expected) in enumerate(zip(ours, theirs, strict=False)):
        if (
            max(np.abs(value[np.isfinite(value)]).max(initial=0) for value in expected.values())
            > 1e7
        ):
            return "grew past exact products"
        for name in expected:
            try:
                np.testing.assert_allclose(found[name], expected[name], 1e-7, 1e-7, err_msg=name)
            except AssertionError:
                if hinges_on_a_last_bit(text, slot, name, expected[name]):
                    return "hinged on a last bit"
                raise
    if len(ours) == SLOTS:
        assert error is None, repr(error)
        return "matched"
    # Where NumPy only warns, as of x % 0, an instance stops.
    error = error or in_cpython(text, "raise")[1]
    assert error is not None, done.stderr
    return "stopped in both"


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    outcomes = collections.Counter()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for seed in range(first, first + count):
            try:
                outcomes[compare(write_program(seed))] += 1
            except AssertionError as difference:
                outcomes["DIFFERED"] += 1
                print(f"seed {seed}: {' '.join(str(difference).split())[:300]}", flush=True)
    print(dict(outcomes))
    sys.exit(bool(outcomes["DIFFERED"]))
