"""What the tests of users' models share."""

import runpy
import textwrap
from pathlib import Path

from driftsweep import sim
from support import assert_same_bits, run

HEADER = "import math\nimport numpy as np\nfrom driftsweep import sim\n"
BACKENDS = ["reference", "native", "opencl"]


def model_file(slot, setup="", arguments="V", helpers="", name="m.py"):
    """With no helpers and no set-up, the slot starts on line 7."""
    indented = [
        textwrap.indent(textwrap.dedent(text).strip("\n"), " " * n)
        for text, n in ((setup, 4), (slot, 8))
    ]
    helpers = textwrap.dedent(helpers)
    Path(name).write_text(
        f"{HEADER}{helpers}def model({arguments}):\n{indented[0]}\n"
        f"    for t in sim.slots():\n{indented[1]}\n"
    )
    return name


def model_sweep(code, parameters=None, topology=None, **changes):
    model = {"code": str(code), "parameters": parameters, "topology": topology}
    sweep = {"slots": 40, "V": [1, 2.5, 7], "seeds": 2, "models": {"m": model}} | changes
    return {key: value for key, value in sweep.items() if value is not None}


def in_cpython(code, slots, function="model", **arguments):
    return sim.run(runpy.run_path(str(code))[function], slots, **arguments)


def run_everywhere(sweep, *flags, backends=BACKENDS):
    first, *others = (run(sweep, *flags, backend=backend) for backend in backends)
    for other in others:
        assert_same_bits(other, first)
    return first
