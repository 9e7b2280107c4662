"""Lease tokens. Each names its process, so that a neighbour can see at once when that has died."""

import os
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil


@cache
def _place() -> str:
    """What two processes have in common exactly when they can see each other's ids."""
    place = socket.gethostname()
    with suppress(OSError):  # containers and cloned machines may share a host name
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()[:8]
        place += f":{boot}:{Path('/proc/self/ns/pid').stat().st_ino}"
    return place


def new_token() -> str:
    return f"{_place()}/{os.getpid()}/{os.urandom(6).hex()}"


def local_pid(token: str) -> int | None:
    """The id of the process that holds a token, if it ran on this machine."""
    place, pid, _ = token.rsplit("/", 2)
    return int(pid) if place == _place() else None


def is_known_dead(token: str) -> bool:
    if (pid := local_pid(token)) is None:
        return False
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)
