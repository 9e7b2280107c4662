"""One search key for all the ways in which a word can be typed."""

import unicodedata
from functools import lru_cache

import regex

# Python's own `re` would end a word at its first vowel sign. The joiners and the soft hyphen
# stand inside words; `|`, `।` and `৷` are no part of one, so it makes no odds which was typed.
_WORD = regex.compile(r"[\p{L}\p{M}\p{Nd}][\p{L}\p{M}\p{Nd}\u200c\u200d\u00ad\u2060\ufeff]*")

# Longer "words" are rules and ornaments misread as letters, and PostgreSQL refuses the longest.
MAX_KEY_LENGTH = 64

_IGNORED = regex.compile(r"[^\p{L}\p{M}\p{Nd}]|[\u0300-\u036f\u02bc\ufe00-\ufe0f]")
_DIGIT = regex.compile(r"[^\P{Nd}0-9]")
_NASAL_BEFORE_VOWEL = regex.compile(r"([ঁংઁં]+)([\u09be-\u09cc\u09d7\u0abe-\u0acc]+)")
_REPEATED_SIGN = regex.compile(r"(\p{M})\1+")

# Sequences that look the same on the page, applied in this order to decomposed text.
_SPELLINGS = (
    ("\u09be\u09c7", "\u09cb"),  # ো and ৌ from their halves
    ("\u09c7\u09be", "\u09cb"),
    ("\u09c7\u09d7", "\u09cc"),
    ("\u0985\u09be", "আ"),
    ("\u09a1\u09bc", "\u09dc"),  # ড় ঢ় য় as one code point, so that each is one letter to misread
    ("\u09a2\u09bc", "\u09dd"),
    ("\u09af\u09bc", "\u09df"),
    ("\u09ac\u09bc", "র"),
    ("ৎ", "ত্"),  # which is what remains of ত + ্ + ZWJ
    ("આ", "\u0a85\u0abe"),  # taken apart first, since આ + ે is typed for ઓ
    ("\u0abe\u0ac7", "ો"),
    ("\u0ac7\u0abe", "ો"),
    ("\u0abe\u0ac8", "ૌ"),
    ("\u0ac8\u0abe", "ૌ"),
    ("\u0abe\u0ac5", "ૉ"),
    ("\u0ac5\u0abe", "ૉ"),
    *(("અ" + sign, vowel) for sign, vowel in zip("ાૅેૈૉોૌ", "આઍએઐઑઓઔ", strict=True)),
)


def fold(word: str) -> str:
    """The key of a word: small letters, no Latin accents, ASCII digits, one Indic spelling."""
    key = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", word).casefold())
    key = _IGNORED.sub("", key)
    key = _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0], 0)), key)
    key = _NASAL_BEFORE_VOWEL.sub(r"\2\1", key)
    key = _REPEATED_SIGN.sub(r"\1", key)
    for typed, kept in _SPELLINGS:
        key = key.replace(typed, kept)
    return key[:MAX_KEY_LENGTH]


def keys(text: str) -> tuple[str, ...]:
    """The keys of the words of a text, in order."""
    return _cached_keys(text) if len(text) <= MAX_KEY_LENGTH else _keys(text)


def _keys(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(fold, _WORD.findall(text))))


_cached_keys = lru_cache(maxsize=2**16)(_keys)
