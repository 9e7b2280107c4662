"""Schedules: requests that come round again."""

from dataclasses import asdict, dataclass

from sqlalchemy import Connection, delete, insert, select, update

from db.clock import Now
from db.engine import take_turns
from db.ledger.jobs import Request
from db.tables import AnyRow, schedules
from lipikosh.errors import UsageError


@dataclass(frozen=True, slots=True)
class Schedule:
    name: str
    cron: str
    timezone: str
    request: Request
    next_at: float
    paused: bool = False
    job_id: int | None = None
    """The last job that it started."""


def _schedule(row: AnyRow) -> Schedule:
    request = Request.from_record(row.request)
    return Schedule(row.name, row.cron, row.timezone, request, row.next_at, row.paused, row.job_id)


def all_schedules(connection: Connection) -> list[Schedule]:
    return list(map(_schedule, connection.execute(select(schedules).order_by(schedules.c.name))))


def due_schedules(connection: Connection) -> list[Schedule]:
    due = select(schedules).where(~schedules.c.paused, schedules.c.next_at <= Now())
    return list(map(_schedule, connection.execute(due)))


def find_schedule(connection: Connection, name: str) -> Schedule:
    if row := connection.execute(select(schedules).where(schedules.c.name == name)).first():
        return _schedule(row)
    raise UsageError(f"there is no schedule {name}. `lipikosh schedule list` shows them.")


def add_schedule(connection: Connection, schedule: Schedule) -> None:
    take_turns(connection, "schedules")
    if connection.scalar(select(schedules.c.id).where(schedules.c.name == schedule.name)):
        raise UsageError(f"there is a schedule {schedule.name} already. Remove it first.")
    connection.execute(insert(schedules).values(asdict(schedule)))


def remove_schedule(connection: Connection, name: str) -> None:
    find_schedule(connection, name)
    connection.execute(delete(schedules).where(schedules.c.name == name))


def change_schedule(connection: Connection, name: str, **values: object) -> None:
    connection.execute(update(schedules).where(schedules.c.name == name).values(**values))


def take_tick(connection: Connection, schedule: Schedule, next_at: float) -> bool:
    """Move a due schedule on to its next time. Of all who try this for one tick, one succeeds."""
    same_tick = (schedules.c.name == schedule.name) & (schedules.c.next_at == schedule.next_at)
    move = update(schedules).where(same_tick, ~schedules.c.paused).values(next_at=next_at)
    return bool(connection.execute(move).rowcount)
