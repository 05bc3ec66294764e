"""Ties a lazy Dataset to the very file that it was opened on.

xarray opens a file again by its name whenever it has been closed, and by then the name may be
another sweep's.
"""

import io
import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import h5netcdf
import xarray as xr

from ._errors import DriftsweepError

MOST_BYTES_KEPT = 1 << 24
Identity = tuple[int, int, int]


def identity_of(status: os.stat_result) -> Identity:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _replaced(path: Path) -> DriftsweepError:
    return DriftsweepError(
        f"{path} was replaced or removed after these results were opened; open it again, or "
        "call .load() on results that must outlive their file"
    )


def _require_same(path: Path, identity: Identity, descriptor: int | None = None) -> None:
    try:
        same = identity_of(os.stat(path if descriptor is None else descriptor)) == identity
    except FileNotFoundError:
        same = False
    if not same:
        raise _replaced(path)


def _open_kept(contents: bytes, mode: str) -> Any:
    return h5netcdf.File(io.BytesIO(contents), mode, decode_vlen_strings=True)


def _open_same(path: Path, identity: Identity, locking: bool | None, mode: str) -> Any:
    _require_same(path, identity)
    return h5netcdf.File(path, mode, decode_vlen_strings=True, locking=locking)


class _GuardedManager(xr.backends.CachingFileManager):  # type: ignore[type-arg]
    """An open file outlives its name, but not a copy that is written over it."""

    def _check(self, file: Any) -> Any:
        path, identity, _ = self._args
        _require_same(path, identity, file._h5file.id.get_vfd_handle())
        return file

    def acquire(self, needs_lock: bool = True) -> Any:
        return self._check(super().acquire(needs_lock))

    def acquire_context(self, needs_lock: bool = True) -> AbstractContextManager[Any]:  # type: ignore[override]
        self.acquire(needs_lock)
        return super().acquire_context(needs_lock)


def open_dataset(path: Path, identity: Identity, locking: bool | None) -> xr.Dataset:
    """A small file is kept in memory. A large one must stay as it was, or reading it fails."""
    if identity[1] <= MOST_BYTES_KEPT:
        contents = path.read_bytes()
        _require_same(path, identity)
        manager: Any = xr.backends.CachingFileManager(_open_kept, contents, mode="r")
    else:
        manager = _GuardedManager(_open_same, path.absolute(), identity, locking, mode="r")
    results = xr.open_dataset(xr.backends.H5NetCDFStore(manager, mode="r"))
    results.encoding["source"] = str(path.absolute())
    return results
