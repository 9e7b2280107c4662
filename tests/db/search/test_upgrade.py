"""The index of the first release gains today's abilities when it is opened."""

import json
import zlib
from contextlib import closing

from sqlalchemy import text

from db import Database, open_database
from db.search import Filters, search
from lipikosh.search.plan import QueryOptions
from lipikosh.search.script import Script
from tests.releases.archive import unpack

# What the release made of these pages: it left अ + ा apart, and gave Devanagari no tag.
PAGES = {101: "अ\u093eज new embank-", 102: "ment", 103: "ক'রে"}


def add_as_released(connection):
    document = """INSERT INTO documents (id, source, raw, version, size, page_count, changed)
        VALUES (100, '/old/book.pdf', :raw, '1', 1, 3, false)"""
    page = """INSERT INTO pages (id, document_id, number, version, pipeline, folder, width, height,
        words, asked_at, read_at) VALUES (:id, 100, :id - 100, '1', 'read', '', 9, 9, 1, 0, 0)"""
    connection.execute(text(document), {"raw": b""})
    for page_id, line in PAGES.items():
        words = line.split()
        packed = zlib.compress(json.dumps([words, *[[0] * len(words)] * 5]).encode())
        row = {"id": page_id, "keys": f" {line.rstrip('-')} ", "packed": packed}
        connection.execute(text(page), row)
        connection.execute(text("INSERT INTO search_pages VALUES (:id, :keys, '', :packed)"), row)
    connection.execute(text("INSERT INTO search_words VALUES ('ment')"))


def test_an_old_index_upgrades_by_itself(tmp_path, database_url):
    unpack("0.1.0", tmp_path, database_url)
    with closing(Database(database_url)) as old, old.writing() as connection:
        add_as_released(connection)
    with closing(open_database(database_url)) as database, database.reading() as connection:

        def found(query, **filters):
            options = QueryOptions(operators=True)
            hits = search(connection, query, Filters("/old", **filters), options=options).hits
            return [hit.page.id for hit in hits]

        assert found('"आज"', script=Script("mr")) == found('"embankment"') == [101]
        assert found('"করে"') == [103]
        assert 102 in found("?ent")
        assert 102 in found("*men*")
