"""Finding the cut-off image files that a decoder would complete in grey or black, unasked."""

import io
import os
import struct
from typing import BinaryIO

import PIL.Image
from PIL.JpegImagePlugin import JpegImageFile

from lipikosh.decoding.signatures import Format

_END = b"\xff\xd9"
_TAIL_BYTES = 2**16
_FILLER_GREY = {127, 128}  # 127 in CMYK, which Pillow inverts


def lacks_its_end(file: BinaryIO, kind: Format) -> bool:
    """Whether a file's own framing shows that there should be more of it."""
    size = file.seek(0, os.SEEK_END)
    match kind:
        case Format.HEIC | Format.AVIF | Format.JPEG_2000:
            return _data_box_end(file, size) > size
        case Format.WEBP:
            file.seek(4)
            return 8 + int.from_bytes(file.read(4), "little") > size
        case Format.PNG:  # a copy that reserved its room first ends in zeros, which inflate
            file.seek(max(0, size - _TAIL_BYTES))
            tail = file.read()
            return tail.endswith(bytes(12)) and b"IEND" not in tail
    return False


def jpeg_stops_early(picture: PIL.Image.Image, file: BinaryIO) -> bool:
    """Whether a decoded JPEG met its end mark before its last row, as a "repaired" file does."""
    corner = picture.crop((picture.width - 1, picture.height - 1, *picture.size))
    if not set(corner.tobytes()) <= _FILLER_GREY:
        return False
    # The grey may be real. A whole picture ignores bytes put after its data; a short one eats them.
    file.seek(0)
    data = file.read()
    end = data.rfind(_END)
    return _thumbnail(data) != _thumbnail(data[:end] + bytes(range(255)) + data[end:])


def _data_box_end(file: BinaryIO, size: int) -> int:
    """Where the last box of picture data claims to end, in a file that is a row of boxes."""
    start = end = 0
    while start + 16 <= size:
        file.seek(start)
        length, name, long_length = struct.unpack(">I4sQ", file.read(16))
        length = long_length if length == 1 else length
        if length < 8 or not name.strip().isalnum():
            break
        start += length
        end = start if name in (b"mdat", b"jp2c") else end
    return end


def _thumbnail(data: bytes) -> bytes:
    picture = JpegImageFile(io.BytesIO(data))
    picture.draft(None, (1, 1))
    return picture.tobytes()
