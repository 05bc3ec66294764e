"""Each function of the compiler's library, against the real one, on seeded random arguments."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest
from library_page import PAGE, page, public_names
from model_support import model_file, model_sweep
from support import run

HERE = Path(__file__).parent
HELPERS = """
import bisect, collections, copy, dataclasses, functools, heapq, itertools, operator
import statistics, sys, typing
from scipy import optimize, special

Pair = collections.namedtuple("Pair", "first second")

class Typed(typing.NamedTuple):
    size: float
    weight: float = 2.0

@dataclasses.dataclass(order=True)
class Packet:
    size: float
    tries: int = dataclasses.field(default=3)

class Point(object):
    def __init__(self, x, y):
        self.x, self.y = x, y
    @property
    def length(self):
        return math.hypot(self.x, self.y)
    @classmethod
    def origin(cls):
        return cls(0, 0)
    @staticmethod
    def twice(x):
        return 2 * x

class Shifted(Point):
    def __init__(self, x, y):
        super().__init__(x + 1, y)

def changed(own, change):
    change(own)
    return own

def counted(keys):
    counts = collections.defaultdict(int)
    for key in keys:
        counts[key] += 1
    return counts

def weighed(values):
    rows = np.array(values, dtype=float)
    if rows.ndim == 2:
        rows = rows @ np.log(2 + np.arange(rows.shape[1]))
    return [len(values), np.sum(rows * np.sqrt(2 + np.arange(len(rows))))]
"""
DRAWN = {
    "x": "sim.uniform(-3, 3)",
    "y": "sim.uniform(-3, 3)",
    "p": "sim.uniform()",
    "i": "sim.integers(0, 9)",
    "j": "sim.integers(0, 4)",
    "a": "sim.uniform(-3, 3, 5)",
    "b": "sim.uniform(-3, 3, 5)",
    "w": "sim.uniform(0, 2, 5)",
    "k": "sim.integers(0, 4, 5)",
    "m": "sim.uniform(-3, 3, (3, 4))",
    "n": "sim.uniform(-3, 3, (3, 4))",
    "s": "sim.uniform(-3, 3, (3, 3))",
    "c": "sim.uniform(-3, 3, (2, 3, 4))",
}
DERIVED = "mask = b > 0\nL = a.tolist()\nholes = np.where([0, 1, 0, 1, 1] * k > 1, np.nan, a)\n"
SEEDS = 40
MOST_RECORDS = 64


def expressions_of(line):
    if line.startswith("~"):
        return [f"weighed({line[1:]})"]
    return [ast.unparse(one) for one in ast.parse(f"[{line}]", mode="eval").body.elts]


def groups():
    room = MOST_RECORDS - len(DRAWN)
    text = (HERE / "library_cases.txt").read_text()
    for name, lines in re.findall(r"^\[(\w+)\]\n(.+?)(?:\n\n|\Z)", text, re.M | re.S):
        found = [one for line in lines.splitlines() for one in expressions_of(line)]
        for first in range(0, len(found), room):
            yield pytest.param(found[first : first + room], id=f"{name} {first}")


def as_recorded(expression):
    """A model cannot record a NaN."""
    return f"np.nan_to_num(np.float64({expression}), nan=-77.0)"


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("expressions", list(groups()))
def test_the_library_gives_what_the_real_functions_do(expressions):
    slot = "".join(
        f"{name} = {law}\nsim.record(given_{name}={name})\n" for name, law in DRAWN.items()
    )
    slot += DERIVED + "".join(
        f"sim.record(r{number}={as_recorded(one)})\n" for number, one in enumerate(expressions)
    )
    code = model_file(slot, arguments="", helpers=HELPERS)
    sweep = model_sweep(code, slots=1, V=None, seeds=SEEDS)
    results = run(sweep, backend="reference")
    assert np.isnan(results["fault_line"]).all(), results["fault_line"]
    names = {}
    exec(Path(code).read_text(), names)
    for seed in range(SEEDS):
        for name, law in DRAWN.items():
            given = results[f"given_{name}"][0, 0, 0, seed].astype(int if "int" in law else float)
            names[name] = given if given.ndim else given.item()
        exec(DERIVED, names)
        for number, one in enumerate(expressions):
            found, expected = results[f"r{number}"][0, 0, 0, seed], eval(as_recorded(one), names)
            np.testing.assert_allclose(found, expected, 1e-10, 1e-11, err_msg=one, strict=True)


def test_every_function_of_the_library_has_a_case():
    files = ["library_cases.txt", "test_library.py", "test_laws.py", "test_scripts.py"]
    text = "".join((HERE / name).read_text() for name in files)
    text += "".join(path.read_text() for path in (HERE / "inputs").rglob("*.py"))
    spelled = set(re.findall(r"\w+", text))
    for module, names in public_names().items():
        assert module == "pylab" or not set(names) - spelled, module


def test_the_manual_lists_the_library_as_it_is():
    assert PAGE.read_text() == page(), "run python tests/models/library_page.py"
