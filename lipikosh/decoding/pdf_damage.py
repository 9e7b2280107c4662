"""Damage that PDFium passes over in silence, drawing a blank page or half of one."""

import io
import zlib
from typing import BinaryIO

from PIL.JpegImagePlugin import JpegImageFile
from pypdfium2 import raw

from lipikosh.decoding.pdf_contents import Picture

_END_OF_IMAGE = b"\xff\xd9"  # in JPEG and in JPEG 2000
_CHUNK = 2**14


def check_picture(picture: Picture) -> None:
    """Raise ValueError unless the picture's data is whole. This avoids decoding it if it can."""
    match picture.source.get_filters():
        case [*_, "DCTDecode" | "DCT"]:
            whole = _is_whole_jpeg(bytes(picture.source.get_data(decode_simple=True)))
        case [*_, "JPXDecode"]:
            data = bytes(picture.source.get_data(decode_simple=True))
            whole = data.rfind(_END_OF_IMAGE) > data.find(b"\xff\x4f\xff\x51") >= 0
        case ["FlateDecode" | "Fl"]:
            whole = _inflates(bytes(picture.source.get_data()), picture.height)
        case _:
            bitmap = raw.FPDFImageObj_GetBitmap(picture.source)
            whole = bool(bitmap)
            raw.FPDFBitmap_Destroy(bitmap)
    if not whole:
        raise ValueError("the picture on this page does not decode")


def check_empty_page(file: BinaryIO, index: int) -> None:
    """Raise unless a page on which PDFium found nothing was meant to be blank."""
    import pikepdf

    file.seek(0)
    with pikepdf.open(file, inherit_page_attributes=False) as document:
        page = document.pages[index]
        document.get_warnings()  # forget those about the file as a whole
        if pikepdf.parse_content_stream(page, "Do") or document.get_warnings():
            raise ValueError("the contents of this page are missing")


def _is_whole_jpeg(data: bytes) -> bool:
    try:
        picture = JpegImageFile(io.BytesIO(data[max(0, data.find(b"\xff\xd8")) :]))
        if data.rfind(_END_OF_IMAGE) < data.rfind(b"\xff\xda"):  # the last scan has no end
            picture.draft(None, (1, 1))
            picture.load()
    except (OSError, SyntaxError):
        return False
    return True


def _inflates(data: bytes, rows: int) -> bool:
    """Whether the stream ends, or at least stops with a row. Viewers ignore its checksum too."""
    stream, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
    try:
        for start in range(2, len(data), _CHUNK):
            size += len(stream.decompress(data[start : start + _CHUNK]))
    except zlib.error:
        return False
    return size >= rows and (stream.eof or size % rows == 0)
