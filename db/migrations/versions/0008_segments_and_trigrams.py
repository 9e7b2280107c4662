"""Index words by their trigrams, for `*ive*`, and PostgreSQL's pages by their segment too."""

from alembic import op

revision = "0008"
down_revision = "0007"

_SQLITE = (
    """CREATE VIRTUAL TABLE search_trigrams USING fts5 (
        key, detail = none, columnsize = 0, tokenize = "trigram case_sensitive 1")""",
    "INSERT INTO search_trigrams SELECT key FROM search_words",
    """CREATE TRIGGER search_word_insert AFTER INSERT ON search_words BEGIN
        INSERT INTO search_trigrams VALUES (new.key);
    END""",
)

# pg_trgm would need installing, and takes for letters only what the locale does.
_POSTGRESQL = (
    """CREATE FUNCTION search_trigrams(key text) RETURNS text[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL RESTRICTED COST 1000 AS $$
    DECLARE found text[] := '{}';
    BEGIN
        FOR place IN 1 .. length(key) - 2 LOOP found[place] := substr(key, place, 3); END LOOP;
        RETURN found;
    END $$""",
    """CREATE INDEX search_words_trigrams ON search_words USING gin (search_trigrams(key))
    WITH (gin_pending_list_limit = 512)""",
    "DROP INDEX search_index",
    """CREATE INDEX search_index ON search_pages
    USING gin (search_terms(keys, tags), (ARRAY[page_id >> 14]))
    WITH (gin_pending_list_limit = 512)""",
    # Its cost would have the planner start workers, which takes ten times as long as most scans.
    "ALTER FUNCTION search_terms(text, text) PARALLEL RESTRICTED",
)


def upgrade() -> None:
    for statement in _SQLITE if op.get_bind().dialect.name == "sqlite" else _POSTGRESQL:
        op.execute(statement)
