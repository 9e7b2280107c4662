"""The right to end one task."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement

from db.tables import tasks


@dataclass(frozen=True, slots=True)
class Lease:
    task_id: int
    document_id: int
    token: str
    """Never issued twice, so whoever has lost a lease can change nothing."""

    @property
    def holds(self) -> ColumnElement[bool]:
        return (tasks.c.id == self.task_id) & (tasks.c.lease == self.token)
