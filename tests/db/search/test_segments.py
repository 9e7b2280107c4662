"""An archive whose ids lie in many segments answers as one whose ids lie together."""

import random
from contextlib import closing
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import event

from db import open_database
from db.search import Filters, hits, scope, search
from db.search.segments import SEGMENT_BITS, by_windows
from lipikosh.search.plan import QueryOptions
from tests.search.archive import enter, page_of

SEGMENT = 2**SEGMENT_BITS
OPERATORS = QueryOptions(operators=True)


@given(
    st.sets(st.integers(0, 300).flatmap(lambda n: st.integers(n * SEGMENT - 1, n * SEGMENT + 1))),
    st.integers(1, 40),
    st.integers(1, 100 * SEGMENT),
)
def test_windows_give_the_first_ids_and_leave_no_gap(ids, wanted, width):
    ids, windows = sorted(each for each in ids | {5} if each >= 0), []

    def find(window, limit):
        windows.append(window)
        return [each for each in ids if each in window][:limit]

    assert by_windows(find, range(ids[0], ids[-1] + 1), wanted, width) == ids[:wanted]
    assert all(one.stop == other.start for one, other in pairwise(windows))
    assert len(windows) <= 8


def test_a_common_word_is_sought_in_the_first_segment_alone():
    windows = []
    by_windows(lambda window, n: windows.append(window) or window[:n], range(1, 10**6), 1001)
    assert windows == [range(1, SEGMENT)]


def skip_ids(database, last):
    with database.writing() as connection:
        connection.exec_driver_sql(
            f"UPDATE sqlite_sequence SET seq = {last} WHERE name = 'pages'"
            if database.is_sqlite
            else f"SELECT setval(pg_get_serial_sequence('pages', 'id'), {last})"
        )


QUERIES = {
    "1": lambda words: "1" in words,
    "1 2 -3": lambda words: "1" in words and "2" in words and "3" not in words,
    '"4 5"': lambda words: "4 5" in words,
    '("1 2" OR 6) NOT "3 4"': lambda words: ("1 2" in words or "6" in words) and "3 4" not in words,
    "late": lambda words: "late" in words,
    "lat*": lambda words: "late" in words,
}


@pytest.mark.parametrize(("folder", "few"), [(None, 0), ("/scans/1", 100), ("/scans/1", 5)])
def test_pages_are_found_in_every_segment_in_the_order_read(database, monkeypatch, folder, few):
    monkeypatch.setattr(scope, "_FEW_PAGES", few)
    monkeypatch.setattr(hits, "SCORED", 2)
    monkeypatch.setattr(hits, "COUNTED", 4)
    chance, texts = random.Random(3), {}
    for shelf, segment in enumerate([0, 1, 2, 9, 40, 41, 300]):
        if segment:
            skip_ids(database, segment * SEGMENT - 3)  # these pages lie on both sides of its edge
        for number in range(6):
            words = [*chance.sample("123456", 4), *["late"] * (segment > 9)]
            source = f"/scans/{shelf % 2}/{shelf}{number}.png"
            enter(database, [page_of(" ".join(words), source)])
            texts[source] = " ".join(words)

    with database.reading() as connection:
        for query, holds in QUERIES.items():
            expected = [at for at, words in texts.items() if holds(words) and (folder or "") in at]
            options = {"filters": Filters(folder), "options": OPERATORS}
            pages = [
                search(connection, query, offset=at, limit=2, **options)
                for at in range(0, len(expected), 2)
            ]
            found = [hit.page.source for page in pages for hit in page.hits]
            assert sorted(found) == sorted(expected), query
            assert (pages[0].total, pages[0].more) == (min(4, len(expected)), len(expected) > 4)
            if query == "1":
                assert {*found[:4]} == {*expected[:4]}


def test_postgresql_finds_segments_and_trigrams_by_its_indexes(postgresql_server):
    """Were an expression not quite that of its index, the hits would be right, but slow to come."""
    with closing(open_database(postgresql_server.new_database())) as database:
        enter(database, [page_of("river", "/scans/a.png")])
        skip_ids(database, 9 * SEGMENT)
        enter(database, [page_of("river", "/scans/b.png")])
        with database.writing() as connection:
            connection.exec_driver_sql("SET LOCAL enable_seqscan = off")
            sent = []
            event.listen(connection, "before_cursor_execute", lambda *each: sent.append(each[2:4]))
            assert search(connection, "*ive*", limit=1, options=OPERATORS).total == 2
            plans = [connection.exec_driver_sql(f"EXPLAIN {sql}", its) for sql, its in sent[:]]
            by_index = [line for plan in plans for line in plan.scalars() if "Index Cond" in line]
    assert any("search_trigrams(key) @>" in line for line in by_index)
    assert any("search_terms" in line and "page_id >>" in line for line in by_index)
