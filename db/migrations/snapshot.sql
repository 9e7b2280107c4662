-- Written by `python -m db.migrations`. Do not edit.
CREATE TABLE lipikosh_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT lipikosh_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE recipes (
    id INTEGER NOT NULL,
    digest TEXT NOT NULL,
    pipeline TEXT NOT NULL,
    options JSON NOT NULL,
    models JSON NOT NULL,
    crops TEXT NOT NULL, revision INTEGER,
    PRIMARY KEY (id),
    UNIQUE (digest)
);

CREATE TABLE schedules (
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    cron TEXT NOT NULL,
    timezone TEXT NOT NULL,
    request JSON NOT NULL,
    paused BOOLEAN NOT NULL,
    next_at DOUBLE NOT NULL,
    job_id INTEGER,
    PRIMARY KEY (id),
    UNIQUE (name)
);

CREATE TABLE jobs (
    id INTEGER NOT NULL,
    request JSON NOT NULL,
    recipe_id INTEGER,
    output TEXT NOT NULL,
    limits JSON NOT NULL,
    schedule TEXT,
    lane INTEGER NOT NULL,
    listing JSON,
    counts JSON,
    cancelled BOOLEAN NOT NULL,
    driver TEXT,
    driven_until DOUBLE NOT NULL,
    started_at DOUBLE NOT NULL,
    ended_at DOUBLE, former_recipes JSON, untidy BOOLEAN DEFAULT 0 NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(recipe_id) REFERENCES recipes (id)
);

CREATE INDEX jobs_ended ON jobs (ended_at);

CREATE TABLE documents (
    id INTEGER NOT NULL,
    source TEXT NOT NULL,
    raw BLOB NOT NULL,
    version TEXT,
    size BIGINT NOT NULL,
    page_count INTEGER,
    changed BOOLEAN NOT NULL,
    seen_by INTEGER, digest TEXT, stamp TEXT, missed_by INTEGER,
    PRIMARY KEY (id),
    CONSTRAINT documents_source UNIQUE (source, raw)
);

CREATE TABLE tasks (
    id INTEGER NOT NULL,
    document_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    version TEXT NOT NULL,
    recipe_id INTEGER NOT NULL,
    job_id INTEGER,
    asked_at DOUBLE NOT NULL,
    latest BOOLEAN NOT NULL,
    state TEXT NOT NULL,
    stored BOOLEAN NOT NULL,
    due_at DOUBLE NOT NULL,
    lease TEXT,
    attempts INTEGER NOT NULL,
    delays INTEGER NOT NULL,
    cause TEXT,
    error TEXT, digest TEXT, opened TEXT, forced BOOLEAN DEFAULT 0 NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT tasks_unit UNIQUE (document_id, number, version, recipe_id),
    FOREIGN KEY(document_id) REFERENCES documents (id),
    FOREIGN KEY(recipe_id) REFERENCES recipes (id)
);

CREATE INDEX tasks_state ON tasks (state, latest);

CREATE TABLE assignments (
    task_id INTEGER NOT NULL,
    job_id INTEGER NOT NULL,
    outcome TEXT NOT NULL,
    ended_at DOUBLE NOT NULL,
    PRIMARY KEY (task_id, job_id),
    FOREIGN KEY(task_id) REFERENCES tasks (id),
    FOREIGN KEY(job_id) REFERENCES jobs (id)
)
 WITHOUT ROWID

;

CREATE INDEX assignments_job ON assignments (job_id, outcome, ended_at, task_id);

CREATE TABLE pages (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    document_id INTEGER NOT NULL,
    number INTEGER NOT NULL,
    version TEXT NOT NULL,
    pipeline TEXT NOT NULL,
    folder TEXT NOT NULL,
    width INTEGER NOT NULL,
    height INTEGER NOT NULL,
    words INTEGER NOT NULL,
    confidence DOUBLE,
    asked_at DOUBLE NOT NULL,
    read_at DOUBLE NOT NULL, digest TEXT, printed TEXT, saves INTEGER DEFAULT '0' NOT NULL, weakest_line DOUBLE,
    CONSTRAINT pages_place UNIQUE (document_id, number),
    FOREIGN KEY(document_id) REFERENCES documents (id)
);

