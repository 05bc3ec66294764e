"""Whether the swept values of V are close enough together to say what a quality costs.

Max-weight's quality is a sawtooth in V, with teeth a few percent wide. Between two values that
both fall a little short of a target there may be one that reaches it, with much less backlog.
"""

import numpy as np
import xarray as xr

from ..._blocks import largest

SAWTOOTH_STEP = 0.03
# A tooth can halve the gap to the optimum, and none seen has been over 2% of the optimum.
TALLEST_TOOTH = 0.02


def _is_jagged(quality: xr.DataArray, margin: xr.DataArray) -> xr.DataArray:
    falls = largest(quality - quality.shift(V=-1), "V") > 0.1 * margin
    return falls | (quality.policy == "max-weight") if "policy" in quality.coords else falls


def coarse_grid_warning(
    quality: xr.DataArray,
    backlog: xr.DataArray,
    best: xr.DataArray,
    target: float | xr.DataArray,
    smooth_step: float,
) -> str | None:
    """Takes means by ascending V. `smooth_step` is the share by which backlog may grow across
    the step in which a smooth curve reaches the target."""
    v, next_v = quality.V, quality.V.shift(V=-1)
    margin = (best - target).clip(0, TALLEST_TOOTH * abs(best))
    enough = quality >= target
    answer = backlog.where(enough, np.inf).min("V")
    could_be_less = (backlog * (1 + SAWTOOTH_STEP) < answer) & ~enough
    higher = xr.apply_ufunc(np.fmax, quality, quality.shift(V=-1))
    hides_tooth = (
        _is_jagged(quality, margin)
        & (higher >= target - margin)
        & (next_v > v * (1 + SAWTOOTH_STEP))
    )
    wide_crossing = (higher >= target) & (backlog * (1 + smooth_step) < answer)
    suspect = could_be_less & (hides_tooth | wide_crossing)
    starts_above = enough.isel(V=0, drop=True) & (float(v[0]) > 0)
    coarse = suspect.any("V") | starts_above
    if not coarse.any():
        return None
    low = float(v[0]) / 10 if starts_above.any() else float(v.where(suspect).min())
    high = float(next_v.where(suspect).max()) if suspect.any() else float(v[0])
    low = low or high / 100
    count = int(np.ceil(np.log(high / low) / np.log(1.02))) + 1
    where = f" in {int(coarse.sum()):,} of {coarse.size:,} cases" if coarse.size > 1 else ""
    return (
        f"the grid of V is too coarse for this answer{where}: a V that was not swept may reach the "
        f"quality with less backlog. Add V: {{from: {low:.4g}, to: {high:.4g}, count: {count}, "
        "scale: log}"
    )
