"""Random programs match CPython or are refused, and their kernels match the reference."""

import collections

import pytest
import random_programs
from random_programs import compare, compare_kernels, write_program
from wide_grammar import WIDE


def test_each_matches_cpython_or_is_refused():
    outcomes = collections.Counter(compare(write_program(seed)) for seed in range(150))
    assert outcomes["matched"] > 100


def test_so_does_each_of_the_wide_grammar():
    outcomes = collections.Counter(compare(write_program(seed, WIDE)) for seed in range(60))
    assert outcomes["matched"] > 42


def test_a_difference_that_no_nudge_gives_is_not_excused(monkeypatch):
    text = write_program(0).replace("sim.record(x=x,", "sim.record(x=math.exp(u) * k,")
    assert compare(text) == "matched"
    real = random_programs.in_cpython
    monkeypatch.setattr(random_programs, "NUDGED_RUNS", 3)
    monkeypatch.setattr(
        random_programs,
        "in_cpython",
        lambda text, *rest: real(text.replace("math.exp(u) * k", "math.exp(u) // 1e-3"), *rest),
    )
    with pytest.raises(AssertionError, match="slot 0, x"):
        compare(text)


# These add up to 100.
@pytest.mark.parametrize(
    ("first", "count", "least", "backend", "flags", "lanes"),
    [
        (0, 38, 29, "native", [], {"V": [0.5, 1, 2, 2.5, 3, 4, 7, 11]}),
        (100, 40, 27, "native", ["--vector-bits=128"], {"seeds": 5, "policy": ["a", "b"]}),
        (200, 36, 28, "native", ["--vector-bits=256"], {"seeds": 7}),
        (300, 10, 8, "opencl", [], {"seeds": 9}),
        (400, 10, 8, "opencl", ["--layout=instance"], {"seeds": 3, "V": [1, 2.5]}),
    ],
)
def test_their_kernels_match_the_reference(first, count, least, backend, flags, lanes):
    programs = range(first, first + count)
    assert compare_kernels(programs, backend, *flags, enough=least, **lanes) == least
