"""Taking pages back from processes that are gone."""

import time

from db import Database
from db.ledger import claims, dispatch
from db.ledger.lease import Lease
from lipikosh.settings import Settings
from orchestrator.cleaning import sweep
from orchestrator.queues import Queue
from worker.tokens import is_known_dead

__all__ = ["Recovery", "sweep"]


class Recovery:
    """Any number of these may run at once, on any machines."""

    def __init__(self, database: Database, queue: Queue, settings: Settings) -> None:
        self._database = database
        self._queue = queue
        self._period = settings.lease_seconds / 3
        self._next_round = 0.0
        self._overdue: set[Lease] = set()

    def step(self) -> None:
        with self._database.reading() as connection:
            running = dispatch.running_tasks(connection)
        dead = set(filter(is_known_dead, {lease.token for lease, _ in running}))
        for lease, _ in running:
            if lease.token in dead:
                self._queue.wait(self._database, 0)  # its parent can say how it died
                self._take_back(lease, "died")
        if time.monotonic() < self._next_round:
            return
        self._next_round = time.monotonic() + self._period
        # Overdue on two rounds running: after an outage or a suspend every lease has run out,
        # and the workers that are well need a moment to say so.
        overdue = {lease for lease, is_overdue in running if is_overdue}
        for lease in overdue & self._overdue:
            self._take_back(lease, "fell silent")
            self._queue.disown(lease.token)
        self._overdue = overdue
        self._queue.recover(self._database)

    def excuse_everyone(self) -> None:
        """Forget suspicions, since the silence may have been the database's."""
        self._overdue = set()

    def _take_back(self, lease: Lease, how: str) -> None:
        with self._database.writing() as connection:
            claims.lose(connection, lease, how)
