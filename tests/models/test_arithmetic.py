"""Results do not depend on what a library, a compiler or a driver does to floating point."""

import platform
import subprocess
from pathlib import Path

import pytest
from model_support import BACKENDS, model_file, model_sweep
from support import assert_same_bits, call, read, run, write

IS_X86 = platform.machine() == "x86_64"
POCL = {"OCL_ICD_VENDORS": "/etc/OpenCL/vendors/pocl.icd"}


@pytest.fixture
def sweep():
    """The average is denormal from about slot 7,000, and the price first changes in slot 499."""
    slot = """
        average = 0.9 * average + (t < 100) * 0.1 * sim.exponential()
        if t % 500 == 499:
            price = 0.9 * price + 0.1 * t / V
        sim.record(known=average > 0, average=average, price=price)
    """
    return model_sweep(model_file(slot, "average, price = 1.0, 0.3"), slots=9000, V=[3, 7])


def compiler_that_appends(flags):
    Path("cc.sh").write_text(f'#!/bin/sh\nexec cc "$@" {flags}\n')
    Path("cc.sh").chmod(0o755)
    return {"CC": str(Path("cc.sh").resolve())}


def flushing_library():
    """Does what a library that an older GCC has linked with -ffast-math does."""
    flush = "__builtin_ia32_ldmxcsr(0x9FC0)" if IS_X86 else "__builtin_aarch64_set_fpcr(1 << 24)"
    Path("flush.c").write_text(f"__attribute__((constructor)) void flush(void) {{ {flush}; }}\n")
    return str(Path("flush.c").resolve())


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_preloaded_library_does_not_flush_our_denormals(sweep, backend):
    subprocess.run(["cc", "-shared", "-fPIC", flushing_library(), "-o", "flush.so"], check=True)
    env = {"LD_PRELOAD": str(Path("flush.so").resolve())}
    assert (run(sweep, backend=backend, env=env)["known"] == 1).all()


def test_nor_does_what_the_compiler_links_into_a_kernel(sweep):
    expected = run(sweep, backend="reference")
    for env in {"CC": "cc -funsafe-math-optimizations"}, compiler_that_appends(flushing_library()):
        assert_same_bits(run(sweep, env=env), expected)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-ffp-contract=fast" + " -mfma" * IS_X86, "fuses"),
        ("-freciprocal-math", "rewrites"),
        ("-ffinite-math-only -fno-signed-zeros", "rewrites"),
    ],
)
def test_a_compiler_that_would_change_bits_is_turned_down(sweep, flags, cause):
    env = compiler_that_appends(flags) | POCL | {"DRIFTSWEEP_CACHE": "cache"}
    command = ["run", write(sweep), "-o", "o.h5", "--force"]
    assert f"cc.sh' {cause}" in call(*command, "--backend=native", env=env, status=1).stderr
    assert f"cc.sh' {cause}" in call(*command, env=env).stderr
    assert_same_bits(read("o.h5"), run(sweep, backend="reference"))
    run(sweep, env=env | compiler_that_appends(""))


@pytest.mark.parametrize(
    ("option", "layout", "cause"),
    [("-cl-denorms-are-zero", "vector", "flushes"), ("-cl-fast-relaxed-math", "instance", "")],
)
def test_so_is_a_driver(sweep, faults, option, layout, cause):
    flags = ["-o", "o.h5", "--backend=opencl", f"--layout={layout}"]
    said = call("run", write(sweep), *flags, env=faults(build_options=option), status=1).stderr
    assert f"its driver {cause}" in said
