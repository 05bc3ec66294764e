"""What a model's results hold."""

import xarray as xr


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
