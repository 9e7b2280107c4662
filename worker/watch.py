"""The thread that keeps a page's lease alive, and ends a process that is stuck on the page."""

import faulthandler
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from db import Database
from db.ledger import claims
from db.tables import Cause
from lipikosh.errors import ServiceError

_TICK = 0.25
_GRACE = 5


class Watch:
    def __init__(self, database: Database, claim: claims.Claim, lease_seconds: float) -> None:
        self.lease_lost = False
        self._database = database
        self._claim = claim
        self._lease_seconds = lease_seconds
        self._timing = False
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._keep, name="watch", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Count this block against `max_seconds`. Waiting for storage is left outside it."""
        with Path(os.devnull).open("w") as nowhere:
            # No Python thread runs while C code holds the interpreter. This timer is C itself.
            last_resort = self._claim.limits.max_seconds + _GRACE
            faulthandler.dump_traceback_later(last_resort, exit=True, file=nowhere)
            self._timing = True
            try:
                yield
            finally:
                self._timing = False
                faulthandler.cancel_dump_traceback_later()

    def _keep(self) -> None:
        renewed, spent = time.monotonic(), 0.0
        while not self._ended.wait(_TICK):
            # Ticks are counted, not the clock: time spent suspended is not the page's doing.
            spent += _TICK * self._timing
            if spent > self._claim.limits.max_seconds:
                self._give_up()
            if time.monotonic() - renewed > self._lease_seconds / 4:
                with suppress(ServiceError), self._database.writing() as connection:
                    held = claims.renew(connection, self._claim.lease, self._lease_seconds)
                    self.lease_lost, renewed = not held, time.monotonic()

    def _give_up(self) -> None:
        error = (
            f"took too long: the limit is {self._claim.limits.max_seconds:g} s a page. "
            "Raise LIPIKOSH_MAX_SECONDS, then `lipikosh retry`."
        )
        try:
            with self._database.writing() as connection:
                claims.fail(connection, self._claim.lease, Cause.TIMEOUT, error)
        finally:
            os._exit(1)  # nothing gentler interrupts a call into C
