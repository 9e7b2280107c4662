"""The database's clock, on which every lease and schedule runs."""

from sqlalchemy import Connection, Double, select
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement


class Now(FunctionElement[float]):
    """Seconds since 1970, in SQL."""

    type = Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _in_sqlite(*_: object, **__: object) -> str:
    return "((julianday('now') - 2440587.5) * 86400)"


@compiles(Now, "postgresql")
def _in_postgresql(*_: object, **__: object) -> str:
    return "date_part('epoch', statement_timestamp())"


def now(connection: Connection) -> float:
    return connection.execute(select(Now())).scalar_one()
