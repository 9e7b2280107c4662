"""Celery workers anywhere, fed through a bounded window of messages in Redis."""

import time
from collections import Counter
from collections.abc import Sequence

from db import Database
from db.ledger import dispatch
from db.ledger.jobs import Job, open_jobs
from lipikosh.settings import Settings
from orchestrator.queues import PAUSE
from worker.broker import AGAIN, LANE_QUEUES, Broker

_REFILL_SECONDS = 2
_PARTS = 60
"""What is left of a job is at least this many messages, so that many processes work to its end."""
_MESSAGES_A_SHARE = 30
"""A job's share of the window is at least this many, so that a refill feeds many at once."""


class RemoteQueue:
    def __init__(self, settings: Settings) -> None:
        self._window = settings.window
        self._pages_per_process = settings.pages_per_process
        self._broker = Broker(settings)
        self._broker.check()
        self._missing: set[int] = set()
        self._turn = 0
        self._share = self._window
        self._fed_at = 0.0
        self._sizes: dict[str, int] = {}  # pages a message, by queue

    def feed(self, database: Database, jobs: Sequence[Job]) -> None:
        if not jobs or self._is_well_stocked(jobs):
            return
        self._fed_at = time.monotonic()
        with database.writing() as connection:
            # Drivers take turns, and what one has marked counts before it is sent: so between
            # them they never overfill the window.
            queued = dispatch.count_queued(connection)
            depths = Counter(self._broker.depths())
            room = self._window - max(queued, depths.total())
            lanes = {job.lane for job in open_jobs(connection)}
            self._share = max(1, self._window // max(1, len(lanes)))
            self._turn = (self._turn + 1) % len(jobs)
            messages = []
            for job in (*jobs[self._turn :], *jobs[: self._turn]):
                lane = LANE_QUEUES[job.lane]
                most = min(max(1, self._share // _MESSAGES_A_SHARE), self._pages_per_process)
                self._sizes[lane] = size = dispatch.batch_size(connection, job.id, _PARTS, most)
                count = min(room, self._share - depths[lane] * size)
                ready = dispatch.ready_tasks(connection, job.id, count)
                taken = dispatch.mark_queued(connection, [each.task_id for each in ready])
                again = {each.task_id for each in ready if each.again}
                batches = dispatch.in_batches(
                    (each for each in ready if each.task_id in taken), size
                )
                messages += [(AGAIN if batch[0] in again else lane, batch) for batch in batches]
                room -= len(taken)
                depths[lane] += len(batches)
        if messages:
            self._broker.send(messages)

    def _is_well_stocked(self, jobs: Sequence[Job]) -> bool:
        """Large refills are cheaper than small ones, but a page taken back must not wait long."""
        if time.monotonic() - self._fed_at > _REFILL_SECONDS:
            return False
        depths = self._broker.depths()
        lanes = (LANE_QUEUES[job.lane] for job in jobs)
        return all(2 * depths[lane] * self._sizes.get(lane, 1) > self._share for lane in lanes)

    def wait(self, database: Database, seconds: float) -> None:
        time.sleep(min(seconds, PAUSE))

    def recover(self, database: Database) -> None:
        """A message is lost if twice running it is neither in Redis nor claimed by a worker."""
        with database.reading() as connection:
            missing = dispatch.queued_tasks(connection) - self._broker.held()
        if lost := missing & self._missing:
            with database.writing() as connection:
                dispatch.unqueue(connection, lost)
        self._missing = missing - lost

    def disown(self, token: str) -> None:
        """Another machine's process is out of reach, but its lost lease makes it harmless."""

    def close(self) -> None:
        """What is queued stays queued."""
