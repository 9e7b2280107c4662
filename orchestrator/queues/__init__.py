"""The two ways for a page to reach a process: a pipe to a child, or a message through Redis."""

from collections.abc import Sequence
from typing import Protocol

from db import Database
from db.ledger.jobs import Job
from lipikosh.settings import Settings

PAUSE = 0.25
"""Seconds between looks for work, where nothing would wake the driver."""


class Queue(Protocol):
    def feed(self, database: Database, jobs: Sequence[Job]) -> None:
        """Send out as many of these jobs' pages as there is room for, in fair shares."""

    def wait(self, database: Database, seconds: float) -> None:
        """Pause until it is worth feeding again, but no longer than this."""

    def recover(self, database: Database) -> None:
        """Send again whatever went missing on its way to a process. Called now and then."""

    def disown(self, token: str) -> None:
        """Stop, if possible, the process whose lease this was."""

    def close(self) -> None: ...


def open_queue(settings: Settings, *, fork: bool = False, local: bool = True) -> Queue:
    """The broker's queue, or else local processes, unless `local` forbids them.

    With `fork` they start at once, and no database or thread may have been opened before.
    """
    if settings.broker_url:
        from orchestrator.queues.remote import RemoteQueue

        return RemoteQueue(settings)
    from orchestrator.queues.local import LocalQueue

    return LocalQueue(settings, settings.workers if local else 0, fork=fork)
