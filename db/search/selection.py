"""From a plan to the SQL that selects its pages. The engines differ only in wording."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Select,
    Subquery,
    and_,
    case,
    cast,
    column,
    exists,
    func,
    literal_column,
    or_,
    select,
    table,
    true,
)

from db.search.filters import Filters, conditions
from db.search.scope import Scope
from db.search.tables import search_pages
from db.search.tags import NO_PAGE, frequency_tag, pair_tags, script_tag
from db.tables import pages
from lipikosh.search.plan import Choice, Clause, Condition, Pattern, Plan
from lipikosh.search.transcript import BREAK


@dataclass(frozen=True)
class _Syntax:
    """An engine's query language. Keys and tags hold no quotes, so none need escaping."""

    term: str
    prefix: str
    both: str
    either: str
    but_not: str

    def any_of(self, expressions: Iterable[str]) -> str:
        return f"({self.either.join(expressions) or self.term.format(NO_PAGE)})"


_FTS5 = _Syntax('"{}"', '"{}"*', " AND ", " OR ", " NOT ")
_TSQUERY = _Syntax("'{}'", "'{}':*", " & ", " | ", " & !")

_Expression: TypeAlias = str | list[str]
"""PostgreSQL also takes a list, of which any will do."""

_NOUGHT = literal_column("0", BigInteger)
_fts5 = table("search_index", column("rowid", BigInteger), column("search_index"))


def selection(
    connection: Connection, plan: Plan, filters: Filters, level: int = 0, *, ordered: bool = True
) -> Select[int]:
    """The ids of a plan's pages. It needs a required clause or a script to filter by.

    With a `level`, only the pages that use each required word that often: see `tags.LEVELS`.
    Unless they are `ordered`, PostgreSQL can stop at a limit without visiting the rest.
    """
    return selection_in(Scope.of(connection, filters), plan, level, ordered=ordered)


def selection_in(
    scope: Scope, plan: Plan, level: int = 0, *, ordered: bool = True, many: bool = False
) -> Select[int]:
    """The same in a scope. `many` promises that a thousand or more are wanted."""
    syntax, filters = _FTS5 if scope.is_sqlite else _TSQUERY, scope.filters
    script = [] if filters.script is None else [syntax.term.format(script_tag(filters.script))]
    expressions: Sequence[_Expression] = _conjuncts(syntax, plan, level, *script)
    # For few pages the planner would answer a list by reading all. A window's are too few to gain.
    if syntax is _TSQUERY and many and scope.in_segments is None:
        expressions = _one_by_one(plan, level, *script) or expressions
    found = _indexed(scope, expressions, ordered=ordered)
    passes: ColumnElement[bool] = and_(true(), *_phrase_checks(scope, plan, found))
    if narrowing := list(conditions(filters)):
        # CASE fixes the order: filters are cheap, and a phrase check reads the page's keys.
        wanted = exists().where(pages.c.id == found.c.page_id, *narrowing).correlate(found)
        passes = case((wanted, passes), else_=False)
        if (in_blocks := scope.in_blocks(found.c.page_id)) is not None:
            passes = case((in_blocks, passes), else_=False)
    ids = select(found.c.page_id).where(passes)
    return ids.order_by(found.c.page_id) if ordered else ids


def _indexed(
    scope: Scope, expressions: Sequence[_Expression], *, ordered: bool = False
) -> Subquery:
    """The `page_id` and `keys` of the pages that satisfy all expressions. Keys are read if used."""
    keys, span = search_pages.c["keys"], scope.span
    if scope.is_sqlite:
        its_keys = select(keys).where(search_pages.c.page_id == _fts5.c.rowid).scalar_subquery()
        found = select(_fts5.c.rowid.label("page_id"), its_keys.label("keys"))
        found = found.where(_fts5.c.search_index.match(_FTS5.both.join(map(str, expressions))))
        return (found.where(_fts5.c.rowid.between(span[0], span[-1])) if span else found).subquery()
    # Given apart, the rarest expression leads, and GIN tests the others only on its pages.
    terms = func.search_terms(keys, search_pages.c.tags)
    matches = [terms.bool_op("@@")(_tsquery(each)) for each in expressions]
    # Without the sum, the planner would take the order or the span from the primary key.
    page_id = (search_pages.c.page_id + _NOUGHT).label("page_id")
    found = select(page_id, keys).where(*matches)
    if span:
        found = found.where(page_id.between(span[0], span[-1]))
    if (in_segments := scope.in_segments) is not None:
        found = found.where(in_segments)
    # OFFSET keeps other conditions outside.
    return (found.order_by(page_id) if ordered else found).offset(0).subquery()


