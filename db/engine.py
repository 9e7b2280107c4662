"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Engine,
    bindparam,
    create_engine,
    event,
    exc,
    func,
    make_url,
    select,
)
from sqlalchemy.pool import ConnectionPoolEntry

from lipikosh.errors import LipikoshError, ServiceError
from lipikosh.redaction import redact
from lipikosh.storage.base import SetupError, StorageError
from lipikosh.storage.folder import disk_errors

if TYPE_CHECKING:
    import psycopg

NEEDS_UTF8 = (
    "Make a new one: CREATE DATABASE lipikosh ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0."
)

_SQLITE_PATIENCE = 30
_SQLITE_PRAGMAS = ("synchronous = NORMAL", "foreign_keys = ON", "journal_size_limit = 67108864")
# A process that freezes inside a transaction must not keep its locks.
_IDLE_LIMIT = "idle_in_transaction_session_timeout = '30s'"
# Where a scan cannot be avoided, its penalty would start the compiler, so that is off too.
_BY_INDEX = "SELECT " + ", ".join(
    f"set_config('{name}', 'off', true)"
    for name in (
        "enable_seqscan",
        "enable_bitmapscan",
        "enable_hashjoin",
        "enable_mergejoin",
        "jit",
    )
)


class Database:
    """A pool of connections that threads may share, but processes may not."""

    def __init__(self, url: str) -> None:
        self.name = redact(url)
        self.is_sqlite = url.startswith("sqlite:")
        self.engine = _sqlite(url) if self.is_sqlite else _postgresql(url)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection outside any transaction: each statement sees what is committed."""
        with self._errors(), self.engine.connect() as connection:
            yield connection.execution_options(isolation_level="AUTOCOMMIT")

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction. Keep it short: on SQLite it shuts out every other writer."""
        with self._errors(), self.engine.begin() as connection:
            if self.is_sqlite:  # a reader that turns writer would fail rather than wait
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif connection.info["pooled"]:
                connection.exec_driver_sql(f"SET LOCAL {_IDLE_LIMIT}")
            yield connection

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except exc.DBAPIError as error:
            if explained := self._explain(error):
                raise explained from error
            raise

    def _explain(self, error: exc.DBAPIError) -> LipikoshError | None:
        """Tell trouble with the database from a mistake in our SQL, which should stay loud."""
        cause = redact(str(error.orig).strip().partition("\n")[0]).rstrip(".")
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        state = getattr(error.orig, "sqlstate", None)
        if code == sqlite3.SQLITE_FULL or state == "53100":
            return StorageError(f"{self.name}: the disk is full. Free some space.")
        if code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            hint = "Move it away, and rebuild it with `lipikosh reindex`."
            return StorageError(f"{self.name}: {cause}. {hint}")
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN) or state == "42501":
            return StorageError(f"{self.name}: {cause}. Check its permissions.")
        if code == sqlite3.SQLITE_IOERR:
            return StorageError(f"{self.name}: {cause}. Check that the disk is not full.")
        if state == "22P05":  # a letter that the database's encoding lacks
            return SetupError(f"{self.name}: {cause}. {NEEDS_UTF8}")
        lost = error.connection_invalidated or state == "25006"  # read-only, as in a failover
        if lost or (isinstance(error, exc.OperationalError) and code != sqlite3.SQLITE_ERROR):
            hint = "Check that it is up, and LIPIKOSH_DATABASE_URL."
            return ServiceError(f"the database {self.name} cannot be used: {cause}. {hint}")
        return None


def take_turns(connection: Connection, name: str) -> None:
    """Wait for other transactions that took this name. SQLite's writers take turns anyway."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(func.hashtext(f"lipikosh {name}"))))


def among(column: ColumnElement[int], ids: Iterable[int]) -> ColumnElement[bool]:
    """`IN`, for any number of ids. As parameters, SQLite takes 32,766 and PostgreSQL 65,535."""
    return column.in_(bindparam(None, list(ids), expanding=True, literal_execute=True))


def unindexed(condition: ColumnElement[bool]) -> ColumnElement[bool]:
    """A condition to be checked row by row, beside one that finds the rows.

    SQLite keeps no statistics, and would walk a million waiting tasks rather than look up 100 ids.
    """
    return condition.is_(True)


def by_index(connection: Connection) -> None:
    """Say that this transaction finds all its rows by key.

    PostgreSQL keeps a plan that it made for an empty table until it next analyses that table, and
    a new archive's workers would meanwhile scan thousands of rows for each page.
    """
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(_BY_INDEX)


def _sqlite(url: str) -> Engine:
    path = Path(url.removeprefix("sqlite:///"))
    with disk_errors(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args={"timeout": _SQLITE_PATIENCE},
        max_overflow=-1,
    )
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    deadline = time.monotonic() + _SQLITE_PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # The first switch to WAL fails at once, whatever the timeout, if two race for it.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
    for pragma in _SQLITE_PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")


def _postgresql(url: str) -> Engine:
    defaults = {
        "connect_timeout": "10",
        "application_name": "lipikosh",
        "client_encoding": "utf8",
        "keepalives_idle": "30",
        "tcp_user_timeout": "30000",
    }
    given = make_url(url).set(drivername="postgresql+psycopg")
    # Servers, poolers and firewalls all cut connections that lie idle, hence the ping.
    engine = create_engine(
        given.set(query={**defaults, **given.query}), max_overflow=-1, pool_pre_ping=True
    )
    event.listen(engine, "connect", _prepare_postgresql)
    return engine


def _prepare_postgresql(connection: "psycopg.Connection[Any]", entry: ConnectionPoolEntry) -> None:
    """Behind a pooler each transaction may get another session, so nothing is left in one.

    A pooler shows itself by the process id that it announces, which it has to make up.
    """
    [(process,)] = connection.execute("SELECT pg_backend_pid()")
    entry.info["pooled"] = process != connection.info.backend_pid
    if entry.info["pooled"]:
        connection.prepare_threshold = None
    else:
        # In a large archive a search looks costly, but compiling it takes longer than running it.
        connection.execute(f"SET {_IDLE_LIMIT}; SET jit = off")
    connection.commit()