CREATE TABLE search_words (key TEXT NOT NULL PRIMARY KEY, backwards TEXT) WITHOUT ROWID;

CREATE TABLE search_pages (
        page_id INTEGER NOT NULL PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
        keys TEXT NOT NULL, tags TEXT NOT NULL, transcript BLOB NOT NULL);

CREATE VIRTUAL TABLE search_index USING fts5 (
        keys, tags, content = search_pages, content_rowid = page_id,
        detail = none, columnsize = 0, tokenize = "ascii tokenchars '@#^'");

CREATE TRIGGER search_insert AFTER INSERT ON search_pages BEGIN
        INSERT INTO search_index (rowid, keys, tags) VALUES (new.page_id, new.keys, new.tags);
    END;

CREATE TRIGGER search_delete AFTER DELETE ON search_pages BEGIN
        INSERT INTO search_index (search_index, rowid, keys, tags)
        VALUES ('delete', old.page_id, old.keys, old.tags);
    END;

CREATE INDEX documents_digest ON documents (digest, seen_by) WHERE digest IS NOT NULL;

CREATE INDEX documents_undigested ON documents (version) WHERE digest IS NULL AND page_count IS NOT NULL;

CREATE INDEX documents_missed ON documents (missed_by) WHERE missed_by IS NOT NULL;

CREATE INDEX tasks_digest ON tasks (digest, number, recipe_id) WHERE digest IS NOT NULL;

CREATE TABLE public_sources (
    source TEXT NOT NULL,
    public BOOLEAN NOT NULL,
    PRIMARY KEY (source)
);

CREATE TABLE books (
    place INTEGER NOT NULL,
    id TEXT NOT NULL,
    source TEXT NOT NULL,
    is_folder BOOLEAN NOT NULL,
    position BLOB NOT NULL,
    stored BOOLEAN NOT NULL,
    PRIMARY KEY (place),
    UNIQUE (id),
    UNIQUE (source)
);

CREATE TABLE book_files (
    document_id INTEGER NOT NULL,
    place INTEGER NOT NULL,
    position BLOB NOT NULL,
    changes INTEGER NOT NULL,
    PRIMARY KEY (document_id),
    FOREIGN KEY(document_id) REFERENCES documents (id) ON DELETE CASCADE,
    FOREIGN KEY(place) REFERENCES books (place)
);

CREATE TABLE book_contents (
    book_id TEXT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (book_id, content)
)
 WITHOUT ROWID

;

CREATE TABLE book_records (
    book_id TEXT NOT NULL,
    title TEXT,
    author TEXT,
    year INTEGER,
    title_position BLOB,
    author_keys TEXT NOT NULL,
    fields JSON NOT NULL,
    statements JSON NOT NULL,
    PRIMARY KEY (book_id)
);

CREATE TABLE book_words (
    "key" TEXT NOT NULL,
    book_id TEXT NOT NULL,
    PRIMARY KEY ("key", book_id)
)
 WITHOUT ROWID

;

CREATE INDEX book_files_place ON book_files (place, position, document_id);

CREATE INDEX book_files_position ON book_files (position);

CREATE INDEX book_files_unsettled ON book_files (place) WHERE changes > 0;

CREATE INDEX book_contents_content ON book_contents (content);

CREATE INDEX book_words_book ON book_words (book_id);

CREATE TABLE saves (
    digest TEXT NOT NULL,
    number INTEGER NOT NULL,
    name TEXT NOT NULL,
    record JSON NOT NULL,
    PRIMARY KEY (digest, number, name)
);

CREATE INDEX search_words_backwards ON search_words (backwards);

CREATE VIRTUAL TABLE search_trigrams USING fts5 (
        key, detail = none, columnsize = 0, tokenize = "trigram case_sensitive 1");

CREATE TRIGGER search_word_insert AFTER INSERT ON search_words BEGIN
        INSERT INTO search_trigrams VALUES (new.key);
    END;

INSERT INTO lipikosh_version VALUES ('0008');