def _tsquery(expression: _Expression) -> ColumnElement[Any]:
    """In a subquery, where the planner cannot see the words.

    It does not count the cost of unpacking a page, and would scan the table for a common one.
    """
    from sqlalchemy.dialects.postgresql import ARRAY, TSQUERY  # SQLite's users are spared 35 ms

    if isinstance(expression, str):
        return select(cast(expression, TSQUERY)).scalar_subquery()
    listed = select(cast(expression, ARRAY(TSQUERY))).scalar_subquery()
    return func.any(cast(listed, ARRAY(TSQUERY)))


def _one_by_one(plan: Plan, level: int, *also: str) -> list[_Expression]:
    """The patterns of a lone clause. In one expression, GIN would test all at each page found."""
    match plan:
        case Plan(required=[Clause() as clause], excluded=[]) if clause.patterns:
            alone = (_terms(_TSQUERY, each, level) for each in clause.patterns)
            return [[_TSQUERY.both.join((*terms, *also)) for terms in alone]]
    return []


def _conjuncts(syntax: _Syntax, plan: Plan, level: int, *also: str) -> list[str]:
    """What a page must all satisfy. Exact for single words; for phrases a few too many pass."""
    first, *others = (*(_of_condition(syntax, each, level) for each in plan.required), *also)
    if excluded := [
        _of_condition(syntax, each) for each in plan.excluded if not _has_phrases(each)
    ]:
        first = f"({first}{syntax.but_not}{syntax.any_of(excluded)})"
    return [first, *others]


def _of_condition(syntax: _Syntax, condition: Condition, level: int = 0) -> str:
    if isinstance(condition, Choice):
        options = (_conjuncts(syntax, each, level) for each in condition.options)
        return syntax.any_of(f"({syntax.both.join(each)})" for each in options)
    return _of_patterns(syntax, condition.patterns, level)


def _of_patterns(syntax: _Syntax, patterns: Iterable[Pattern], level: int = 0) -> str:
    return syntax.any_of(f"({syntax.both.join(_terms(syntax, each, level))})" for each in patterns)


def _terms(syntax: _Syntax, pattern: Pattern, level: int) -> Iterator[str]:
    whole = pattern.keys[:-1] if pattern.prefix else pattern.keys
    pairs = () if pattern.slack else pair_tags(whole)
    for term in (*(frequency_tag(key, level) for key in whole), *pairs):
        yield syntax.term.format(term)
    if pattern.prefix:
        yield syntax.prefix.format(frequency_tag(pattern.keys[-1], level))


def _has_phrases(condition: Condition) -> bool:
    return any(clause.phrases for clause in Plan((condition,)).every_clause)


def _phrase_checks(scope: Scope, plan: Plan, found: Subquery) -> Iterator[ColumnElement[bool]]:
    """What the index leaves undecided."""
    yield from (_meets(scope, each, found) for each in plan.required if _has_phrases(each))
    yield from (~_meets(scope, each, found) for each in plan.excluded if _has_phrases(each))


def _meets(scope: Scope, condition: Condition, found: Subquery) -> ColumnElement[bool]:
    """Decides a condition alone: single words by the index, and phrases by the page's keys."""
    syntax = _FTS5 if scope.is_sqlite else _TSQUERY

    def indexed(*expressions: str) -> ColumnElement[bool]:
        # Given a bare id, SQLite would split an OR into look-ups by id, where MATCH cannot run.
        return (found.c.page_id + 0).in_(select(_indexed(scope, expressions).c.page_id))

    if isinstance(condition, Choice):
        return or_(
            *(
                and_(indexed(*_conjuncts(syntax, option, 0)), *_phrase_checks(scope, option, found))
                for option in condition.options
            )
        )
    by_word = [indexed(_of_patterns(syntax, condition.words))] if condition.words else []
    return or_(*by_word, *(_has_phrase(syntax, found, each) for each in condition.phrases))


def _has_phrase(syntax: _Syntax, found: Subquery, phrase: Pattern) -> ColumnElement[bool]:
    keys = found.c["keys"]
    if phrase.slack:
        return keys.regexp_match(_scattered(phrase))
    position = func.instr if syntax is _FTS5 else func.strpos
    text = f" {' '.join(phrase.keys)}{'' if phrase.prefix else ' '}"
    return or_(*(position(func.replace(keys, BREAK, joint), text) > 0 for joint in ("", " ")))


def _scattered(phrase: Pattern) -> str:
    """A regular expression for both engines: any of the keys, then each other within the span."""
    edge = f"[ {BREAK}]"
    words = [f"{BREAK}?".join(key) for key in phrase.keys]
    gap = f"(?:{edge}[^ ]+){{0,{len(words) + phrase.slack - 2}}}"
    orders = []
    for first in words:
        *others, last = (f"{gap}{edge}{word}{edge}" for word in words if word != first)
        orders.append(first + "".join(f"(?={each})" for each in others) + last)
    return f"{edge}(?:{'|'.join(orders)})"
