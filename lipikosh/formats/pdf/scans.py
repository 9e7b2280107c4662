"""A scan as a PDF page: the file's own JPEG or JPEG 2000 data, or else its pixels without loss."""

import io
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from pikepdf import Dictionary, Matrix, Name, Pdf, Stream
from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile
from PIL.JpegImagePlugin import JpegImageFile

from lipikosh.decoding import Document, Format, Scan
from lipikosh.decoding.pictures import orientation
from lipikosh.formats.pdf.turns import ORIENTATIONS, stretch
from lipikosh.formats.pictures import png
from lipikosh.image import Image

_ASSUMED_DPI = 300
_SIDES = (3, 14_400)
"""The shortest and longest side of a page that PDF allows, in points."""

_EMBEDDABLE = {
    Format.JPEG: (JpegImageFile, Name.DCTDecode),
    Format.JPEG_2000: (Jpeg2KImageFile, Name.JPXDecode),
}
# The frame header of a lossless or arithmetic-coded JPEG, which PDF viewers do not decode.
_RARE_JPEG = re.compile(rb"\xff[\xc3\xc9-\xcb]\x00[\x0b\x11]\x08")


def add_scan(target: Pdf, source: Path, document: Document, number: int) -> None:
    scan = document.scan(number)
    picture, turn = _embedded(target, source, document.format) or _lossless(target, scan.image)
    size = _page_size(scan)
    sheet = target.add_blank_page(page_size=size)
    sheet.Resources = Dictionary(XObject=Dictionary(Scan=picture))
    sheet.Contents = target.make_stream(b"q %s cm /Scan Do Q" % (turn @ stretch(*size)).encode())


def _page_size(scan: Scan) -> tuple[float, float]:
    shortest, longest = _SIDES
    width, height = scan.image.shape[1], scan.image.shape[0] * scan.aspect
    points = min(72 / (scan.dpi or _ASSUMED_DPI), longest / max(width, height))
    return max(shortest, round(width * points, 3)), max(shortest, round(height * points, 3))


def _embedded(target: Pdf, source: Path, kind: Format) -> tuple[Stream, Matrix] | None:
    """The file itself as a picture, with the turn that shows it, if PDF can hold it as it is."""
    if kind not in _EMBEDDABLE:
        return None
    reader, coding = _EMBEDDABLE[kind]
    data = source.read_bytes()
    header = reader(io.BytesIO(data))
    if header.mode not in ("L", "RGB") or (kind is Format.JPEG and _RARE_JPEG.search(data)):
        return None
    picture = _picture(target, data, header.size, grey=header.mode == "L", Filter=coding)
    return picture, ORIENTATIONS[orientation(header)]


def _lossless(target: Pdf, image: Image) -> tuple[Stream, Matrix]:
    """PDF can hold a PNG's compressed rows as they are."""
    chunks = list(_chunks(png(image)))
    width, height, bits = struct.unpack_from(">IIB", chunks[0][1])
    grey = image.ndim == 2
    rows = Dictionary(Predictor=15, Columns=width, Colors=1 if grey else 3, BitsPerComponent=bits)
    data = b"".join(content for name, content in chunks if name == b"IDAT")
    picture = _picture(
        target, data, (width, height), grey=grey, Filter=Name.FlateDecode, DecodeParms=rows
    )
    picture.BitsPerComponent = bits
    return picture, ORIENTATIONS[1]


def _picture(
    target: Pdf, data: bytes, size: tuple[int, int], *, grey: bool, **coding: Name | Dictionary
) -> Stream:
    return target.make_stream(
        data,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=size[0],
        Height=size[1],
        ColorSpace=Name.DeviceGray if grey else Name.DeviceRGB,
        BitsPerComponent=8,
        **coding,
    )


def _chunks(file: bytes) -> Iterator[tuple[bytes, bytes]]:
    start = 8  # past the signature
    while start < len(file):
        length, name = struct.unpack_from(">I4s", file, start)
        yield name, file[start + 8 : start + 8 + length]
        start += length + 12  # its length, name and checksum
