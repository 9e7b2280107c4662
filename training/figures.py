"""Draw each method's stages on a sample, for the docs: python -m training.figures"""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from lipikosh.pipelines import find_pipeline

ROOT = Path(__file__).parent.parent
SUBJECTS = {
    "wavelet": ("cover", (0, 110, 840, 470)),
    "numerals": ("gujarati-page", (330, 310, 1030, 565)),
    "gamma": ("sign", (90, 130, 1190, 700)),
    "zones": ("gujarati-page", (110, 310, 810, 565)),
    "roi": ("sign", (90, 130, 1190, 700)),
}
COLUMNS, WIDTH, CAPTION, GAP = 3, 440, 30, 10


def stages_of(name: str) -> dict[str, Image.Image]:
    sample, part = SUBJECTS[name]
    picture = Image.open(ROOT / "samples" / f"{sample}.jpg").crop(part)
    pipeline = find_pipeline(name)
    files = pipeline.run(np.array(picture), pipeline.parse({"stages": True})).files
    return {"input": picture} | {
        file.removeprefix("stage-").removesuffix(".png"): Image.open(io.BytesIO(data))
        for file, data in files.items()
        if file.startswith("stage-")
    }


def sheet(stages: dict[str, Image.Image]) -> Image.Image:
    height = WIDTH * stages["input"].height // stages["input"].width
    across, down = WIDTH + GAP, height + CAPTION + GAP
    canvas = Image.new("RGB", (COLUMNS * across + GAP, -(-len(stages) // COLUMNS) * down), "white")
    for number, (title, picture) in enumerate(stages.items()):
        left, top = GAP + number % COLUMNS * across, number // COLUMNS * down
        ImageDraw.Draw(canvas).text((left, top + 6), title, "black", ImageFont.load_default(17))
        small = picture.convert("RGB").resize((WIDTH, height), Image.Resampling.LANCZOS)
        canvas.paste(small, (left, top + CAPTION))
    return canvas


if __name__ == "__main__":
    for method in SUBJECTS:
        sheet(stages_of(method)).save(ROOT / "docs" / "images" / f"{method}.jpg", quality=82)
