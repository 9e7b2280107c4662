"""Draw the pictures in `samples/` from the text beside them: python -m training.samples"""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont, features

FOLDER = Path(__file__).parent.parent / "samples"
FONTS = Path("/usr/share/fonts/truetype")
GUJARATI = "fonts-yrsa-rasa/Rasa-Regular.ttf"
GUJARATI_BOLD = "fonts-yrsa-rasa/Rasa-Bold.ttf"
BANGLA = "noto/NotoSerifBengali-Regular.ttf"
BANGLA_BOLD = "noto/NotoSansBengali-Bold.ttf"
LATIN_BOLD = "noto/NotoSans-Bold.ttf"

Colour = tuple[int, int, int]
Lettering = tuple[str, int, int, Colour]
"""A line's font, size, baseline and colour."""


def _font(name: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONTS / name, size)


def _lines(name: str) -> list[str]:
    return (FOLDER / f"{name}.gt.txt").read_text("utf-8").splitlines()


def _centred(picture: Image.Image, lines: list[str], styles: list[Lettering]) -> None:
    pen = ImageDraw.Draw(picture)
    for line, (font, size, baseline, colour) in zip(lines, styles, strict=True):
        pen.text((picture.width / 2, baseline), line, colour, _font(font, size), anchor="ms")


def page(name: str, font: str, size: int, skew: float) -> Image.Image:
    paper, ink = (243, 235, 216), (44, 38, 34)
    picture = Image.new("RGB", (1240, 1500), paper)
    title, *body = _lines(name)
    _centred(picture, [title], [(font, size * 8 // 5, 230, ink)])
    baseline = 290
    for line in body:
        baseline += 72 if line else 36
        ImageDraw.Draw(picture).text((130, baseline), line, ink, _font(font, size), anchor="ls")
    return picture.rotate(skew, Image.Resampling.BICUBIC, fillcolor=paper)


def cover() -> Image.Image:
    sky = np.linspace((18, 44, 88), (196, 104, 62), 1200).astype(np.uint8)
    picture = Image.fromarray(np.repeat(sky[:, None], 840, axis=1))
    pen = ImageDraw.Draw(picture)
    pen.ellipse((310, 640, 530, 860), (250, 204, 112))
    for number in range(5):
        ripple = [(x, 790 + 70 * number + 16 * np.sin(x / 70 + number)) for x in range(0, 850, 10)]
        pen.polygon([*ripple, (840, 1200), (0, 1200)], (26, 96 - 12 * number, 120 - 14 * number))
    gold, white = (255, 222, 140), (245, 245, 240)
    styles = [(GUJARATI_BOLD, 140, 280, gold), (GUJARATI, 66, 410, white)]
    _centred(picture, _lines("cover"), [*styles, (LATIN_BOLD, 44, 1150, white)])
    return picture


def sign() -> Image.Image:
    board = Image.new("RGB", (1000, 460), (250, 210, 50))
    ImageDraw.Draw(board).rectangle((0, 0, 999, 459), outline=(150, 24, 24), width=14)
    red, blue = (170, 20, 24), (20, 40, 110)
    styles = [(BANGLA_BOLD, 104, 160, red), (LATIN_BOLD, 78, 290, blue)]
    _centred(board, _lines("sign"), [*styles, (BANGLA_BOLD, 54, 394, (30, 30, 30))])
    wall = Image.new("RGB", (1280, 860), (188, 176, 160))
    for row in range(15):
        for left in range(-80 * (row % 2), 1280, 160):
            shade = (left * 7 + row * 29) % 23
            brick = (left + 3, row * 60 + 3, left + 157, row * 60 + 57)
            ImageDraw.Draw(wall).rectangle(brick, (146 + shade, 92 + shade, 74 + shade))
    corners = np.array([(0, 0), (1000, 0), (1000, 460), (0, 460)], np.float32)
    seen = np.array([(130, 170), (1150, 215), (1140, 640), (140, 670)], np.float32)
    view, photo = cv2.getPerspectiveTransform(corners, seen), np.array(wall)
    cv2.warpPerspective(np.array(board), view, wall.size, photo, borderMode=cv2.BORDER_TRANSPARENT)
    return Image.fromarray(photo)


def main() -> None:
    if not features.check("raqm"):
        raise SystemExit("Pillow cannot shape these scripts here. Install libfribidi0.")
    pictures = {
        "gujarati-page": page("gujarati-page", GUJARATI, 46, 0.6),
        "bangla-page": page("bangla-page", BANGLA, 37, -0.5),
        "cover": cover(),
        "sign": sign(),
    }
    for name, picture in pictures.items():
        soft = np.array(picture.filter(ImageFilter.GaussianBlur(0.7)))
        grainy = soft + np.random.default_rng(0).normal(0, 2, (*soft.shape[:2], 1))
        Image.fromarray(grainy.clip(0, 255).astype(np.uint8)).save(
            FOLDER / f"{name}.jpg", quality=80
        )


if __name__ == "__main__":
    main()
