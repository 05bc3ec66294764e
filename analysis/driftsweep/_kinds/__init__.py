"""The kinds of sweep."""

import xarray as xr

from . import model, network, program
from ._kind import Kind

KINDS = {kind.name: kind for kind in (network.KIND, program.KIND, model.KIND)}


def kind_name(results: xr.Dataset) -> str:
    """The first files do not store it. Their labels, which no `vary` axis can mimic, show it."""
    if "kind" in results.attrs:
        return str(results.attrs["kind"])
    has_problems = "problem" in results.coords and "vary_axis" not in results["problem"].attrs
    return "program" if has_problems else "network"


def kind_of(results: xr.Dataset) -> Kind:
    return KINDS[kind_name(results)]
