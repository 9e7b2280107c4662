"""Alembic migrations. Each is `versions/NNNN_what.py`, and NNNN is its revision."""

import logging
from pathlib import Path

from sqlalchemy import Connection, column, func, inspect, select, table

from db.engine import Database, take_turns
from db.migrations.snapshot import load_snapshot
from db.requirements import explaining_clashes, require_recent_sqlite, require_utf8
from db.tables import pages
from lipikosh.errors import UsageError

log = logging.getLogger(__name__)

_FOLDER = Path(__file__).parent
VERSION_TABLE = "lipikosh_version"
_PAGES_UNANNOUNCED = 20_000
"""So many are migrated in seconds. With more, a silent command would seem to hang."""


def latest_revision() -> str:
    return max(path.name.partition("_")[0] for path in _FOLDER.glob("versions/[0-9]*.py"))


def migrate(database: Database) -> None:
    """Bring the tables up to date. Of several processes that try at once, one does it."""
    require_recent_sqlite(database)
    with database.reading() as connection:
        if _is_current(connection):
            return

    with database.writing() as connection, explaining_clashes(database):
        take_turns(connection, "migration")
        if not inspect(connection).has_table(VERSION_TABLE):  # an archive that exists still opens
            require_utf8(database, connection)
            if database.is_sqlite:
                load_snapshot(connection)
        if not _is_current(connection):
            apply_migrations(connection)


def apply_migrations(connection: Connection) -> None:
    # Alembic is imported only now, since that takes longer than most commands do.
    from alembic import command
    from alembic.config import Config

    from db.search.index import CURRENT_SINCE, upgrade_index

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    before = _revision(connection)
    if before and (connection.scalar(select(func.max(pages.c.id))) or 0) > _PAGES_UNANNOUNCED:
        takes = "some minutes" if connection.dialect.name == "sqlite" else "up to an hour"
        log.warning("upgrading the database, which takes %s for each million pages.", takes)
    command.upgrade(config, "head")
    # This needs today's code, and so today's tables, which a migration cannot count on.
    if before and before < CURRENT_SINCE:
        upgrade_index(connection)


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.scalar(select(table(VERSION_TABLE, column("version_num"))))


def _is_current(connection: Connection) -> bool:
    revision = _revision(connection)
    if revision and revision > latest_revision():
        raise UsageError("a newer Lipikosh has upgraded this database. Upgrade this one too.")
    return revision == latest_revision()
