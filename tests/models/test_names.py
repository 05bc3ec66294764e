"""Names and encodings are read as Python reads them."""

import sys
import unicodedata
from pathlib import Path

import driftsweep
import pytest
import xarray as xr
from driftsweep.report import main
from model_support import HEADER, in_cpython, model_file, model_sweep
from support import call, check, refusal, run

MICRO, MU = "\u00b5", "\u03bc"


def test_look_alikes_are_one_name_in_the_code_and_in_the_sweep():
    slot = f"x\u0304, \u03f5, \ufb01 = {MU}, 2, 3\n"
    slot += f"sim.record({MICRO}_sum=x\u0304 + \u03b5 + fi + N - n)"
    code = model_file(slot, arguments=f"V, {MICRO}, N, n")
    vary = {MICRO: [1, 2], "N": [10, 20], "n": [3]}
    run(model_sweep(code, {MICRO: f"${MU}", "N": "$N", "n": "$n"}, vary=vary), backend="reference")
    results = driftsweep.unstack(driftsweep.open("out.h5"))
    found = results[f"{MU}_sum"].sel({MICRO: 2, "N": 20}).values
    assert (found == in_cpython(code, 1, V=1, N=20, n=3, **{MU: 2})[f"{MU}_sum"]).all()
    assert MICRO in xr.open_dataset("out.h5", engine="netcdf4").coords
    assert MICRO in call("show", "out.h5", "--csv").stdout.splitlines()[0].split(",")
    assert main(["out.h5", "-o", "report"]) == 0


def test_a_sample_of_all_letters_is_read_as_python_reads_it():
    known = [
        chr(code)
        for code in range(128, sys.maxunicode)
        if unicodedata.ucd_3_2_0.category(chr(code)) != "Cn"
    ]
    names = [f"a{letter}" for letter in known if f"a{letter}".isidentifier()][::131]
    setup = "\n".join(f"{name} = {number}" for number, name in enumerate(names))
    total = "\n".join(f"x += {unicodedata.normalize('NFKC', name)}" for name in names)
    code = model_file(f"x = 0\n{total}\nsim.record(x=x)", setup)
    assert (
        run(model_sweep(code, slots=1), backend="reference")["x"].flat[0]
        == in_cpython(code, 1, V=1)["x"]
    )
    for name in ("a\u00b2", "\u0304a", "a\u2192"):
        assert not name.isidentifier()
        assert "cannot stand here" in refusal(model_sweep(model_file(f"{name} = 1")))


@pytest.mark.parametrize(
    ("lines", "encoding", "name"),
    [
        ("# -*- coding: cp1253 -*-\n", "cp1253", "\u03bb"),
        ("#!/usr/bin/python\r\n# vim: set fileencoding=iso8859_7 :\n", "iso8859_7", "\u03bb"),
        ("\n# coding=latin_1\n", "latin_1", "d\u00e9lai"),
        ("# coding: gbk\n", "gbk", "\u961f\u5217"),
        ("# coding: koi8_r\n", "koi8_r", "\u0436"),
        ("# coding: utf-8-unix\n", "utf-8", "\u03bb"),
        ("x = 1\n# coding: cp1253\n", "utf-8", "\u03bb"),
    ],
)
def test_a_coding_line_is_followed(lines, encoding, name):
    text = f"{lines}{HEADER}def model(V):\n    for t in sim.slots(): sim.record({name}=1)\n"
    Path("m.py").write_bytes(text.encode(encoding))
    assert name in in_cpython("m.py", 1, V=1)
    assert name in run(model_sweep("m.py"), backend="reference")


def test_a_guessed_encoding_gets_a_warning():
    Path("m.py").write_bytes(Path(model_file("sim.record(x=1)")).read_bytes() + b"# \xeb\n")
    assert "no coding line" in check(model_sweep("m.py")).stderr
