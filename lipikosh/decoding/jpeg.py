"""Finding the JPEG whose data stops early but which libjpeg completes in grey, unasked."""

import io
from typing import BinaryIO

import numpy as np
import PIL.Image
from PIL.JpegImagePlugin import JpegImageFile

_END = b"\xff\xd9"
_FILLER_GREY = (127, 128)  # 127 in CMYK, which Pillow inverts


def stops_early(picture: PIL.Image.Image, file: BinaryIO) -> bool:
    """Whether a decoded JPEG met its end mark before its last row, as a "repaired" file does."""
    corner = picture.crop((picture.width - 1, picture.height - 1, *picture.size))
    if not np.isin(np.asarray(corner), _FILLER_GREY).all():
        return False
    # The grey may be real. A whole picture ignores bytes put after its data; a short one eats them.
    file.seek(0)
    data = file.read()
    end = data.rfind(_END)
    return _thumbnail(data) != _thumbnail(data[:end] + bytes(range(255)) + data[end:])


def _thumbnail(data: bytes) -> bytes:
    picture = JpegImageFile(io.BytesIO(data))
    picture.draft(None, (1, 1))
    return picture.tobytes()
