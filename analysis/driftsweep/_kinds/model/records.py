"""What a model's results hold."""

import xarray as xr

from ..._verdicts import is_cumulative


def record_names(results: xr.Dataset) -> list[str]:
    """In the order that the code records them."""
    drifts = [
        str(name)
        for name, data in results.data_vars.items()
        if str(data.attrs.get("long_name")).startswith("correlation")
    ]
    return [name.removesuffix("_drift") for name in drifts]


def scalar_records(results: xr.Dataset) -> list[str]:
    return [name for name in record_names(results) if f"{name}_0" not in results[name].dims]


def is_on_a_network(results: xr.Dataset) -> bool:
    """Whether the functions and figures for networks apply."""
    return "optimum" in results and {"quality", "backlog"} <= set(scalar_records(results))


def shown_values(results: xr.Dataset, name: str, suffix: str = "") -> xr.DataArray:
    """One number for each instance: a record's mean, or if it is cumulative its final value."""
    about = results[name].attrs
    label = about.get("label", name)
    if not suffix and is_cumulative(results, name):
        suffix, label = "_final", f"final {label}"
    values = results[name + suffix]
    if inner := [
        axis for axis in values.dims if axis not in ("model", "policy", "V", "seed", "window")
    ]:
        values, label = values.mean(inner), f"{label}, mean of its elements"
    return values.assign_attrs(label=label, units=about.get("units", "1"))
