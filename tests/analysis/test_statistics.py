"""The statistics, against values worked out by hand or taken from tables."""

import driftsweep
import numpy as np
import pytest
import xarray as xr
from driftsweep import _blocks

pytestmark = pytest.mark.filterwarnings("ignore:the grid of V is too coarse")

AXES = ("policy", "V", "seed")
T_2 = 4.302653  # Student's 97.5% point for 2 degrees of freedom


def results(vs, quality, backlog, **more):
    """Each mean becomes three seeds: itself, and 0.01 either side."""
    spread = np.array([-0.01, 0, 0.01])
    quality, backlog = (np.array(means, float)[..., None] + spread for means in (quality, backlog))
    fields = {"quality": quality, "backlog": backlog, "final_backlog": backlog}
    fields |= {"admitted": np.ones_like(quality), "delivered": np.ones_like(quality)}
    return xr.Dataset(
        {name: (AXES, values) for name, values in fields.items()} | {"optimum": 10.0} | more,
        {"policy": ["quadratic", "max-weight"], "V": vs},
    )


def curves(**more):
    # V is out of order, and max-weight's backlog dips as V grows.
    return results(
        [40.0, 10, 20, 80],
        [[9.8, 8, 9, 9.95], [9.92, 7, 9.91, 9.96]],
        [[200, 50, 100, 400], [450, 600, 500, 700]],
        **more,
    )


def test_mean_interval():
    found = driftsweep.mean_interval(xr.DataArray([1.0, 2, 6], dims="seed"))
    margin = T_2 * np.sqrt(7 / 3)
    assert [found.low, found.estimate, found.high] == pytest.approx(
        [3 - margin, 3, 3 + margin], 1e-6
    )
    wider = driftsweep.mean_interval(xr.DataArray([1.0, 3], dims="seed"), 0.99)
    assert wider.high == pytest.approx(2 + 63.65674)


def test_one_seed_has_no_interval():
    found = driftsweep.mean_interval(xr.DataArray([[4.0]], dims=["V", "seed"]))
    assert found.estimate == 4
    assert np.isnan([found.low, found.high]).all()


def test_paired_differences_cancel_shared_noise():
    values = xr.DataArray([[101.0, 502, 903], [100, 500, 900]], dims=["policy", "seed"])
    found = driftsweep.paired_difference(values.assign_coords(policy=["quadratic", "max-weight"]))
    assert [found.estimate, found.high] == pytest.approx([2, 2 + T_2 / np.sqrt(3)])


def test_gap():
    assert driftsweep.gap(curves())[0, 1].values == pytest.approx([2.01, 2, 1.99])
    assert driftsweep.gap(curves(), relative=True)[1, 1, 1] == pytest.approx(0.3)
    with pytest.raises(driftsweep.BadInputError, match=r"record\.theory"):
        driftsweep.gap(curves().drop_vars("optimum"))


def test_fits():
    vs = np.array([0.0, 1, 2, 4])
    found = driftsweep.fit_scaling(
        results(vs, [[0, 6, 8, 9], [0, 7, 8, 10]], [5 + 3 * vs, [0, 1, 3, 4]])
    )
    # (3/1 + 2/2 + 0/4) / (1 + 1/4 + 1/16), and the least-squares line through (1,1), (2,3), (4,4).
    assert found.gap_coefficient.values == pytest.approx([4, 64 / 21])
    assert found.backlog_slope.values == pytest.approx([3, 13 / 14])
    assert found.backlog_intercept.values == pytest.approx([5, 0.5])


def test_backlog_at_equal_quality():
    assert driftsweep.backlog_at_quality(curves(), 9.4).values == pytest.approx([150, 450])
    np.testing.assert_allclose(driftsweep.backlog_at_quality(curves(), 9.955), [np.nan, 668.75])


def test_the_choice_of_v_and_its_buffers():
    peaks = ((*AXES, "device"), np.arange(48.0).reshape(2, 4, 3, 2))
    chosen = driftsweep.choose_v(curves(input_peak=peaks))
    assert chosen["V"].values.tolist() == [80, 40]
    assert chosen.backlog.values == pytest.approx([400, 450])
    assert chosen.input_peak.values.tolist() == [23, 29]
    assert driftsweep.choose_v(curves(), 0.999).to_array().isnull().all()


def test_results_that_are_still_filling_are_not_chosen():
    filling = curves()
    filling.delivered[1, 0] = 0.9
    assert driftsweep.unsettled(filling).values.nonzero() == ([1], [0])
    assert driftsweep.choose_v(filling)["V"].values.tolist() == [80, 20]


def test_reducing_in_blocks_changes_nothing(monkeypatch):
    values = np.random.default_rng(0).random((3, 5, 7, 4))
    values[0, :, :, 2:] = np.nan
    array = xr.DataArray(values, dims=["topology", "V", "seed", "device"])
    monkeypatch.setattr(_blocks, "BLOCK_VALUES", 3)
    np.testing.assert_allclose(_blocks.seed_mean(array), values.mean(2))
    sums = _blocks.over_seeds(lambda block: block.sum(0), [array, array.isel(V=0, drop=True)])
    np.testing.assert_allclose(sums, (values + values[:, :1]).transpose(2, 0, 1, 3))
    np.testing.assert_array_equal(
        _blocks.largest(array, "seed", "device"), np.nanmax(values, (2, 3))
    )


def test_a_fit_says_whether_the_data_follow_its_law():
    vs = np.linspace(10, 20, 9)
    sawtooth = 1 + 0.4 * (np.arange(9) % 3 - 1)
    found = driftsweep.fit_scaling(results(vs, [10 - 30 / vs, 10 - 3000 / vs**3], [2 * vs, vs**2]))
    assert found.gap_follows_law.values.tolist() == [True, False]
    assert found.backlog_follows_law.values.tolist() == [True, False]
    found = driftsweep.fit_scaling(results(vs, [10 - 30 / vs * sawtooth] * 2, [2 * vs] * 2))
    assert not found.gap_follows_law.any()


def test_a_fit_passes_over_unsettled_rows():
    vs = np.array([10.0, 12, 15, 20])
    data = results(vs, [10 - 30 / vs] * 2, [2 * vs, [20, 24, 30, 5]])
    data.delivered[1, 3] = 0.5
    assert driftsweep.fit_scaling(data).backlog_slope.values == pytest.approx([2, 2])
