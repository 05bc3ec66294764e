"""Writes seeded random models over numbers, arrays and fixed lists, or in a wider grammar."""

import random
import re
import textwrap
from functools import partial
from typing import NamedTuple

PARAMETERS = {"k": 2, "w": [0.5, -1.5, 2.0], "mode": "b"}
TOP = """import math
import numpy as np
from driftsweep import sim
N = 3
TABLE = np.array([[2, 0, 1], [1, 2, 0]])
LONG = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4]
LINKS = [(0, 1), (1, 2), (1, -3)]
def halve(values):
    values *= 0.5
    return 1
def turn(places):
    places[0], places[2] = places[2], places[0]
    return 1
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
    link = (1, 2)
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
    "int($truth);$seek",
    "two": "0;1;-1;t % 2|$int % 2;int($truth)",
    "int": "i;j;k;t;n;1;2;-3;7;len(A)|($int + $int);($int - $int);($int * $index);"
    "($int // $divisor);($int % $divisor);-$int;abs($int);min($int, $int);max($int, $int, 0);"
    "int($real);round($real);math.floor($real);math.ceil($real);B[$index];LONG[$int % 20];"
    "T[$two][$two, $index];($ints).sum();sum($ints);max($ints);($truths).sum();sum($truths);"
    "($int if $truth else $int);($int and $int);($int or $int);$index ** 2;2 ** ($int % 5);"
    "($truth + $int);($truth + $truth);($ints @ $ints);"
    "sum(q for q in range($int % 5) if q != $index);T.sum();$index;"
    "max((q * $index for q in B if q > $int), default=-1);np.argmax($matrix);len($list);"
    "pair($int)[$two];($cell)[$two];T[$corner];($big % 97);(1 * (np.float64(1) / $zero > 0));"
    "(1 * ($big < $big));halve(A);halve(M[$two]);turn(B)",
    "cell": "(0, 1);LINKS[0];link|($two, $index);LINKS[$index];($two,) + ($index,);"
    "[(q % 2, q) for q in range(N)][$index];($cell if $truth else $cell)",
    "corner": "(0, 1, 2)|($two,) + $cell;($two, $two, $index)",
    "big": "2**31;4000000007;-(2**45);2**53 - 1;10**15|($big + $int);($big - $big);"
    "($big * $index);($big // $divisor);($big // 1000003);($big % 1000000007 * 4000037);"
    "3 ** ($int % 36);int(1e14 * ($int % 9));max($big, $int);($big % 2**31 * 48271);"
    "($ints % 9 * 2**48).sum();round(float($big))",
    "zero": "0.0;-0.0;0;0 * -1|(0 * $int);(0.5 * ($int * 0));-$zero;($zero * $int);"
    "($zero + $zero);($zero - $zero);abs($zero);(0 // $divisor);($zero // $divisor);"
    "(float($int) % $divisor);($int % $divisor);(0 * $ints)[$index];(0.0 * $ints)[$index];"
    "np.ceil($int / 9);math.ceil($int / 9);int($int / 9);round($int / 9);np.round($int / 9);"
    "min($zero, $zero);max($zero, $zero);sum([$zero, $zero]);(0.0 * $ints).sum();"
    "(float($zero) if $truth else -0.0);np.floor(1.0 * $zero);math.sqrt(0.0 * $int);"
    "(0.0 * $int) ** 3",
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
    "min(a * b for a, b in zip($reals, $list));$int;($real or $real);math.pi;min(np.inf, $real);"
    "M[$cell];$own;$own;max((a for a in $reals if a > $real), default=drain(A))",
    "own": "0.5|own(ARGUMENTS)",
    "seek": "1|seek(ARGUMENTS)",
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
    "x = A[$int];M += M[$two];new = A.copy()\nnew[$index] = $real\nA = new;"
    "M[$cell] += $real;M[$cell] = $real;T[$corner] += 1;link = $cell;i, j = $cell;"
    "x = sum(M[c] for c in LINKS);A[$order] += halve(A);C[[0, 2]] -= drain(C, 0.5);"
    "A[$index] += halve(A);B[B % 3] += turn(B);x += $own;x = $zero;j = $big % 50;"
    "A = A + halve(A);M[$two] += halve(M);x, y = A[0], drain(A);"
    "spot = $seek\nA[spot] += $real"
)
LOOPS = (
    "for n in range(N):;for n in range($int % 4):;for n in range(2, $int % 3 - 1, -1):;"
    "for n in [2, 0]:;for n, value in enumerate($reals):\n    x += value;for n in $order:;"
    "for link in LINKS:\n    M[link] += 1;for n, link in enumerate(LINKS):;for i, n in LINKS:;"
    "turns@ = 0\nwhile turns@ < 3 and $truth:\n    turns@ += 1;"
    "turns@ = 0\nwhile True:\n    turns@ += 1\n    if turns@ > $index:\n        break"
)
DRAWS = """n = sim.integers(0, 3)
u = sim.uniform()
g = sim.normal(0, 1 + abs(y) % 2) + sim.exponential(2) * sim.bernoulli(0.5)
R = sim.uniform(0, abs(w) + 1)
P = sim.poisson([0.5, 2, 9]) - sim.choice([1, 0, 2, 1], size=N) + sim.poisson(abs(x) % 4)"""
BOUND_AND_SKIP = [
    "x, y, i, j = x % 64, y % -64, i % 50, j % -50",
    "if policy == 'a' and u < 0.2:",
    "    continue",
]

# A program's own helper takes every name, and so can hold any statement.
ARGUMENTS = (
    "V, policy, k, w, mode, t, n, u, g, R, P, x, y, i, j, flag, link, A, B, C, M, T, W, K, L, G"
)
RETURNS = (
    "if $truth:\n    return $real;if $truth:\n    return n;"
    "for n in range(N):\n    if $truth:\n        return n"
)
# The bodies of a second helper, which gives an index.
SEARCHES = (
    "for q in range(N):\n    if $truth:\n        return q\nreturn $two;"
    "while True:\n    for q in range(N):\n        if C[q] <= x:\n            return q\n"
    "    x = abs(x) + abs(C[0]) + 1"
)
OWN_NAMES = r"\b(own|seek|alias|row|old|new|late|value|spot|z|packet|node|view|held|table)\b"


class Grammar(NamedTuple):
    top: str = TOP
    setup: str = SETUP
    record: str = RECORD
    forms: dict[str, str] = FORMS
    simple: str = SIMPLE
    loops: str = LOOPS
    arguments: str = ARGUMENTS


PLAIN = Grammar()


class Program(NamedTuple):
    helper: str
    body: list[str]  # before the record
    tail: list[str]


class Writer:
    def __init__(self, seed, grammar):
        self.grammar = grammar
        self.random = random.Random(seed)
        self.in_helper = False
        self.calls_left = 0

    def expand(self, text, depth):
        while (at := text.find("$")) >= 0:
            name = max(
                (name for name in self.grammar.forms if text.startswith(name, at + 1)), key=len
            )
            leaves, nested = self.grammar.forms[name].split("|", 1)
            forms = nested if depth > 0 and self.random.random() < 0.7 else leaves
            if name in ("own", "seek"):
                forms = nested if self.calls_left > 0 else leaves
                self.calls_left -= 1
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
                head = self.random.choice(self.grammar.loops.split(";")).replace("@", str(depth))
                lines += [*self.expand(head, 1).split("\n"), *self.block(depth, True)]
            elif self.in_helper and self.random.random() < 0.4:
                lines += self.expand(self.random.choice(RETURNS.split(";")), 1).split("\n")
            elif in_loop and self.random.random() < 0.2:
                lines += [
                    self.expand("if $truth:", 1),
                    self.random.choice(["    break", "    continue"]),
                ]
            else:
                lines += self.expand(self.random.choice(self.grammar.simple.split(";")), 2).split(
                    "\n"
                )
        return lines

    def block(self, depth, in_loop):
        return [
            f"    {line}" for line in self.statements(self.random.randint(1, 3), depth - 1, in_loop)
        ]


def make_program(seed, grammar):
    writer = Writer(seed, grammar)
    writer.in_helper = True
    inside = writer.statements(writer.random.randint(0, 2), 2)
    inside.append(writer.expand("return $real", 1))
    search = writer.expand(writer.random.choice(SEARCHES.split(";")), 1)
    writer.in_helper, writer.calls_left = False, 3
    body = writer.statements(writer.random.randint(2, 5), 2)
    tail = writer.statements(1, 1)
    helpers = (
        f"def own(ARGUMENTS):\n{indented(inside)}\ndef seek(ARGUMENTS):\n{indented([search])}\n"
    )
    return Program(helpers, body, tail)


def indented(lines, depth=1):
    return textwrap.indent("\n".join(lines), "    " * depth)


def model_text(grammar, helpers, body, tail, arguments=""):
    slot = [DRAWS, *body, grammar.record, *BOUND_AND_SKIP, *tail]
    return (
        f"{grammar.top}{helpers}def model(V, policy, k, w, mode{arguments}):\n    {grammar.setup}\n"
        f"    for t in sim.slots():\n{indented(slot, 2)}\n"
    ).replace("ARGUMENTS", grammar.arguments)


def write_program(seed, grammar=PLAIN):
    program = make_program(seed, grammar)
    return model_text(grammar, program.helper, program.body, program.tail)


def write_several(seeds, grammar=PLAIN):
    """One model, and so one build, in which the argument `which` picks a program."""
    helpers, bodies, tails = "", [], []
    for seed in seeds:
        program = make_program(seed, grammar)
        own = partial(re.sub, OWN_NAMES, rf"\g<0>_{seed}")
        helpers += own(program.helper)
        bodies += [f"if which == {seed}:", indented(map(own, program.body))]
        tails += [f"if which == {seed}:", indented(map(own, program.tail))]
    return model_text(grammar, helpers, bodies, tails, ", which")
