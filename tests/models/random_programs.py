"""Compares random models with CPython, and their kernels with the reference.

usage: python random_programs.py plain|wide FIRST_SEED COUNT [BACKEND]
"""

import ast
import collections
import itertools
import json
import linecache
import os
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections import deque
from pathlib import Path

import numpy as np
from driftsweep import sim

sys.path.insert(0, str(Path(__file__).parents[1]))
from random_grammar import PARAMETERS, PLAIN, write_program, write_several
from support import PROGRAM, assert_same_bits, run, write
from wide_grammar import WIDE

SLOTS, V, SEED = 6, 2.5, 3
NUDGED_RUNS = 300
PROGRAMS_TO_A_BUILD = 16
# A limit of the subset that only the run can see.
SHARED = "after it was put in another"
# What NumPy or the C library may round in another way than we do.
INEXACT = r"(np|math)\.(exp|log\w*|cbrt|dot|var|random\.(gamma|normal))|random\.gauss"


class Watched(ast.NodeTransformer):
    """Passes each call, operator and name, and the quotient within each `%`, through `watch`."""

    def visit(self, node):
        is_inexact = isinstance(getattr(node, "op", None), ast.Pow | ast.MatMult) or (
            isinstance(node, ast.Call) and bool(re.fullmatch(INEXACT, ast.unparse(node.func)))
        )
        self.generic_visit(node)
        is_read = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
        if not is_read and not isinstance(node, ast.Call | ast.BinOp):
            return node
        if isinstance(getattr(node, "op", None), ast.Mod | ast.FloorDiv):
            operands = [node.left, node.right, ast.Constant(isinstance(node.op, ast.Mod))]
            node = ast.Call(ast.Name("divide", ast.Load()), operands, [])
        watched = ast.Call(ast.Name("watch", ast.Load()), [node, ast.Constant(is_inexact)], [])
        return ast.copy_location(watched, node)


def in_cpython(text, watch=None):
    """Each slot's records, and the exception that ended the run if there was one."""

    def divide(a, b, gives_remainder):
        watch(
            np.clip(np.nan_to_num(np.float64(1) * a / b), -(2**60), 2**60).astype(int)
            * (np.asarray(b) != 0),
            False,
        )
        return a % b if gives_remainder else a // b

    names, rows = {"watch": watch, "divide": divide, "print": lambda *_: None}, []
    tree = ast.fix_missing_locations(Watched().visit(ast.parse(text))) if watch else text
    real_record = sim.record
    # Draws are named by their places in the text.
    linecache.cache["m.py"] = (0, None, text.splitlines(keepends=True), "m.py")

    def keep(**values):
        real_record(**values)
        if not rows or values.keys() & rows[-1].keys():
            rows.append({})
        rows[-1] |= {name: np.array(value, dtype=float) for name, value in values.items()}

    sim.record = keep
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            exec(compile(tree, "m.py", "exec"), names)
            sim.run(names["model"], SLOTS, seed=SEED, V=V, policy="a", **PARAMETERS)
    except Exception as error:
        return rows, error
    finally:
        sim.record = real_record
        linecache.cache.pop("m.py", None)
    return rows, None


def nudger(number):
    """Moves each inexact result by up to two places, and equal ones alike."""

    def nudge(x):
        if not np.isfinite(x) or x * 2**20 % 1 == 0:
            return x
        return x + random.Random(f"{number} {x.hex()}").randint(-2, 2) * np.spacing(x)

    def watch(value, is_inexact):
        if is_inexact and isinstance(value, float):
            return type(value)(nudge(value))
        if is_inexact and isinstance(value, np.ndarray) and value.dtype == float:
            return np.vectorize(nudge)(value)
        return value

    return watch


def passes_2_53(text):
    largest = [0]

    def watch(value, _):
        if isinstance(value, int):
            largest.append(abs(value))
        elif isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "i":
            largest.append(np.abs(value.astype(float)).max(initial=0))
        return value

    in_cpython(text, watch)
    return max(largest) >= 2**53


def passes_max_length(text):
    longest = [0]

    def watch(value, _):
        longest.append(len(value) if isinstance(value, list | deque) else 0)
        return value

    in_cpython(text, watch)
    return max(longest) > 1024


