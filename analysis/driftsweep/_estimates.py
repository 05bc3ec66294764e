"""Means with the luck of the draws regressed out (control variates). See docs/statistics.md."""

from functools import partial

import numpy as np
import xarray as xr
from scipy import special

from ._blocks import matching, over_seeds
from ._results import dataset, named_values
from ._statistics import mean_interval

# The chance that controls are taken up although none of them matters.
FALSE_FITS = 0.005
# Each draw has 32 bits, so an expectation is not known more finely than about this.
FINEST = 1e-9


def _standardised(controls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each one's deviations, of length 1, and its mean in the same units. One that cannot serve is
    all zeros: it lacks a seed, is constant, or plainly does not have a mean of 0."""
    seeds = controls.shape[-1]
    means = controls.mean(-1, keepdims=True)
    lengths = np.linalg.norm(controls - means, axis=-1, keepdims=True)
    standard_error = lengths / (seeds * (seeds - 1)) ** 0.5
    serves = abs(means) < special.stdtrit(seeds - 1, 1 - 1e-6) * standard_error
    deviations = np.where(serves, (controls - means) / lengths, 0)
    return deviations, np.where(serves, means / lengths, 0)[..., 0]


def _log_chance_of_fit(
    unexplained: np.ndarray, seeds: int, used: int, offered: np.ndarray
) -> np.ndarray:
    """About the chance that some `used` of the `offered` controls would fit so well by accident."""
    a, b = (seeds - used - 1) / 2, used / 2
    ways = special.comb(np.maximum(offered, used), used)
    chance: np.ndarray = a * np.log(unexplained) - np.log(a) - special.betaln(a, b) + np.log(ways)
    return chance


def _fit(block: np.ndarray, confidence: float) -> np.ndarray:
    """Takes the values and then the controls, by [row, seed]. Gives each row's estimate and margin,
    which are NaN where controls do not help.

    Controls are added one at a time, the most useful first, and the least likely fit is kept.
    """
    values, seeds, rows = block[0], block.shape[-1], np.arange(block.shape[1])
    controls, luck = _standardised(block[1:])
    offered = controls.any(-1).sum(0)
    estimate = values.mean(-1)
    residuals = values - estimate[:, None]
    total = (residuals**2).sum(-1)
    leverage = np.full(rows.size, 1 / seeds)
    best_chance, best = np.full(rows.size, np.log(FALSE_FITS)), np.full((rows.size, 2), np.nan)
    for used in range(1, min(len(controls), seeds // 2 - 1) + 1):
        lengths = np.linalg.norm(controls, axis=-1)
        slopes = np.where(lengths > 1e-6, (controls * residuals).sum(-1) / lengths, np.nan)
        pick = np.nan_to_num(abs(slopes), nan=-1).argmax(0), rows
        direction, own_luck = controls[pick] / lengths[pick][:, None], luck[pick] / lengths[pick]
        residuals = residuals - slopes[pick][:, None] * direction
        estimate, leverage = estimate - slopes[pick] * own_luck, leverage + own_luck**2
        overlaps = (controls * direction).sum(-1)
        controls, luck = controls - overlaps[..., None] * direction, luck - overlaps * own_luck

        left = (residuals**2).sum(-1)
        chance = _log_chance_of_fit(np.maximum(left / total, 1e-20), seeds, used, offered)
        # A fit that only just passes was likely helped by chance, the more so with many to choose
        # from. So it loses further degrees of freedom, by a rule that simulations calibrated.
        doubt = np.log(FALSE_FITS) / np.minimum(chance, np.log(FALSE_FITS))
        freedom = np.maximum(seeds - used - 1 - (2 + offered / 2) * doubt, 1)
        margin = special.stdtrit(freedom, (1 + confidence) / 2) * (left / freedom * leverage) ** 0.5
        margin = np.maximum(margin, FINEST * abs(estimate))
        is_better = chance < best_chance
        best_chance[is_better] = chance[is_better]
        best[is_better] = np.c_[estimate, margin][is_better]
    return best


def _controls_for(results: xr.Dataset, values: xr.DataArray) -> list[xr.DataArray]:
    """Any row of a seed has luck with a mean of 0, so one serves where `values` spans several."""
    found = [
        matching(own, values) for name, own in results.items() if str(name).startswith("luck.")
    ]
    return [own.isel(dict.fromkeys(set(own.dims) - set(values.dims), -1)) for own in found]


def estimate(results: xr.Dataset, name: str | xr.DataArray, confidence: float = 0.95) -> xr.Dataset:
    """Each row's mean with its seeds' luck taken out, as `estimate`, `low` and `high`.

    `name` may also be an array that was computed from the results, with their `seed`. Where that
    does not help, or the seeds are under four, this is `mean_interval`.
    """
    values = named_values(results, name)
    plain = mean_interval(values, confidence)
    controls = _controls_for(results, values) if values.sizes.get("seed", 1) >= 4 else []
    if not controls:
        return plain
    fitted = over_seeds(partial(_fit, confidence=confidence), [values, *controls])
    centre, margin = (own.variable for own in fitted)
    helps = margin < (plain.high - plain.estimate).variable
    fields = {"estimate": centre, "low": centre - margin, "high": centre + margin}
    return dataset({key: plain[key].where(~helps, own) for key, own in fields.items()})


def interval_as_asked(
    results: xr.Dataset, values: xr.DataArray, confidence: float = 0.95
) -> xr.Dataset:
    """For figures and tables, which have plain means unless an attribute asks otherwise."""
    if results.attrs.get("intervals") == "estimate":
        return estimate(results, values, confidence)
    return mean_interval(values, confidence)
