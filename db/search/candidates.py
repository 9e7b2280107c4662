"""How many pages match a plan, and which of them are worth scoring first.

A plan is tried in layers: its exact words, then these with the next closest forms, and so on. A
common word fills the count in its first layer, so the index never unites its hundreds of forms.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from sqlalchemy import Connection

from db.search.scope import Scope
from db.search.segments import by_windows
from db.search.selection import selection_in
from db.search.tags import LEVELS
from lipikosh.search.clause import CLOSEST, Distance
from lipikosh.search.plan import Plan


class _Layer(NamedTuple):
    plan: Plan
    ids: Collection[int]
    reach: float = inf
    """The id as far as which they were looked for."""


@dataclass
class Candidates:
    connection: Connection
    scope: Scope
    counted: int | None
    """Pages are counted to one past this."""
    batch: int
    """How many pages are scored against each other."""
    _layers: dict[Distance, _Layer] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return max((len(layer.ids) for layer in self._layers.values()), default=0)

    def add(self, plan: Plan) -> None:
        """Try the layers of a plan. A second plan may add layers to those of the first."""
        distances = plan.distances()
        if self.scope.filters.book is not None and distances and not plan.is_scattered:
            # A book seldom fills the count, and within one batch the layers decide nothing.
            ids = self._ids(plan, ordered=False)
            if len(ids) <= self.batch:
                self._layers = {distances[-1]: _Layer(plan, ids)}
                return
            self._layers = {}
        for distance in distances:
            if distance not in self._layers and not self._is_past(self.count):
                self._layers[distance] = self._layer(plan.within(*distance))

    def has_any(self, plan: Plan) -> bool:
        """For a plan that lies between the first layer and the last."""
        if not self.count or (CLOSEST in self._layers and self._layers[CLOSEST].ids):
            return bool(self.count)
        return bool(self._first(plan, 1, ordered=False))

    def likeliest_first(self, needed: int | None) -> list[int]:
        """The order is the same whatever is needed. Within the first batch it means nothing."""
        ids: dict[int, None] = {}
        for tier in self._tiers(needed):
            ids |= dict.fromkeys(tier)
            if needed is not None and len(ids) >= needed:
                break
        return list(ids)[:needed]

    def _tiers(self, needed: int | None) -> Iterator[Sequence[int]]:
        before = 0
        for distance, (layer, ids, reach) in self._layers.items():
            if len(ids) > max(self.batch, before):
                if distance == CLOSEST and (phrase := layer.phrase()):
                    in_a_row = replace(layer, required=(phrase, *layer.required))
                    yield self._first(in_a_row, needed, reach=reach)
                for level in () if layer.is_scattered else range(LEVELS, 0, -1):
                    yield self._first(layer, needed, level, reach=reach)
            is_sample = self._is_past(len(ids)) and not layer.is_scattered
            yield self._first(layer, needed) if is_sample else sorted(ids)
            before = len(ids)

    def _layer(self, plan: Plan) -> _Layer:
        """Of a lone term, only the forms are sought that the last layer lacked."""
        last = next(reversed(self._layers.values()), None)
        if last and len(plan.required) == len(plan.clauses) == 1:
            tried = last.plan.clauses[0].patterns
            sought, known = plan.keeping(lambda _, pattern: pattern not in tried), last.ids
        else:
            sought, known = plan, ()
        ids = self._ids(sought, ordered=plan.is_scattered)
        return _Layer(plan, {*known, *ids}, max(ids) if self._is_past(len(ids)) else inf)

    def _ids(self, plan: Plan, *, ordered: bool) -> Sequence[int]:
        return self._first(plan, self.counted and self.counted + 1, ordered=ordered)

    def _first(
        self,
        plan: Plan,
        wanted: int | None,
        level: int = 0,
        *,
        ordered: bool = True,
        reach: float = 0,
    ) -> Sequence[int]:
        """So many of a plan's pages. `reach` is an id as far as which they will be looked for."""
        many = wanted != 1 and not ordered

        def find(span: range | None, limit: int | None) -> Sequence[int]:
            scope = replace(self.scope, span=span)
            chosen = selection_in(scope, plan, level, ordered=ordered, many=many)
            return self.connection.scalars(chosen.limit(limit)).all()

        if self.scope.is_sqlite or wanted is None:
            return find(self.scope.span, wanted)
        span = self.scope.span or self.scope.extent
        # For a prefix GIN reads the pages of all its words, whatever the window.
        if plan.has_prefix:
            return find(span, wanted)
        return by_windows(find, span, wanted, int(max(1, min(reach, span.stop) - span.start)))

    def _is_past(self, count: int) -> bool:
        return self.counted is not None and count > self.counted