def difference(ours, stop, theirs, error):
    for slot, (found, expected) in enumerate(zip(ours, theirs, strict=False)):
        for name, value in expected.items():
            is_equal = np.array_equal(found[name], value)
            if not is_equal and not np.allclose(found[name], value, 1e-9, 1e-9, equal_nan=True):
                return f"slot {slot}, {name}: {found[name]} for {value.tolist()}"
    if stop and error is None:
        return f"only we stop: {stop}"
    # A stop after the record leaves that slot out of the trace.
    if error is not None and (not stop or len(theirs) - len(ours) not in (0, 1)):
        return f"CPython stops after {len(theirs)} records, and we after {len(ours)}: {error!r}"
    return None


def sweep_of(code, **changes):
    parameters = PARAMETERS | ({"which": "$which"} if "vary" in changes else {})
    models = {"m": {"code": code, "parameters": parameters}}
    return {"slots": SLOTS, "V": V, "policy": "a", "seeds": [SEED], "models": models} | changes


def command(name, text, **changes):
    Path("m.py").write_text(text)
    words = [PROGRAM, name, write(sweep_of("m.py", **changes))]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 or re.search(r"\n +\^", done.stderr), done.stderr
    return done


def compare(text):
    """Says how the program fared, and raises if driftsweep and CPython differ."""
    done = command("trace", text)
    if done.returncode:
        return "refused"
    ours = [json.loads(line)["sim.record"] for line in done.stdout.splitlines()]
    stop = done.stderr if len(ours) < SLOTS else ""
    if "passed 2^53" in stop and passes_2_53(text):
        found = difference(ours, "", in_cpython(text)[0], None)
        if not found:
            return "passed 2^53"
    if (
        "max_length" in stop
        and passes_max_length(text)
        and not difference(ours, "", in_cpython(text)[0], None)
    ):
        return "passed max_length"
    if SHARED in stop and not difference(ours, "", in_cpython(text)[0], None):
        return "stopped at a shared object"
    found = difference(ours, stop, *in_cpython(text))
    if not found:
        return "stopped in both" if stop else "matched"
    for number in range(NUDGED_RUNS):
        if not difference(ours, stop, *in_cpython(text, nudger(number))):
            return "matched a nudged run"
    raise AssertionError(found)


def groups_of(seeds, grammar, enough):
    """Those that can share a model. One that is refused even alone is left out."""

    def fits(group):
        return not command(
            "check", write_several(group, grammar), vary={"which": group[0]}
        ).returncode

    alone = list(itertools.islice((seed for seed in seeds if fits([seed])), enough))
    groups = []
    while len(alone) >= PROGRAMS_TO_A_BUILD and fits(alone[:PROGRAMS_TO_A_BUILD]):
        groups.append(alone[:PROGRAMS_TO_A_BUILD])
        del alone[:PROGRAMS_TO_A_BUILD]
    for seed in alone:
        rooms = (group for group in groups if len(group) < PROGRAMS_TO_A_BUILD)
        room = next((group for group in rooms if fits([*group, seed])), None)
        if room:
            room.append(seed)
        else:
            groups.append([seed])
    return groups


def compare_kernels(programs, backend, *flags, grammar=PLAIN, enough=None, **lanes):
    """Gives how many of the programs ran, and raises unless they did as the reference does."""
    groups = groups_of(programs, grammar, enough)
    for group in groups:
        Path("m.py").write_text(write_several(group, grammar))
        # No program is number -1, so some instances always finish.
        sweep = sweep_of("m.py", slots=12, vary={"which": [*group, -1]}, **lanes)
        assert_same_bits(run(sweep, *flags, backend=backend), run(sweep, backend="reference"))
    return sum(map(len, groups))


def main(width, first, count, backend=None):
    grammar = {"plain": PLAIN, "wide": WIDE}[width]
    outcomes = collections.Counter()
    step = 200 if backend else 1
    lanes = [{"V": [0.5, 1, 2, 2.5, 3, 4, 7, 11]}, {"seeds": 5, "policy": ["a", "b"]}]
    for seed in range(int(first), int(first) + int(count), step):
        try:
            if backend:
                seeds = range(seed, min(seed + step, int(first) + int(count)))
                outcomes["same bits"] += compare_kernels(
                    seeds, backend, grammar=grammar, **lanes[seed // step % 2]
                )
            else:
                outcomes[compare(write_program(seed, grammar))] += 1
        except AssertionError as found:
            outcomes["DIFFERED"] += 1
            print(f"seed {seed}: {' '.join(str(found).split())[:300]}", flush=True)
    print(dict(outcomes))
    return bool(outcomes["DIFFERED"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["DRIFTSWEEP_VERIFY"] = "1"
        sys.exit(main(*sys.argv[1:]))
