"""Opens results files, and reshapes them."""

import json
import os
import re
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

from . import _seal, _source
from ._errors import BadInputError, SweepWarning
from ._kinds import KINDS, kind_name, kind_of

FORMAT_VERSION = 1
COMPLAINTS = {
    "foreign": "this is not a driftsweep results file",
    "damaged": "this results file is damaged or cut short",
}


def _read_attributes(path: Path) -> tuple[dict[str, Any], bool | None]:
    """Also gives the locking that opened the file, since locks fail on Lustre and NFS."""
    for locking in (None, False):
        try:
            with h5py.File(path, "r", locking=locking) as file:
                return dict(file.attrs), locking
        except OSError:
            continue
    raise BadInputError(f"{path}: {COMPLAINTS['damaged']}")


def open(path: str | os.PathLike[str], *, verify: bool = True) -> xr.Dataset:
    """Gives a results file as a lazy Dataset. `verify` first checks every byte's checksum."""
    path = Path(path).expanduser()
    identity = _source.identity_of(path.stat())
    if verify and (state := _seal.inspect(path)) != "sound":
        raise BadInputError(f"{path}: {COMPLAINTS[state]}")
    attributes, locking = _read_attributes(path)
    if str(attributes.get("format")) not in ("driftsweep", "b'driftsweep'"):
        raise BadInputError(f"{path}: {COMPLAINTS['foreign']}")
    version = int(np.ravel(attributes.get("format_version", 0))[0])
    if version > FORMAT_VERSION:
        raise BadInputError(
            f"{path}: this file has format version {version}, newer than this package's "
            f"{FORMAT_VERSION}; upgrade driftsweep"
        )
    if "shard_count" in attributes:
        message = f"{path} is one shard, so the rest of its sweep is NaN; see `driftsweep merge`"
        warnings.warn(message, SweepWarning, stacklevel=2)
    if "missing_units" in attributes:
        message = f"{path} is partial, so its missing instances are NaN; `run --reuse` completes it"
        warnings.warn(message, SweepWarning, stacklevel=2)
    results = _source.open_dataset(path, identity, locking)
    results.attrs["kind"] = kind = kind_name(results)
    if kind not in KINDS:
        raise BadInputError(
            f"{path}: this file holds a sweep of the kind {kind!r}, which this package does not "
            "know; upgrade driftsweep"
        )
    return results


def dataset(fields: Mapping[str, xr.DataArray], **options: Any) -> xr.Dataset:
    """A `vary` axis that has the name of one of the fields becomes vary_NAME."""
    renamed = {
        name: field.rename({taken: f"vary_{taken}" for taken in fields if taken in field.coords})
        for name, field in fields.items()
    }
    return xr.Dataset(renamed, **options)


def scenario_dimension(results: xr.Dataset) -> str:
    return kind_of(results).scenario


def select(results: xr.Dataset, label: str | None) -> xr.Dataset:
    """One topology or problem, without its padding. With no label, there must be only one."""
    dimension = scenario_dimension(results)
    if dimension in results.dims and label is not None:
        results = results.sel({dimension: label})
    elif dimension in results.dims and results.sizes[dimension] == 1:
        results = results.isel({dimension: 0})
    if results.description.ndim:
        raise BadInputError(f"these results have more than one {dimension}; pick one by its label")
    return kind_of(results).without_padding(results)


def select_policy(one: xr.Dataset, policy: str | None) -> xr.Dataset:
    """By default the first."""
    return one.sel(policy=policy or one.policy.values[0]) if "policy" in one.dims else one


def select_series(one: xr.Dataset, v: float | None) -> tuple[xr.Dataset, xr.DataArray]:
    """One V, by default the largest, without the windows past its horizon; and each one's end."""
    if "V" in one.dims:
        one = one.sel(V=one.V.values.max() if v is None else v)
    one = one.sel(window=slice(int(one.slots) - 1))
    return one, (one.window + int(one.attrs["series_window"])).clip(max=int(one.slots))


def require(results: xr.Dataset, name: str, setting: str) -> xr.DataArray:
    if name not in results.variables:
        raise BadInputError(f"these results have no {name}; it needs a sweep with {setting}")
    return results[name]


