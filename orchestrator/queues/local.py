"""Supervised processes on this machine, one a slot. One that dies fails only its own page."""

import gc
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from itertools import chain, zip_longest
from multiprocessing.connection import wait

from db import Database
from db.ledger import claims, dispatch
from db.ledger.jobs import Job
from db.tables import State
from lipikosh.errors import LipikoshError
from lipikosh.settings import Settings
from lipikosh.storage import StorageError
from lipikosh.storage.downloads import keeping_downloads
from orchestrator.queues import PAUSE
from orchestrator.queues.child import Child
from worker.tokens import local_pid

# A task may be left queued from when the archive had a broker.
_SENDABLE = (State.WAITING, State.QUEUED)
_FALSE_STARTS = 5
_PARTS_A_SLOT = 16
"""No batch holds more than this share of what is left, for each process that could run dry."""
_GLANCE_SECONDS = 0.03


class LocalQueue:
    def __init__(self, settings: Settings, slots: int, *, fork: bool) -> None:
        self._settings = settings
        self._slots = slots
        self._children: list[Child] = []
        self._turn = 0
        self._hungry = False
        self._false_starts = 0
        self._resources = ExitStack()
        self._resources.enter_context(keeping_downloads())
        # A fork inherits the imports, which saves most of a second. It is safe only now, before
        # there are threads and connections, so each later child is a fresh interpreter.
        if fork and sys.platform == "linux":
            gc.freeze()
            self._children = [Child(settings, fork=True) for _ in range(slots)]

    def feed(self, database: Database, jobs: Sequence[Job]) -> None:
        out = {task_id for child in self._children for task_id in child.task_ids}
        room = self._slots - sum(bool(child.task_ids) for child in self._children)
        self._hungry = False
        if not (room and jobs):
            return
        first = self._turn % len(jobs)
        parts, most = max(1, _PARTS_A_SLOT * (self._slots - 1)), self._settings.pages_per_process
        heads = []
        with database.reading() as connection:
            for job in (*jobs[first:], *jobs[:first]):
                size = dispatch.batch_size(connection, job.id, parts, most)
                head = dispatch.ready_tasks(connection, job.id, room * size + len(out), _SENDABLE)
                free = [ready for ready in head if ready.task_id not in out][: room * size]
                heads.append(dispatch.in_batches(free, size))
                out.update(ready.task_id for ready in free)  # jobs may share a task
        chosen = [batch for batch in chain(*zip_longest(*heads)) if batch][:room]
        self._hungry = len(chosen) < room
        for batch in chosen:
            self._idle_child().give(batch)
            self._turn += 1

    def wait(self, database: Database, seconds: float) -> None:
        """Raises StorageError if a child could not store its page and waiting will not help."""
        if self._hungry:  # the listing, or the first page of a PDF, may add work at any moment
            seconds = min(seconds, _GLANCE_SECONDS)
        elif not any(child.task_ids for child in self._children):
            seconds = min(seconds, PAUSE)
        pipes = [child.pipe for child in self._children]
        wait([*pipes, *(child.process.sentinel for child in self._children)], seconds)
        for child in self._children.copy():
            outage = child.collect()
            if not child.process.is_alive():
                self._bury(database, child)
            elif child.is_worn:
                self._remove(child)
            if isinstance(outage, StorageError):
                raise outage

    def recover(self, database: Database) -> None:
        """Nothing goes missing in a pipe."""

    def disown(self, token: str) -> None:
        for child in self._children:
            if child.process.pid == local_pid(token):
                child.process.kill()

    def close(self) -> None:
        """Stop every child, and hand back at no cost the pages that they were reading."""
        busy = {child.process.pid for child in self._children if child.task_ids}
        for child in self._children:
            child.process.kill()
        for child in self._children.copy():
            self._remove(child)
        self._resources.close()
        if not busy:
            return
        with (
            suppress(LipikoshError),
            closing(Database(self._settings.database)) as database,
            database.writing() as connection,
        ):
            for lease, _ in dispatch.running_tasks(connection):
                if local_pid(lease.token) in busy:
                    claims.release(connection, lease)

    def _idle_child(self) -> Child:
        for child in self._children:
            if not child.task_ids:
                return child
        self._children.append(Child(self._settings))
        return self._children[-1]

    def _remove(self, child: Child) -> None:
        child.kill()
        self._children.remove(child)

    def _bury(self, database: Database, child: Child) -> None:
        with database.writing() as connection:
            for lease, _ in dispatch.running_tasks(connection):
                if local_pid(lease.token) == child.process.pid:
                    claims.lose(connection, lease, child.how_it_died)
        self._remove(child)
        self._false_starts = 0 if child.has_started else self._false_starts + 1
        if self._false_starts > _FALSE_STARTS * self._slots:
            raise LipikoshError(f"worker processes cannot start: the last {child.how_it_died}.")
