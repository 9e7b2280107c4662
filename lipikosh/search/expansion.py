"""From one term of a query to the words of the archive that answer it."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from math import inf
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lipikosh.scripts import ROMAN, script_of
from lipikosh.search import endings
from lipikosh.search.clause import Clause, Likeness, Pattern
from lipikosh.search.lexicon import Family, Lexicon, Walk, members, together
from lipikosh.search.names import other_names
from lipikosh.search.near import misreadings, neighbours
from lipikosh.search.query import Term
from lipikosh.search.romanised import PLAUSIBLE, by_network, by_sound, romanised_scripts, spellings
from lipikosh.search.variants import kept_apart, transliterations, variants

MOST_WILDCARD_WORDS = 200

_SHORT = 3
"""Code points. A word no longer than this is one letter away from dozens of unrelated ones."""
_LIKELY, _POSSIBLE = 1.5, 3.5
"""Nats by which a romanised word's spelling may cost more than the best that the archive has."""

_Way: TypeAlias = tuple[str, Any]
"""How a word is respelled, and the stem's length, the transliteration or the script."""


class _Lead(NamedTuple):
    """A word that may be on a page itself, or in its forms."""

    word: str
    likeness: Likeness
    doubtful: bool = False
    regular: bool = False
    all_forms: bool = False
    """Whether it is traced back to its stem. Otherwise it only takes endings."""
    bare: bool = False
    """Whether it does not even do that."""


