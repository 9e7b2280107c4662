"""`numerals` on rendered digits among letters, on maps and textures.

A digit is found if a glyph with the right text has its centre in the digit's box, one to one.
"""

import numpy as np

from benchmarks import grounds
from benchmarks.scenes import scene
from lipikosh.decoding import Scan
from lipikosh.evaluation import Label, Tally, Truth, tally
from lipikosh.evaluation.counts import Count
from lipikosh.recipe import Recipe

GROUNDS = (grounds.road_map, grounds.texture)
SIZE = (1000, 750)
DIGITS = list("૦૧૨૩૪૫૬૭૮૯")


def scenes(materials, faces, count, seed):
    """Lines of up to three words and one or two numbers of one to four digits, in any order."""
    random = np.random.default_rng(seed)

    def phrase():
        words = materials.phrase("gu", random.integers(4), random).split()
        for _ in range(random.integers(1, 3)):
            number = "".join(random.choice(DIGITS, random.integers(1, 5)))
            words.insert(random.integers(len(words) + 1), number)
        return " ".join(words)

    for number in range(count):
        ground = GROUNDS[number % len(GROUNDS)](SIZE, random)
        yield scene(ground, phrase, lambda: random.choice(faces), random)


def digits_found(made, preset):
    recipe, total = Recipe.of("numerals", {"preset": preset}), Tally()
    for each in made:
        glyphs = (glyph for line in each.lines for word in line.words for glyph in word.glyphs)
        cells = tuple(Label.of(glyph.box, glyph.text) for glyph in glyphs if glyph.text in DIGITS)
        page, _ = recipe.apply(Scan(each.image), "rendered", 1)
        total += tally(Truth(glyphs=cells), [page])
    right = total["class"].hit
    return Count(total["glyph"].wanted, right, total["glyph"].found, right)
