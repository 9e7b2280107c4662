import struct

import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st

from lipikosh import BadFileError, Limits
from lipikosh.decoding import open_document
from tests.decoding.files import difference, scans, sheet, tinted

GREY = sheet()
COLOUR = tinted(GREY)
PAGES = [sheet(str(number), (200 + number, 160)) for number in range(4)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "vol.tif"


def write_pages(path, **options):
    with tifffile.TiffWriter(path, **options) as file:
        for page in PAGES:
            file.write(page, compression="zlib")
    return path


def outcomes(path):
    """Each page's number if it gives its own picture, else the cause of its failure."""
    found = []
    with open_document(path, path.name, Limits(max_pixels=10**6)) as document:
        for number in range(1, document.page_count + 1):
            try:
                same = np.array_equal(document.scan(number).image, PAGES[number - 1])
                found.append(number if same else None)
            except BadFileError as error:
                found.append(error.cause)
    return found


@pytest.mark.parametrize("bigtiff", [False, True])
@pytest.mark.parametrize("byteorder", "<>")
def test_every_page_is_found_in_either_size_and_byte_order(path, bigtiff, byteorder):
    assert outcomes(write_pages(path, bigtiff=bigtiff, byteorder=byteorder)) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("stored", "options", "shown"),
    [
        (COLOUR, {"tile": (64, 64), "compression": "zlib"}, COLOUR),
        (np.moveaxis(COLOUR, 2, 0), {"planarconfig": "separate", "photometric": "rgb"}, COLOUR),
        (COLOUR.astype(np.uint16) * 257, {}, COLOUR),
        (COLOUR.astype(np.uint16) * 257, {"bigtiff": True, "byteorder": ">"}, COLOUR),
        (np.dstack([GREY.astype(np.uint16) * 16] * 3), {}, GREY),
        (255 - GREY, {"photometric": "miniswhite"}, GREY),
        ((255 - GREY).astype(np.uint16) * 257, {"photometric": "miniswhite"}, GREY),
        ((255 - GREY).astype(">u2") * 257, {"photometric": "miniswhite", "byteorder": ">"}, GREY),
        (GREY.astype(np.float32) / 255, {}, GREY),
        (np.rot90(GREY), {"extratags": [(274, 3, 1, 6)], "bigtiff": True, "byteorder": ">"}, GREY),
    ],
)
def test_every_layout_of_samples_shows_the_same(path, stored, options, shown):
    tifffile.imwrite(path, stored, **options)
    assert difference(scans(path)[0].image, shown) == 0


def test_reduced_copies_and_masks_are_not_pages(path):
    with tifffile.TiffWriter(path) as file:
        for page in PAGES[:2]:
            file.write(page[::4, ::4], subfiletype=1)
            file.write(page)
            file.write(page > 0, subfiletype=4, photometric="mask")
    assert outcomes(path) == [1, 2]


def test_a_reduced_copy_saved_alone_is_a_page(path):
    tifffile.imwrite(path, PAGES[0], subfiletype=1)
    assert outcomes(path) == [1]


def test_the_thumbnail_of_a_raw_file_does_not_pass_for_its_page(path):
    with tifffile.TiffWriter(path) as file:
        file.write(GREY[::4, ::4], subfiletype=1, subifds=1)
        file.write(GREY)
    [cause] = outcomes(path)
    assert "raw file" in cause


@pytest.mark.parametrize(("tag", "value"), [("Compression", 9999), ("ImageWidth", 60_000)])
def test_a_bad_first_page_fails_alone(path, tag, value):
    with tifffile.TiffFile(write_pages(path), mode="r+") as file:
        file.pages[0].tags[tag].overwrite(value)
    cause, *rest = outcomes(path)
    assert ("unsupported" if tag == "Compression" else "60,000 × 160 pixels") in cause
    assert rest == [2, 3, 4]


def test_a_file_cut_between_pages_does_not_pass_for_a_shorter_one(path):
    with tifffile.TiffFile(write_pages(path)) as file:
        third = file.pages[2].offset
    path.write_bytes(path.read_bytes()[:third])
    *whole, cause = outcomes(path)
    assert whole == [1, 2]
    assert "cut off" in cause


def test_a_chain_that_loops_ends(path):
    with tifffile.TiffFile(write_pages(path)) as file:
        first, end = file.pages[0].offset, file.pages.next_page_offset
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, end, first)
    path.write_bytes(data)
    assert outcomes(path) == [1, 2, 3, 4]


@given(share=st.floats(0.01, 0.99), bigtiff=st.booleans())
@settings(max_examples=30, derandomize=True, deadline=None)
def test_a_cut_anywhere_keeps_the_pages_before_it_and_is_reported(tmp_path_factory, share, bigtiff):
    path = write_pages(tmp_path_factory.mktemp("cut") / "vol.tif", bigtiff=bigtiff)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    found = outcomes(path)
    whole = [each for each in found if not isinstance(each, str)]
    assert whole == [1, 2, 3][: len(whole)]
    assert "cut off" in found[-1]
