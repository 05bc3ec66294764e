"""Checks the checksum that follows a results file's HDF5 data. See docs/results.md."""

import struct
import zlib
from pathlib import Path
from typing import BinaryIO, Literal

SEAL = struct.Struct("<8sQQ")
HDF5_MARK = b"\x89HDF\r\n\x1a\n"


def _checksum(file: BinaryIO, length: int) -> int:
    file.seek(0)
    checksum = 0
    for start in range(0, length, 1 << 22):
        checksum = zlib.crc32(file.read(min(1 << 22, length - start)), checksum)
    return checksum


def inspect(path: Path) -> Literal["sound", "damaged", "foreign"]:
    with path.open("rb") as file:
        superblock = file.read(48).ljust(48, b"\0")
        size = file.seek(0, 2)
        file.seek(max(size - SEAL.size, 0))
        mark, length, checksum = SEAL.unpack(file.read().ljust(SEAL.size, b"\0"))
        if mark == b"DSWPSEAL":
            whole = length == size - SEAL.size and checksum == _checksum(file, length)
            return "sound" if whole else "damaged"
    if not superblock.startswith(HDF5_MARK):
        return "foreign"
    # A tool that rewrites the file drops the seal. Any other length is a cut or a seal gone bad.
    has_end = superblock[8] >= 2
    return "damaged" if has_end and int.from_bytes(superblock[28:36], "little") != size else "sound"
