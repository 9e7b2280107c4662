"""Finding a TIFF's pages.

Pillow sets up every image on its way to the one it wants, so one odd page would hide all the
later ones, and it takes a chain that was cut off for one that ended.
"""

import os
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, Self

from lipikosh.decoding.failures import CutOffError

_NEW_SUBFILE_TYPE, _SUBFILE_TYPE = 254, 255
_REDUCED_OR_MASK, _OLD_REDUCED = 0b101, 2
_SHORT = 3


@dataclass(frozen=True, slots=True)
class Directories:
    """The chain of image directories in a classic TIFF or a BigTIFF."""

    file: BinaryIO
    order: str
    big: bool

    @classmethod
    def of(cls, file: BinaryIO) -> Self:
        file.seek(0)
        head = file.read(4)
        return cls(file, "<" if head.startswith(b"II") else ">", b"+" in head)

    def __iter__(self) -> Iterator[tuple[int | None, bool]]:
        """Each directory's offset and whether it is a page. The offset is None at a cut."""
        seen: set[int] = set()
        try:
            self.file.seek(self._pointer.size)
            (offset,) = self._read(self._pointer)
            while offset and offset not in seen:
                seen.add(offset)
                is_page, following = self._directory(offset)
                yield offset, is_page
                offset = following
        except CutOffError:
            yield None, True

    def header(self, first: int) -> bytes:
        """The header that this file would have if it began with the directory at `first`."""
        self.file.seek(0)
        return self.file.read(self._pointer.size) + self._pointer.pack(first)

    @property
    def _pointer(self) -> struct.Struct:
        return struct.Struct(self.order + ("Q" if self.big else "I"))

    def _directory(self, offset: int) -> tuple[bool, int]:
        """Whether the directory is a page, not a reduced copy or mask; and the next's offset."""
        if offset >= self.file.seek(0, os.SEEK_END):
            raise CutOffError
        self.file.seek(offset)
        (count,) = self._read(struct.Struct(self.order + ("Q" if self.big else "H")))
        entry = struct.Struct(self.order + ("HHQ8s" if self.big else "HHI4s"))
        is_page = True
        for tag, kind, _, field in entry.iter_unpack(self._bytes(min(count, 0xFFFF) * entry.size)):
            if tag in (_NEW_SUBFILE_TYPE, _SUBFILE_TYPE):
                (value,) = struct.unpack_from(self.order + ("H" if kind == _SHORT else "I"), field)
                lesser = value == _OLD_REDUCED if tag == _SUBFILE_TYPE else value & _REDUCED_OR_MASK
                is_page = is_page and not lesser
        return is_page, self._read(self._pointer)[0]

    def _read(self, layout: struct.Struct) -> tuple[int, ...]:
        return layout.unpack(self._bytes(layout.size))

    def _bytes(self, size: int) -> bytes:
        data = self.file.read(size)
        if len(data) < size:
            raise CutOffError
        return data
