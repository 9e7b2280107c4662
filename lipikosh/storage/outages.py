"""Sitting out an outage."""

import time
from collections.abc import Callable
from typing import TypeVar

from lipikosh.errors import ServiceError
from lipikosh.storage.base import StorageError

T = TypeVar("T")


def patiently(attempt: Callable[[], T], seconds: float) -> T:
    """Try, with growing pauses, until the service is back or the time is up."""
    deadline, pause = time.monotonic() + seconds, 0.1
    while True:
        try:
            return attempt()
        except ServiceError as error:
            if isinstance(error, StorageError) or time.monotonic() + pause > deadline:
                raise
        time.sleep(pause)
        pause = min(2 * pause, 3)
