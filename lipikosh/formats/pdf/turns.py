"""Mirrorings and quarter turns of the unit square, whose origin is at its bottom left."""

from pikepdf import Matrix

ORIENTATIONS = {
    1: Matrix(1, 0, 0, 1, 0, 0),
    2: Matrix(-1, 0, 0, 1, 1, 0),
    3: Matrix(-1, 0, 0, -1, 1, 1),
    4: Matrix(1, 0, 0, -1, 0, 1),
    5: Matrix(0, -1, -1, 0, 1, 1),
    6: Matrix(0, -1, 1, 0, 0, 1),
    7: Matrix(0, 1, 1, 0, 0, 0),
    8: Matrix(0, 1, -1, 0, 1, 0),
}
"""From a picture as stored to the picture as shown, by EXIF orientation."""


def clockwise(degrees: int) -> Matrix:
    return ORIENTATIONS[(1, 6, 3, 8)[degrees // 90 % 4]]


def stretch(width: float, height: float) -> Matrix:
    return Matrix(width, 0, 0, height, 0, 0)
