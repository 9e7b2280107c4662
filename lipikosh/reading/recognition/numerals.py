"""Digits that were read as the letters, or as the digits of another script, that they look like."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import regex

from lipikosh.image import Floats
from lipikosh.reading.recognition.alphabet import INDEX
from lipikosh.scripts import ROMAN, SCRIPTS, Script, script_of
from lipikosh.scripts.twins import Twins

if TYPE_CHECKING:
    from lipikosh.reading.recognition.decoder import Token

APART = 12
"""Frames. A word this far from the last stands in a column of its own, as page numbers do."""
BY_CONTEXT = 0.9
"""The most confidence in a word that its neighbours have changed."""
MAIN_SHARE = 0.55
"""The share of a page's letters from which its lone numbers are taken to be in that script."""
FEW_DIGITS = 3
"""So many of a script's digits show that a page's numbers are set in them."""

_NATIVE_DIGIT = regex.compile(r"[^\P{Nd}0-9]")
_NUMBER = regex.compile(r"\d+(?:,\d+)*")
_LATIN_LETTER = regex.compile("[A-Za-z]")
_TWINS = [script.twins for script in SCRIPTS.values() if script.twins]


def with_numbers(tokens: list[Token]) -> list[Token]:
    """A run of such letters is a number where it can be no word."""
    settled = tokens.copy()
    for place, token in enumerate(tokens):
        for twins in _TWINS:
            if _has_twin(token.text, twins) and _is_number(tokens, place, twins):
                number = token.text.translate(str.maketrans(twins.letters, twins.digits))
                confidence = min(token.confidence, BY_CONTEXT)
                settled[place] = replace(token, text=number, confidence=confidence)
    return settled


def _has_twin(word: str, twins: Twins) -> bool:
    return any(letter in word for letter in twins.letters)


def _is_number(tokens: list[Token], place: int, twins: Twins) -> bool:
    word = tokens[place].text.rstrip(",;")  # with a stop or a bracket it may be an initial
    if not all(c in twins.letters or (c.isdecimal() and not c.isascii()) for c in word):
        return False
    if place == 0:  # one letter may end the word that the line above broke
        return len(tokens) == 1 or (word not in twins.words and len(word) > 1)
    before = tokens[place - 1]
    apart = tokens[place].first - before.last > APART
    return word not in twins.words or before.text in twins.before_numbers or apart


def in_own_digits(line: str, shares: Mapping[str, float], counts: Floats) -> str:
    """Old founts share digits between scripts, so the line's letters must vouch for rare ones.

    The page has these `shares` of each script, and these `counts` of each label.
    """
    main = SCRIPTS[max(shares, key=shares.__getitem__)]
    if main is not ROMAN and shares[main.code] >= MAIN_SHARE:
        for script in SCRIPTS.values():
            if script not in (ROMAN, main) and set(line) & set(script.letters) <= {*script.digits}:
                line = line.translate(str.maketrans(script.digits, main.digits))
        if _numbers_in_its_own_digits(main, counts) and not _LATIN_LETTER.search(line):
            line = _less_latin_twins(line, main)
    return _NUMBER.sub(_in_one_script, line)


def _numbers_in_its_own_digits(script: Script, counts: Floats) -> bool:
    """Whether the page has a few, and no Latin digit but those that look like them."""
    latin = set(ROMAN.digits) - set(script.latin_twins[0])
    own, other = (sum(counts.item(INDEX[d]) for d in some) for some in (script.digits, latin))
    return own > FEW_DIGITS and other < 0.5


def _in_one_script(number: regex.Match[str]) -> str:
    """A Latin digit among native ones is a misreading of the one that it looks like."""
    native = _NATIVE_DIGIT.search(number[0])
    script = script_of(native[0]) if native else None
    return _less_latin_twins(number[0], script) if script else number[0]


def _less_latin_twins(text: str, script: Script) -> str:
    return text.translate(str.maketrans(*script.latin_twins))
