"""The loop that sees jobs through. `run` drives its own job, and `scheduler` all the others."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Self

from db import Database
from db.ledger import jobs
from db.ledger.jobs import Job
from lipikosh.errors import ServiceError
from lipikosh.settings import Settings
from lipikosh.storage import StorageError, open_storage
from lipikosh.storage.base import UndeletableError
from lipikosh.storage.outages import patiently
from orchestrator.books.upkeep import tend_books
from orchestrator.cleaning import sweep
from orchestrator.listing import Lister
from orchestrator.proofreading.restoring import catch_up
from orchestrator.queues import PAUSE, Queue
from orchestrator.recovery import Recovery
from worker.tokens import new_token

log = logging.getLogger(__name__)

_UPKEEP_SECONDS = 1
_POLICY_SECONDS = 3600
"""How long a refusal to delete is taken to hold."""


class Driver:
    def __init__(self, database: Database, queue: Queue, settings: Settings) -> None:
        self.name = new_token()
        self.jobs: dict[int, Job] = {}
        self.catalogued = 0
        """How many books have been given a record that lay beside them."""
        self._ended: list[Job] = []
        self._database = database
        self._queue = queue
        self._settings = settings
        self._recovery = Recovery(database, queue, settings)
        self._listings: dict[Lister, Future[None]] = {}
        self._sweeping: Future[None] | None = None
        self._next_upkeep = 0.0
        self._may_delete_at = 0.0
        self._failing_since: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Leave whatever is unfinished to a scheduler, or to the next run."""
        for lister in self._listings:
            lister.stop.set()
        if self.jobs and self._failing_since is None:
            with suppress(ServiceError), self._database.writing() as connection:
                jobs.hold(connection, self.name, self.jobs, seconds=0)

    def take(self, job: Job) -> None:
        if job.id not in self.jobs and not job.listed:
            lister = Lister(self._database, job, self._settings)
            patience = self._settings.outage_seconds
            self._listings[lister] = _in_background(lambda: patiently(lister.run, patience))
        self.jobs[job.id] = job

    @property
    def is_listing(self) -> bool:
        return bool(self._listings)

    def step(self) -> None:
        """Feed the workers and wait a moment. Raises ServiceError when an outage has lasted."""
        self._end_listings()
        try:
            if time.monotonic() >= self._next_upkeep:
                self._upkeep()
            self._queue.feed(self._database, list(self.jobs.values()))
            self._queue.wait(self._database, max(0, self._next_upkeep - time.monotonic()))
            self._end_jobs()
        except ServiceError as error:
            self._sit_out(error)
        else:
            self._failing_since = None

    def finish_sweeping(self) -> None:
        """Wait until no replaced result is left in storage, and the books are settled."""
        if self._sweeping:
            self._sweeping.result()
        self._sweep()

    def _end_listings(self) -> None:
        for lister, listing in list(self._listings.items()):
            if listing.done():
                del self._listings[lister]
                if error := listing.exception():  # let go of the job, so that it is listed anew
                    self.jobs.pop(lister.job.id, None)
                    raise error

    def _upkeep(self) -> None:
        if self.jobs:
            with self._database.writing() as connection:
                jobs.hold(connection, self.name, self.jobs, self._settings.lease_seconds)
        self._recovery.step()
        if self._sweeping is None or self._sweeping.done():
            self._sweeping = _in_background(self._sweep)
        self._next_upkeep = time.monotonic() + min(
            _UPKEEP_SECONDS, self._settings.lease_seconds / 4
        )

    def _sweep(self) -> None:
        with suppress(ServiceError):  # what is not swept now will be later
            delete = time.monotonic() >= self._may_delete_at
            try:
                while sweep(self._database, self._settings.output, delete=delete):
                    pass
            except UndeletableError:
                self._may_delete_at = time.monotonic() + _POLICY_SECONDS
                log.warning("old results stay in %s: deleting is refused.", self._settings.output)
            if ended := self._ended[:]:
                storage = open_storage(self._settings.output)
                catch_up(self._database, storage)
                self.catalogued += tend_books(self._database, storage, ended)
                del self._ended[: len(ended)]

    def _end_jobs(self) -> None:
        with self._database.reading() as connection:
            finished = jobs.which_are_finished(connection)
        for job_id in [job_id for job_id, done in finished.items() if done]:
            with self._database.writing() as connection:
                jobs.end_job(connection, job_id)
        for job_id in list(self.jobs):
            if finished.get(job_id, True):
                log.info("job %d has ended", job_id)
                self._ended.append(self.jobs.pop(job_id))

    def _sit_out(self, error: ServiceError) -> None:
        if isinstance(error, StorageError):
            raise error
        self._recovery.excuse_everyone()
        if self._failing_since is None:
            self._failing_since = time.monotonic()
            log.warning("%s Waiting for it.", error)
        elif time.monotonic() - self._failing_since > self._settings.outage_seconds:
            raise error
        time.sleep(PAUSE)


def _in_background(work: Callable[[], None]) -> Future[None]:
    """Unlike an executor's thread, this one cannot keep an interrupted program from ending."""
    future: Future[None] = Future()

    def run() -> None:
        try:
            work()
            future.set_result(None)
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
