"""`roi` on rendered Bangla signs, in faces that no shipped model has learned from.

A character is a letter, conjunct or vowel sign that takes a column of its own. It is extracted if
the centre of a glyph lies in its cell, one to one.
"""

import numpy as np
from PIL import ImageFont

from benchmarks import grounds
from benchmarks.scenes import scene
from lipikosh.decoding import Scan
from lipikosh.evaluation import Label, Tally, Truth, tally
from lipikosh.recipe import Recipe
from lipikosh.vision.headline import columns_of

GROUNDS = (grounds.gradient, grounds.cover)
SIZE = (1000, 750)


def signs(materials, count, seed):
    """Each image with the cells of its characters."""
    random = np.random.default_rng(seed)
    for number in range(count):
        face = materials.face("bn", random)
        ground = GROUNDS[number % len(GROUNDS)](SIZE, random)
        made = scene(
            ground,
            lambda: materials.phrase("bn", random.integers(1, 5), random),
            lambda face=face: face,
            random,
            sizes=(36, 110),
        )
        font = ImageFont.truetype(face, 200)
        words = [word for line in made.lines for word in line.words]
        yield made.image, tuple(cell for word in words for cell in cells(word, font))


def cells(word, font):
    """The word's box, shared out among its characters by the font's own advances."""
    columns, widths = [], []
    for syllable in word.glyphs:
        own = columns_of(syllable.text)
        signs = {
            c: font.getlength(f"ন{c}") - font.getlength("ন") for c in own if not c[0].isalpha()
        }
        letter = font.getlength(syllable.text) - sum(signs.values())
        columns += own
        widths += [signs.get(column, letter) for column in own]
    edges = word.box.left + np.cumsum([0, *widths]) * word.box.width / sum(widths)
    for column, left, right in zip(columns, edges, edges[1:], strict=False):
        yield Label.of((left, word.box.top, right, word.box.bottom), column)


def extracted(made, preset):
    recipe, total = Recipe.of("roi", {"preset": preset}), Tally()
    for image, characters in made:
        page, _ = recipe.apply(Scan(image), "rendered", 1)
        total += tally(Truth(glyphs=characters), [page])
    return total
