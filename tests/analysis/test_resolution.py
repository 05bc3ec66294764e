"""The README's claim, and the warning that a coarser grid of V gets."""

import re
import warnings

import driftsweep
import pytest
from driftsweep._kinds.network.headlines import headlines
from support import ROOT, SWEEPS, run


def backlogs(*flags):
    run(SWEEPS / "paper.yaml", *flags)
    results = driftsweep.open("out.h5")
    return results, driftsweep.backlog_at_quality(results, 0.99 * results.optimum).values.ravel()


def test_the_demo_resolves_the_readmes_claim():
    with warnings.catch_warnings():
        warnings.simplefilter("error", driftsweep.SweepWarning)
        results, (ours, theirs) = backlogs()
        driftsweep.choose_v(results)
    assert [ours, theirs] == pytest.approx([401, 568], abs=0.5)
    readme = " ".join((ROOT / "README.md").read_text().split())
    assert (
        f"{ours:.0f}, against max-weight's {theirs:.0f}: a ratio of {ours / theirs:.3f}" in readme
    )


def test_a_coarse_grid_is_warned_of_and_the_advice_cures_it():
    with pytest.warns(driftsweep.SweepWarning, match="too coarse") as caught:
        results, (_, theirs) = backlogs("--set=V={from: 10, to: 2000, count: 32, scale: log}")
    assert theirs > 750
    with pytest.warns(driftsweep.SweepWarning, match="too coarse .* in 2 of 2 cases"):
        driftsweep.choose_v(results)
    assert headlines(results).warnings[0].startswith("The grid of V is too coarse")
    with warnings.catch_warnings():
        warnings.simplefilter("error", driftsweep.SweepWarning)
        advice = re.search("Add V: (.*)", str(caught[0].message))[1]
        assert backlogs(f"--set=V={advice}")[1] == pytest.approx([401, 568], 0.01)
