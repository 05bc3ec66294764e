"""What the compiler made can be read."""

import os
import re
import subprocess
from pathlib import Path

from model_support import model_file, model_sweep
from support import SWEEPS, call, check, refusal, write

SLOT = """
if Q > V:  # */ #error a comment stays one \\
    Q -= 1
Q += sim.poisson(load)
sim.record(backlog=Q)
"""


def sweep():
    code = model_file(SLOT, "Q = 0", "V, load")
    return model_sweep(code, {"load": "$load"}, vary={"load": [0.5, 0.7]})


def test_typed_code_is_printed_once_under_the_users_lines():
    text = check(sweep(), "--emit=code").stdout
    assert text.count("slot:") == 1
    assert re.search(r"# 7: if Q > V:.*\n +if less\(v\d+, v\d+\):\n +# 8: Q -= 1\n", text)
    assert "record backlog" in text


def test_generated_c_compiles_as_it_is_printed():
    text = check(sweep(), "--emit=c").stdout
    assert "/* 8: Q -= 1 */" in text
    Path("kernel.c").write_text(text)
    subprocess.run(["cc", "-fsyntax-only", "-w", "-march=native", "kernel.c"], check=True)


def test_only_models_have_code():
    assert "is for models" in refusal(SWEEPS / "lp.yaml", "--emit=c")


def test_a_failed_build_keeps_its_source_and_says_where(faults):
    Path("tmp").mkdir()
    env = {"TMPDIR": os.path.abspath("tmp"), "CC": "cc -Drun_slots=+"}
    env |= faults(build_options="-Drun_slots=+")
    for backend in "native", "opencl":
        said = call("run", write(sweep()), "-o", "o.h5", "--backend", backend, env=env, status=1)
        kept = re.search(r"/\S*/kernel\.cl?\b", said.stderr)[0]
        assert "run_slots" in Path(kept).read_text()
