"""Create the search index."""

from alembic import op

revision = "0002"
down_revision = "0001"

# The `ascii` tokenizer leaves every other character inside its token, so it takes our keys as
# they are. Positions are not kept: phrases are checked against `keys`.
_SQLITE = (
    "CREATE TABLE search_words (key TEXT NOT NULL PRIMARY KEY) WITHOUT ROWID",
    """CREATE TABLE search_pages (
        page_id INTEGER NOT NULL PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
        keys TEXT NOT NULL, tags TEXT NOT NULL, transcript BLOB NOT NULL)""",
    """CREATE VIRTUAL TABLE search_index USING fts5 (
        keys, tags, content = search_pages, content_rowid = page_id,
        detail = none, columnsize = 0, tokenize = "ascii tokenchars '@#^'")""",
    """CREATE TRIGGER search_insert AFTER INSERT ON search_pages BEGIN
        INSERT INTO search_index (rowid, keys, tags) VALUES (new.page_id, new.keys, new.tags);
    END""",
    """CREATE TRIGGER search_delete AFTER DELETE ON search_pages BEGIN
        INSERT INTO search_index (search_index, rowid, keys, tags)
        VALUES ('delete', old.page_id, old.keys, old.tags);
    END""",
)

# PostgreSQL's own parser depends on the locale, so it is given finished keys too. The function's
# cost steers the planner to the index; the low TOAST target keeps the rows that it visits narrow;
# and every search reads the index's pending list, so that is kept short.
_POSTGRESQL = (
    'CREATE TABLE search_words (key text COLLATE "C" PRIMARY KEY)',
    """CREATE TABLE search_pages (
        page_id bigint PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
        keys text NOT NULL, tags text NOT NULL, transcript bytea NOT NULL
    ) WITH (toast_tuple_target = 128)""",
    "ALTER TABLE search_pages ALTER transcript SET STORAGE EXTERNAL",
    """CREATE FUNCTION search_terms(keys text, tags text) RETURNS tsvector
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE COST 1000 AS $$ BEGIN
        RETURN array_to_tsvector(string_to_array(btrim(replace(keys, '-', ' ') || tags), ' '));
    END $$""",
    """CREATE INDEX search_index ON search_pages USING gin (search_terms(keys, tags))
    WITH (gin_pending_list_limit = 512)""",
)


def upgrade() -> None:
    for statement in _SQLITE if op.get_bind().dialect.name == "sqlite" else _POSTGRESQL:
        op.execute(statement)