@dataclass
class Expander:
    """Serves one query, and remembers what it found for when near matches are added."""

    lexicon: Lexicon
    without: Collection[Likeness] = ()
    names: Path | None = None
    _clauses: dict[Term, Clause] = field(default_factory=dict)
    _walked: dict[str, dict[_Way, Any]] = field(default_factory=dict)

    def walk(self, terms: Iterable[Term]) -> None:
        """Seek the spellings of several terms in step, to share round trips. It is optional."""
        plain = (each for each in terms if not (each.quoted or each.prefix or each.wildcard))
        words = {"".join(each.keys) for each in plain} - self._walked.keys()
        walks = {(word, way): walk for word in words for way, walk in self._walks(word)}
        found = together(walks, self.lexicon)
        self._walked |= {word: {} for word in words}
        for word, way in walks:
            self._walked[word][way] = found[word, way]

    def clause(self, term: Term, *, near: bool = False, short: bool = False) -> Clause:
        """`near` adds near matches to a plain word; `short` does for a short word too."""
        if term not in self._clauses:
            self._clauses[term] = self._clause(term)
        clause = self._clauses[term]
        if not near or term.quoted or term.prefix or term.wildcard or Likeness.NEAR in self.without:
            return clause
        return self._with(clause, self._near("".join(term.keys), short=short))

    def _clause(self, term: Term) -> Clause:
        if term.wildcard:
            return self._wildcard(term.keys[0])
        # `e-mail` is also `email`, as is a compound that happened to break at its hyphen.
        word = "".join(term.keys)
        found = {Pattern(term.keys, term.prefix, term.slack): Likeness.EXACT}
        if not term.quoted:
            found[Pattern((word,), term.prefix)] = Likeness.EXACT
        if term.prefix and not term.quoted and Likeness.ROMANISED not in self.without:
            # `gand*` may have stopped halfway through the dh of Gandhi.
            begun = spellings(word, self.lexicon) | spellings(word + "h", self.lexicon)
            found |= {Pattern((each,), prefix=True): Likeness.ROMANISED for each in sorted(begun)}
        if term.quoted or term.prefix:
            return Clause(found, regular=frozenset(found))
        if (head := term.keys[:-1]) and Likeness.INFLECTED not in self.without:
            for last in sorted(self.lexicon.words(endings.inflections(term.keys[-1]))):
                found[Pattern((*head, last))] = Likeness.INFLECTED
        self.walk([term])
        regular, leads = frozenset(found), list(self._leads(word))
        for name, likeness in self._names(word):
            if len(name) > 1:
                found.setdefault(Pattern(name), likeness)
            else:
                leads.append(_Lead(name[0], likeness))
        return self._with(Clause(found, regular=regular), leads)

    def _wildcard(self, wildcard: str) -> Clause:
        words = self.lexicon.matching(wildcard, MOST_WILDCARD_WORDS + 1)
        notice = None
        if len(words) > MOST_WILDCARD_WORDS:
            del words[(most := MOST_WILDCARD_WORDS) :]
            notice = f"{wildcard} fits too many words: only {most} were searched. Add letters."
        if (plain := wildcard.rstrip("?")) != wildcard and not {"?", "*"} & set(plain):
            words.append(plain)  # it may end a question
        found = {Pattern((word,)): Likeness.EXACT for word in words}
        return Clause(found, regular=frozenset(found), notice=notice)

    def _names(self, word: str) -> Iterator[tuple[tuple[str, ...], Likeness]]:
        source = script_of(word)
        for name in sorted(other_names(word, self.names)):
            target = script_of(name[-1])
            across = Likeness.ROMANISED if source is ROMAN else Likeness.TRANSLITERATED
            likeness = Likeness.VARIANT if target is source else across
            if likeness not in self.without and (target is not ROMAN or source is ROMAN):
                yield name, likeness

    def _leads(self, word: str) -> Iterator[_Lead]:
        yield _Lead(word, Likeness.INFLECTED, regular=True, all_forms=True)
        if Likeness.INFLECTED not in self.without:
            for each in endings.irregular_plain_forms(word):
                yield _Lead(each, Likeness.INFLECTED, all_forms=True)
        costs: dict[str, float] = {}
        for (kind, detail), found in self._walked[word].items():
            if kind == "stem":
                respelled = (stem + word[detail:] for stem in found if stem != word[:detail])
                for each in (each for each in respelled if not kept_apart(word, each)):
                    yield _Lead(each, Likeness.VARIANT, all_forms=True)
            elif kind == "script":
                yield from (_Lead(each, Likeness.TRANSLITERATED, each != detail) for each in found)
            elif kind == "sound":
                yield from (_Lead(each, Likeness.ROMANISED, True, regular=True) for each in found)
            else:
                costs |= found
        yield from self._likeliest(word, costs)

    def _walks(self, word: str) -> Iterator[tuple[_Way, Walk[Any]]]:
        inflected = Likeness.INFLECTED not in self.without
        if Likeness.VARIANT not in self.without:
            stems = {word, *(cut.stem for cut in endings.cuts(word) if inflected)}
            yield from ((("stem", len(stem)), variants(stem)) for stem in stems)
        if Likeness.TRANSLITERATED not in self.without and endings.letters(word) > 1:
            for plain in {word, *(endings.plain_forms(word) if inflected else ())}:
                for each in transliterations(plain):
                    yield ("script", each), variants(each, borrowed=True)
        for script in romanised_scripts(word) if Likeness.ROMANISED not in self.without else ():
            assert script.sounds
            yield ("sound", script), by_sound(word, script.sounds)
            yield ("network", script), by_network(word, script)

    def _likeliest(self, latin: str, costs: dict[str, float]) -> Iterator[_Lead]:
        words = self.lexicon.words([latin, *costs] if costs else ())
        best = min((costs[each] for each in words - {latin} or costs), default=0)
        # A word that the archive has in Latin letters is probably English.
        most = min(best + _POSSIBLE, PLAUSIBLE if latin in words else inf)
        for word, cost in costs.items():
            if cost <= most:
                yield _Lead(word, Likeness.ROMANISED, cost > best + _LIKELY, bare=cost > PLAUSIBLE)

    def _near(self, word: str, *, short: bool) -> Iterator[_Lead]:
        guesses = self.lexicon.beginnings(neighbours(word) | endings.stems(word))
        if len(word) > _SHORT and Likeness.ROMANISED not in self.without:
            guesses |= spellings(word, self.lexicon, slip=True)
        likely = misreadings(word)
        for guess in guesses:
            if len(word) > _SHORT or short or len(guess) > _SHORT:
                bare = min(len(word), len(guess)) <= _SHORT
                yield _Lead(guess, Likeness.NEAR, guess not in likely, bare=bare)

    def _with(self, clause: Clause, leads: Iterable[_Lead]) -> Clause:
        """Add the words to which the leads come, each at the closest of its distances."""
        sought = {lead: self._families(lead) for lead in leads}
        found = members({each for both in sought.values() for each in chain(*both)}, self.lexicon)
        reached = []
        for lead, (sure, possible) in sought.items():
            direct, others = (
                {w for each in some for w in found[each]} for some in (sure, possible)
            )
            for word in direct.union(endings.forms_among(lead.word, others) if others else ()):
                reached.append(
                    (lead.likeness, lead.doubtful, word, lead.regular and word in direct)
                )
        patterns, doubtful = dict(clause.patterns), set(clause.doubtful)
        for likeness, is_doubtful, word, _ in sorted(reached):
            if (pattern := Pattern((word,))) not in patterns:
                patterns[pattern] = likeness
                doubtful.update([pattern] * is_doubtful)
        regular = clause.regular.union(Pattern((word,)) for *_, word, sure in reached if sure)
        return Clause(patterns, frozenset(doubtful), regular)

    def _families(self, lead: _Lead) -> tuple[list[Family], list[Family]]:
        """Those whose words count as they are, and those whose words must prove to be forms."""
        if lead.bare or Likeness.INFLECTED in self.without:
            return [Family(lead.word)], []
        possible = endings.families(lead.word) if lead.all_forms else ()
        return [Family(lead.word), *endings.cases(lead.word)], list(possible)
