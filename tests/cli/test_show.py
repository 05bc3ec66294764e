"""The table and the CSV."""

import csv

import pytest
from model_support import model_file, model_sweep
from support import call, network_sweep, problem_sweep, run, topology

LONG = "a rather long name for a topology, as a vary axis or two would make it"


def wide_model():
    names = ", ".join(f"record_number_{i}=sim.normal({i}) / 7e5" for i in range(6))
    return model_sweep(model_file(f"sim.record({names})"))


@pytest.mark.parametrize(
    ("sweep", "cells"),
    [
        (
            lambda: network_sweep(V=[20, 1e6], topologies={LONG[:60]: topology()}),
            ["quality", "gap %"],
        ),
        (lambda: network_sweep(V=None, slots=None, epsilon=[0.1, 0.02]), ["slots", "delay"]),
        (problem_sweep, ["last violation", "mean x"]),
        (wide_model, ["record_number_0", "record_number_5"]),
    ],
)
def test_the_table_fits_80_columns_and_leaves_nothing_out(sweep, cells):
    run(sweep(), backend="reference")
    text = call("show", "out.h5").stdout
    assert max(map(len, text.splitlines())) <= 80
    assert all(line == line.rstrip() for line in text.splitlines())
    assert all(cell in text for cell in cells)


def test_the_csv_can_have_the_elements_of_arrays():
    code = model_file("sim.record(x=V, M=V * np.arange(6).reshape(2, 3))")
    run(model_sweep(code, record={"series": 10}), backend="reference")
    assert "M[" not in call("show", "out.h5", "--csv").stdout
    rows = list(csv.DictReader(call("show", "out.h5", "--csv", "--arrays").stdout.splitlines()))
    assert [float(rows[-1][name]) for name in ("x", "M[0][2]", "M_final[1][2]")] == [7, 14, 35]
    assert not any("series" in name or "." in name for name in rows[0])
    assert "goes with --csv" in call("show", "out.h5", "--arrays", status=2).stderr
    found = run(network_sweep())
    first = next(csv.DictReader(call("show", "out.h5", "--csv", "--arrays").stdout.splitlines()))
    assert float(first["input_backlog[2]"]) == found["input_backlog"][0, 0, 0, 0, 1]
