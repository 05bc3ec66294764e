"""A function given as `code` is the function that Python holds, or it is refused."""

import ast
import enum
import functools
import importlib
import linecache
import re
import shlex
from pathlib import Path

import driftsweep
import numpy as np
import pytest
from driftsweep import sim
from numpy import abs as distance
from support import call

HERE = re.escape(__file__)
pytestmark = pytest.mark.filterwarnings("ignore:.x. is still rising")


def swept(code, **keys):
    sweep = {"slots": 10, "models": {"m": {"code": code}}, **keys}
    with driftsweep.run(sweep, "o.h5", backend="reference", progress=False, force=True) as results:
        return results.x.values.ravel()[0]


WEIGHTS = np.array([1.0, np.inf])


def doubled(x, factor=WEIGHTS[0] * 2):
    return x * factor


def test_code_may_be_a_function_with_its_helpers_and_constants():
    offset = 3

    def model(V):
        for _ in sim.slots():
            sim.record(a=doubled(sim.uniform()) + V + offset + min(WEIGHTS))

    sweep = {"slots": 20, "V": [5], "models": {"m": {"code": model}}}
    with driftsweep.run(sweep, "o.h5", progress=False, backend="reference") as results:
        assert results.a.item() == sim.run(model, 20, V=5)["a"]
    offset = {}
    with pytest.raises(driftsweep.BadInputError, match="a number and a dict"):
        driftsweep.run(sweep, "p.h5")


TEXT = """from driftsweep import sim
GAIN = {gain}
def model():
    for t in sim.slots():
        sim.record(x=GAIN * {factor})
"""


@pytest.mark.parametrize("factor", [10, 1.0, True])
def test_a_file_that_was_saved_again_is_not_taken_for_its_function(monkeypatch, factor):
    name = f"edited_{type(factor).__name__}"
    Path(f"{name}.py").write_text(TEXT.format(gain=1, factor=1))
    monkeypatch.syspath_prepend(Path.cwd())
    model = importlib.import_module(name).model
    Path(f"{name}.py").write_text(TEXT.format(gain=100, factor=factor))
    with pytest.raises(driftsweep.BadInputError, match="has changed since Python read it"):
        swept(model)
    Path(f"{name}.py").write_text("# moved down\n\n" + TEXT.format(gain=100, factor=1))
    assert swept(model) == 1


def test_a_cell_is_compiled_a_statement_at_a_time(monkeypatch):
    text, names = TEXT.format(gain=3, factor="t"), {}
    monkeypatch.setitem(linecache.cache, "<cell>", (1, None, text.splitlines(True), "<cell>"))
    for statement in ast.parse(text).body:
        exec(compile(ast.Module([statement], []), "<cell>", "exec"), names)
    assert swept(names["model"]) == 13.5


class Level(enum.IntEnum):
    LOW = 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: np.eye(2).view(np.matrix), "a matrix"),
        (lambda: np.ma.array([1, 2], mask=[0, 1]), "a MaskedArray"),
        (lambda: np.array([200, 100], np.uint8), "of uint8"),
        (lambda: [np.float32(0.1)], "of float32"),
        (lambda: Level.LOW, "a Level"),
    ],
)
def test_constants_that_compute_in_their_own_way_are_refused(make, cause):
    held = make()

    def model():
        for _ in sim.slots():
            sim.record(x=np.sum(held + held))

    with pytest.raises(driftsweep.BadInputError, match=f"{HERE}:.* in model: .*'held', {cause}"):
        swept(model)


def scaled(V, k=1):
    for t in sim.slots():
        assert t < 99
        # fmt: off
        #       an old line, commented out at the margin
        sim.record(x=V * k * distance(t - 5))


# fmt: on


def halved(function):
    @functools.wraps(function)
    def wrapper(t):
        return function(t) / 2

    return wrapper


@halved
def grown(t, by=1):
    return t + by


grown.__wrapped__.__defaults__ = (7,)


def decorated(V):
    for t in sim.slots():
        sim.record(x=grown(t) + V)


@pytest.mark.parametrize("code", [scaled, functools.partial(scaled, k=2), decorated])
def test_partials_decorators_and_changed_defaults_run_as_python_runs_them(code):
    assert swept(code, V=[3]) == sim.run(code, 10, V=3)["x"]


@pytest.mark.parametrize("code", [lambda: 0, functools.partial(scaled, 1), Level])
def test_other_callables_are_refused(code):
    with pytest.raises(driftsweep.BadInputError, match=r"plain def|it can be a file"):
        swept(code)


def test_a_name_that_is_built_in_for_only_one_function_is_refused():
    max = np.min

    def model():
        for t in sim.slots():
            sim.record(x=max([t, 1]) + larger(t))

    with pytest.raises(driftsweep.BadInputError, match="different things by 'max'"):
        swept(model)


def larger(t):
    return max([t, 1])


def test_refusals_and_stops_cite_the_users_own_function_and_line():
    def rate(level):
        return WEIGHTS[level]

    def stopping(V):
        for t in sim.slots():
            sim.record(x=rate(t if V > 1 else 0))

    def refused():
        for t in sim.slots():
            sim.record(x=np.float32(t))

    line = refused.__code__.co_firstlineno + 2
    with pytest.raises(driftsweep.BadInputError, match=f"{HERE}:{line}, in refused: "):
        swept(refused)
    line = rate.__code__.co_firstlineno + 1
    cited = rf"stopped at {HERE}:{line}, in rate, in slot 2.*\n +return WEIGHTS\[level\]"
    with pytest.warns(driftsweep.SweepWarning, match=cited) as caught:
        swept(stopping, V=[1, 2])
    command = re.search("driftsweep (trace .*)", str(caught[0].message))[1]
    assert "stops in slot 2" in call(*shlex.split(command)).stderr
