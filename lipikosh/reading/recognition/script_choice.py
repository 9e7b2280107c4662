"""Which script each word is in: by its own letters, and in doubt by those of its line and page."""

from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from lipikosh.image import Floats
from lipikosh.reading.recognition.alphabet import COMMON, INDEX, LABELS, UNKNOWN
from lipikosh.reading.recognition.numerals import in_own_digits
from lipikosh.scripts import LANGUAGES, ROMAN, SCRIPTS, Language

LINE_PRIOR, PAGE_PRIOR = 1.5, 1.5
"""What all of a word's line, and of its page, count for in the choice, in labels of the word."""
NEGLIGIBLE = 0.01
"""Labels. So little of a barred script changes nothing."""
STRAY = 0.1
"""Labels. A line with fewer outside its page's script and Latin has no choice to make."""
HANDED_ON = 0.5
"""The share of a barred letter's probability that goes to its runners-up."""
OWN_LETTER_SHARE = 0.25
"""A language has the page once its own letter is this share of itself and the one it replaces."""
OUT_OF_LANGUAGE = 0.02
"""Until then its own letters are taken for dirt on others, and count for this share."""
FEW_UNKNOWN, DISTRUST = 0.1, 2
"""Past this share of words in an unknown script, confidence falls at this rate."""

_PARTS_WORDS = np.array([label in COMMON and not label.isdigit() for label in LABELS], "f")
_MEMBERS = np.array([[label in s.labels for s in SCRIPTS.values()] for label in LABELS], "f")
_IS_ROMAN = np.array([script is ROMAN for script in SCRIPTS.values()])


class PageScripts:
    """The labels that one page has shown so far, and the languages that it may be in."""

    def __init__(self, languages: Collection[str]) -> None:
        self.scripts = {LANGUAGES[code].code for code in languages}
        self.counts = np.zeros(len(LABELS), np.float32)
        self._asked = set(languages)

    def shares(self, line: Floats) -> dict[str, float]:
        """Each allowed script's share of the page, with one more line's counts of labels."""
        counts = dict(zip(SCRIPTS, ((self.counts + line) @ _MEMBERS).tolist(), strict=True))
        total = 1 + sum(counts[code] for code in self.scripts)
        return {code: counts[code] / total for code in self.scripts}

    def favour_language(self, probabilities: Floats, line: Floats) -> None:
        """Move a doubt about letters that only one of a script's languages has, in place."""
        for language in _WITH_OWN_LETTERS:
            seen = sum(line.item(INDEX[own]) for own, _ in language.own_letters)
            if seen > NEGLIGIBLE and not self._is_in(language, self.counts + line):
                for own, usual in language.own_letters:
                    excess = (1 - OUT_OF_LANGUAGE) * probabilities[:, INDEX[own]]
                    probabilities[:, INDEX[own]] -= excess
                    probabilities[:, INDEX[usual]] += excess

    def settled(self, words: list[str]) -> list[str]:
        """A line's words, with what looks alike in several languages written as the page's own."""
        line = " ".join(words)
        for language in _WITH_OWN_LETTERS:
            own, usual = language.own_letters[0]
            if usual in line and self._is_in(language, self.counts):
                line = line.replace(usual, own)  # the conjuncts, which share their labels
        if any(map(str.isdecimal, line)):
            line = in_own_digits(line, self.shares(np.zeros_like(self.counts)), self.counts)
        return line.split(" ") if words else []

    def trust(self, unknown_share: float) -> float:
        """What confidence is left to a line's words, amid words of a script that is not read."""
        on_page = self.counts[INDEX[UNKNOWN]] / (1 + self.counts[INDEX[" "]])
        return max(0, 1 - DISTRUST * max(0, max(unknown_share, float(on_page)) - FEW_UNKNOWN))

    def _is_in(self, language: Language, counts: Floats) -> bool:
        others = {each.code for each in LANGUAGES[language.code].languages} - {language.code}
        if language.code not in self._asked or not others & self._asked:
            return language.code in self._asked
        own, usual = (counts[INDEX[letter]] for letter in language.own_letters[0])
        return bool(own > 0.5 + OWN_LETTER_SHARE * (own + usual))


_WITH_OWN_LETTERS = [each for s in SCRIPTS.values() for each in s.languages if each.own_letters]


def unknown_share(counts: Floats) -> float:
    """About what share of a line's words are in a script that the recogniser does not read.

    `counts` are its labels' probabilities, summed over its frames.
    """
    return min(1.0, counts.item(INDEX[UNKNOWN]) / (1 + counts.item(INDEX[" "])))


def script_counts(probabilities: Floats) -> dict[str, float]:
    """About how many labels of each script the frames hold."""
    return dict(zip(SCRIPTS, (probabilities.sum(axis=0) @ _MEMBERS).tolist(), strict=True))


def keep_words_to_one_script(probabilities: Floats, shares: Mapping[str, float]) -> None:
    """Bar all but one script, and Latin, between any two spaces or marks. It works in place.

    `shares` gives each script that may appear its share of the page.
    """
    usual = {max(shares, key=shares.__getitem__), ROMAN.code} & shares.keys()
    if sum(n for code, n in script_counts(probabilities).items() if code not in usual) < STRAY:
        return
    per_frame = probabilities @ _MEMBERS
    allowed = np.array([code in shares for code in SCRIPTS])
    parted = probabilities @ _PARTS_WORDS > 0.5
    parted[0] = True
    starts = np.flatnonzero(parted)
    counts = np.add.reduceat(per_frame, starts)
    line = counts.sum(axis=0)
    prior = LINE_PRIOR * line / (1 + line.sum())
    prior += PAGE_PRIOR * np.array([shares.get(code, 0) for code in SCRIPTS])
    chosen = np.where(allowed & ~_IS_ROMAN, counts + prior, -1).argmax(axis=1)
    barred = ~(allowed & (_IS_ROMAN | (np.arange(len(SCRIPTS)) == chosen[:, None])))
    spans = list(pairwise([*starts.tolist(), len(probabilities)]))
    for word in np.flatnonzero((counts * barred).sum(axis=1) > NEGLIGIBLE):
        frames = probabilities[slice(*spans[word])]
        frames *= 1 - _MEMBERS @ barred[word]
        # A frame that showed a barred letter still showed a letter.
        lost, letters = 1 - frames.sum(axis=1), frames[:, INDEX[" "] + 1 :]
        letters *= 1 + (HANDED_ON * lost / (letters.sum(axis=1) + 1e-4))[:, None]
