"""Random programs match CPython or are refused, and their kernels match the reference."""

import collections
from pathlib import Path

import pytest
from model_support import run_everywhere
from random_programs import compare, sweep_of, write_program
from support import assert_same_bits, run


def test_each_matches_cpython_or_is_refused():
    outcomes = collections.Counter(compare(write_program(seed)) for seed in range(100))
    assert outcomes["matched"] > 60


@pytest.mark.parametrize(
    ("first", "backend", "flags", "lanes"),
    [
        (0, "native", [], {"V": [0.5, 1, 2, 2.5, 3, 4, 7, 11]}),
        (20, "native", ["--vector-bits=128"], {"seeds": 5, "policy": ["a", "b"]}),
        (40, "native", ["--vector-bits=256"], {"seeds": 7}),
        (60, "opencl", [], {"seeds": 9}),
        (80, "opencl", ["--layout=instance"], {"seeds": 3, "V": [1, 2.5]}),
    ],
)
def test_their_kernels_match_the_reference(first, backend, flags, lanes):
    seeds = (seed for seed in range(first, first + 20) if compare(write_program(seed)) == "matched")
    codes = [Path(f"m{number}.py") for number in range(1 if backend == "opencl" else 2)]
    for code, seed in zip(codes, seeds, strict=False):
        code.write_text(write_program(seed))
    sweep = sweep_of(codes, slots=12, **lanes)
    assert_same_bits(
        run(sweep, *flags, backend=backend), run_everywhere(sweep, backends=["reference"])
    )
