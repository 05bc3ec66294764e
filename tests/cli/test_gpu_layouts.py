"""The layouts that GPUs use, on every implementation that needs no GPU."""

from pathlib import Path

import pytest
from gpu_compile import VARIANTS, compile_for_amd, compile_for_nvidia
from support import (
    DRIVERS,
    assert_same_bits,
    network_sweep,
    problem_sweep,
    rich_sweep,
    run,
    topology,
)

SHORT = {"slots": 14, "warmup": 3, "record": {"series": 5}}
SWEEPS = {
    "shared, lanes of V": rich_sweep(seeds=1, V=list(range(20, 380, 40)), **SHORT),
    "global rows, lanes of seeds": network_sweep(
        seeds=9,
        V=50,
        policy="quadratic",
        topologies={"t": topology(devices=70, links="ring")},
        **SHORT | {"slots": 7},
    ),
    "several devices a work-item": network_sweep(
        seeds=1,
        V=50,
        policy="quadratic",
        slots=6,
        topologies={"t": topology(devices=260, links="line")},
    ),
    "64 bits": rich_sweep(seeds=1, V=[1e8], vary={"n": [3]}, **SHORT),
    "problems": problem_sweep(**SHORT),
}
# rusticl has no fp64, and the drivers take long to compile 64-bit lanes.
LEFT_OUT = [("rusticl", "problems"), ("rusticl", "64 bits"), ("pocl", "64 bits")]
# Oclgrind cannot interpret some intrinsics that its own optimiser makes of the held kernel.
UNOPTIMISED = DRIVERS["oclgrind"] | {
    "env": {"OCLGRIND_BUILD_OPTIONS": "-cl-opt-disable -Dalways_inline=noinline"}
}
CASES = [
    (driver, sweep, layout)
    for driver in DRIVERS
    for sweep in SWEEPS
    for layout in ("instance", "device")
    if (driver, sweep) not in LEFT_OUT
    and (sweep, layout) != ("several devices a work-item", "instance")
]


@pytest.mark.parametrize(("driver", "sweep", "layout"), CASES)
def test_layouts_match_the_reference(driver, sweep, layout):
    is_held = layout == "device" and sweep not in ("shared, lanes of V", "problems")
    options = UNOPTIMISED if driver == "oclgrind" and is_held else DRIVERS[driver]
    found = run(SWEEPS[sweep], "--layout", layout, backend="opencl", **options)
    assert_same_bits(found, run(SWEEPS[sweep], backend="reference"))
    if driver == "oclgrind":
        assert Path("oclgrind.log").read_text() == ""


def test_launches_that_rusticl_cuts_short_are_run_again():
    sweep = SWEEPS["shared, lanes of V"] | {"slots": 2000, "vary": {"n": [5]}}
    flags = ["--layout", "device", "--slots-per-launch", 2000]
    assert_same_bits(run(sweep, *flags, backend="opencl", **DRIVERS["rusticl"]), run(sweep))


@pytest.mark.parametrize("variant", VARIANTS)
def test_kernels_compile_for_gpus_without_spills(variant, tmp_path):
    for compile_for in (compile_for_nvidia, compile_for_amd):
        kernels = compile_for(VARIANTS[variant], tmp_path)
        assert "advance" in kernels
        assert [usage.spilled_bytes for usage in kernels.values()] == [0] * len(kernels)