def named_values(results: xr.Dataset, given: str | xr.DataArray) -> xr.DataArray:
    if isinstance(given, str) and given not in results.variables:
        raise BadInputError(f"these results have no {given!r}")
    return results[given] if isinstance(given, str) else given


def label_of(values: xr.DataArray) -> str:
    """With its units, as the sweep gave them or as they are built in."""
    name = values.attrs.get("label", values.attrs.get("vary_axis", values.name)) or ""
    units = values.attrs.get("units", "1")
    return str(name) if units == "1" else f"{name} ({units})"


def _with_values(results: xr.Dataset, part: dict[str, Any]) -> dict[str, Any]:
    """A long array is listed only in the first description that has it."""
    if not isinstance(part.get("sha256"), str) or "values" in part:
        return part
    listing = re.compile(rf'"{part["sha256"]}","shape":\[[^]]*\],"values":(\[[^]]*\])')
    found = next(filter(None, map(listing.search, np.ravel(results.description.values))), None)
    return part | {"values": json.loads(found[1])} if found else part


def model(results: xr.Dataset, label: str | None = None) -> dict[str, Any]:
    """A topology or problem as it was run, with its links, channels and formats written out."""
    description: dict[str, Any] = json.loads(
        select(results, label).description.values.item(), object_hook=partial(_with_values, results)
    )
    return description


def vary_axes(results: xr.Dataset) -> list[str]:
    return [str(name) for name in results.coords if "vary_axis" in results.variables[name].attrs]


def set_axes_aside(results: xr.Dataset) -> xr.Dataset:
    """Gives each `vary` axis a name that nothing else can have."""
    return results.rename({axis: f"vary {axis}" for axis in vary_axes(results)})


def uses_axis(axis: xr.DataArray) -> np.ndarray:
    used: np.ndarray = ~np.isnan(axis.values) if axis.dtype.kind == "f" else axis.values != ""
    return used


def family_of(label: str, axes_used: list[str]) -> str:
    starts = [label.rfind(f"[{axis}=") for axis in axes_used]
    return label[: max(starts)] if starts else label


def families(results: xr.Dataset) -> list[str]:
    """Each scenario's name in the sweep, without its `vary` values."""
    names = [str(results[axis].attrs["vary_axis"]) for axis in vary_axes(results)]
    labels = map(str, results[scenario_dimension(results)].values)
    return [family_of(label, [name for name in names if f"[{name}=" in label]) for label in labels]


def unstack(results: xr.Dataset) -> xr.Dataset:
    """Makes each `vary` axis a dimension, and leaves the plain names along topology or problem.

    One that does not use an axis is repeated along it. The full labels stay, as `label`, and an
    axis of that name becomes `vary_label`.
    """
    dimension = scenario_dimension(results)
    if "label" in vary_axes(results):
        results = results.rename({"label": "vary_label"})
    axes = vary_axes(results)
    if not axes:
        return results
    values = {axis: results[axis].values for axis in axes}
    used = {axis: uses_axis(results[axis]) for axis in axes}
    families = [
        family_of(str(label), [results[axis].attrs["vary_axis"] for axis in axes if used[axis][i]])
        for i, label in enumerate(results[dimension].values)
    ]
    distinct = {dimension: families} | {axis: list(values[axis][used[axis]]) for axis in axes}
    places = {
        name: {v: i for i, v in enumerate(dict.fromkeys(all_))} for name, all_ in distinct.items()
    }
    index = np.full([len(own) for own in places.values()], -1)
    for i, family in enumerate(families):
        along = [places[axis][values[axis][i]] if used[axis][i] else slice(None) for axis in axes]
        index[(places[dimension][family], *along)] = i
    if not index.size or (index < 0).any():
        raise BadInputError("some combinations of the vary axes are missing; unstack, then select")
    labels = (list(places), results[dimension].values[index])
    return (
        results.drop_vars([dimension, *axes])
        .isel({dimension: xr.DataArray(index, dims=list(places))})
        .assign_attrs(kind=kind_name(results))
        .assign_coords({name: list(own) for name, own in places.items()} | {"label": labels})
    )
