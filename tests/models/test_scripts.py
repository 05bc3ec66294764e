"""Python as people write it: small idioms, and whole scripts with only the three edits."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
from driftsweep import sim
from driftsweep._sim.loading import load
from gpu_compile import compile_for_amd, compile_for_nvidia
from model_support import model_file, model_sweep, run_everywhere
from support import DRIVERS, assert_same_bits, call, check, refusal, run, write

INPUTS = Path(__file__).parent / "inputs"
IDIOMS = sorted((INPUTS / "idioms").glob("*.py"))
STUDENTS = sorted((INPUTS / "students").glob("*.py"))
NOT_COMPILED = {"csma_graph": "no try", "mec_offloading": "no complex numbers"}


def function_of(path):
    text = path.read_text()
    name = re.findall(r"^def (\w+)", text[: text.rindex("sim.slots()")], re.M)[-1]
    return load(str(path), text, name)


def sweep_of(path, **changes):
    has_v = "V" in function_of(path).__code__.co_varnames[:1]
    return model_sweep(path, V=[1, 20] if has_v else None, **changes)


def assert_matches_cpython(found, path, slots):
    arguments = {"V": 20.0} if sweep_of(path).get("V") else {}
    for name, value in sim.run(function_of(path), slots, seed=1, **arguments).items():
        np.testing.assert_allclose(found[name][0, 0, -1, 1], value, 1e-9, 1e-12, err_msg=name)


@pytest.mark.parametrize("path", IDIOMS, ids=lambda path: path.stem)
def test_an_idiom_has_the_same_bits_everywhere_and_matches_cpython(path):
    assert_matches_cpython(run_everywhere(sweep_of(path, slots=200)), path, 200)


@pytest.mark.parametrize("path", IDIOMS, ids=lambda path: path.stem)
def test_an_idiom_runs_in_the_gpu_layout_and_compiles_for_gpus(path, tmp_path):
    sweep = sweep_of(path, slots=6)
    saving = {"DRIFTSWEEP_SAVE_KERNELS": str(tmp_path)}
    found = run(sweep, "--layout=instance", backend="opencl", env=saving, **DRIVERS["oclgrind"])
    assert_same_bits(found, run(sweep, backend="reference"))
    assert Path("oclgrind.log").read_text() == ""
    variant = {"SOURCE": min(tmp_path.glob("*.cl"))}
    for compile_for in (compile_for_nvidia, compile_for_amd):
        assert "advance" in compile_for(variant, tmp_path)


@pytest.mark.parametrize("path", STUDENTS, ids=lambda path: path.stem)
def test_a_students_script_compiles_or_runs_in_python(path, monkeypatch):
    monkeypatch.setenv("DRIFTSWEEP_PYTHON", sys.executable)
    sweep = sweep_of(path, slots=80)
    found = run(sweep, "--allow-python", backend="reference")
    assert_matches_cpython(found, path, 80)
    assert ("in_python" in found) == (path.stem in NOT_COMPILED)
    if path.stem in NOT_COMPILED:
        assert NOT_COMPILED[path.stem] in refusal(sweep)


def test_a_list_in_a_list_grows_in_place_and_prints_do_nothing():
    slot = """
        rows[t % 3] += [t] * (t % 4)
        rows = [row[1:] for row in rows]
        print(rows, file=sys.stderr if t % 2 else sys.stdout)
        sim.record(x=[sum(row) for row in rows])"""
    code = model_file(slot, "rows = [[] for _ in range(3)]", helpers="import sys\n")
    path = Path(code).absolute()
    assert_matches_cpython(run(sweep_of(path, slots=20), backend="reference"), path, 20)


def test_what_only_speeds_up_or_reports_changes_nothing():
    helpers = """
        from numba import jit, njit, prange
        from tqdm import tqdm, trange
        np.seterr(all="ignore"); np.set_printoptions(precision=2)
        @njit(cache=True)
        def squares(n):
            return sum(i * i for i in prange(n))
        @jit
        def twice(n):
            return sum(2 for _ in tqdm(trange(n), desc=repr(n) + format(n)))
        """
    slot = "with np.errstate(divide='ignore'):\n    sim.record(x=squares(4) + twice(t))"
    found = run(model_sweep(model_file(slot, helpers=helpers)), backend="reference")
    assert (found["x_final"] == 14 + 2 * 39).all()


@pytest.mark.parametrize(
    ("top", "read"),
    [
        ("class Config: v = 1\nConfig.v = json.loads('4')", "Config.v"),
        ("class Config: v = 1\nsetattr(Config, 'v', json.loads('4'))", "Config.v"),
        ("row = [1]\ntable = [row]\ntable[0][0] = json.loads('4')", "row[0]"),
        ("X = 1\nglobals()['X'] = 4", "X"),
        ("X = 1\nexec('X = 4')", "X"),
        ("math.pi = 4", "math.pi"),
        ("class A: __v = 4\nclass B(A): __v = 1", "B._A__v"),
    ],
)
def test_what_a_refused_statement_may_have_changed_is_not_read(top, read):
    code = model_file(f"sim.record(x={read})", helpers=f"import json\n{top}\n")
    assert "cannot be used: on line" in refusal(model_sweep(code))


def test_what_is_printed_keeps_its_effects():
    slot = "print(*(L.append(i) for i in range(2)), d[t])\nsim.record(x=[len(L), len(d)])"
    code = model_file(slot, "L, d = [], defaultdict(int)", helpers="from collections import *\n")
    assert list(run(model_sweep(code), backend="reference")["x_final"][0, 0, 0, 0]) == [80, 40]


def test_a_history_keeps_only_the_rows_that_can_be_read():
    slot = "Q[t + 1] = np.maximum(Q[t] - 1, 0) + sim.poisson(0.9, 4)\nsim.record(x=Q[t + 1].sum())"
    code = model_file(slot, "Q = np.zeros((sim.horizon() + 1, 4))")
    state = re.search(r"with (\d+) numbers", check(model_sweep(code, slots=10**9)).stdout)
    assert int(state[1]) < 50


def test_a_length_past_its_bound_stops_and_names_the_key():
    sweep = model_sweep(model_file("L.append(t)\nsim.record(x=sum(L))", "L = []"), slots=1500)
    message = call("run", write(sweep), "-o", "o.h5", "--backend=reference", status=1).stderr
    assert "in slot 1024" in message
    assert "max_length" in message
    sweep["models"]["m"]["max_length"] = 1500
    assert (run(sweep, backend="reference")["x_final"] == sum(range(1500))).all()


def test_check_lists_every_refusal_in_the_order_of_the_file():
    lines = "".join(f"x{i} = np.kron(t, {i})\n" for i in range(40))
    message = refusal(
        model_sweep(
            model_file(f"{lines}sim.record(x=late(t))", helpers="def late(t): return np.fft\n")
        )
    )
    cited = [int(line) for line in re.findall(r"^m.py:(\d+):", message, re.M)]
    assert cited[:41] == [4, *range(8, 48)]


def test_an_axis_that_nothing_mentions_goes_to_its_argument():
    code = model_file("sim.record(x=load)", arguments="V, load=9")
    found = run(model_sweep(code, vary={"load": [0.5, 2]}), backend="reference")
    assert list(found["x"][:, 0, 0, 0]) == [0.5, 2]
    assert "'rate' is unused" in refusal(model_sweep(code, vary={"rate": [1, 2]}))


MATRIX = np.arange(6).reshape(2, 3) - 2


@pytest.mark.parametrize(
    "array",
    [
        MATRIX,
        MATRIX.T / 4,
        MATRIX.astype(">i2"),
        MATRIX > 0,
        MATRIX.astype("f4")[None],
        np.uint8([200]),
    ],
    ids=lambda array: str(array.dtype),
)
def test_a_parameter_may_be_a_saved_array(array):
    np.save("a.npy", array)
    code = model_file("sim.record(x=A)", arguments="V, A")
    found = run(model_sweep(code, {"A": {"file": "a.npy"}}), backend="reference")
    np.testing.assert_array_equal(found["x_final"][0, 0, 0, 0], array)


@pytest.mark.parametrize(
    ("array", "cut", "cause"),
    [(MATRIX, 3, "cut short"), (MATRIX * 1j, 0, "must hold bools"), ([np.nan], 0, "0 is NaN")],
)
def test_a_bad_saved_array_is_refused(array, cut, cause):
    np.save("a.npy", array)
    Path("a.npy").write_bytes(Path("a.npy").read_bytes()[: -cut or None])
    code = model_file("sim.record(x=A)", arguments="V, A")
    assert re.match(f"a.npy: .*{cause}", refusal(model_sweep(code, {"A": {"file": "a.npy"}})))


@pytest.mark.parametrize("text", ["-2 -1 0\n1 2 3\n", ",a,b,c\n0,-2,-1,0\n1,1,2,3\n"])
def test_a_parameter_may_be_a_matrix_in_a_text_file(text):
    Path("a.csv").write_text(text)
    code = model_file("sim.record(x=A)", arguments="V, A")
    found = run(model_sweep(code, {"A": {"file": "a.csv", "matrix": True}}), backend="reference")
    np.testing.assert_array_equal(found["x_final"][0, 0, 0, 0], MATRIX)
