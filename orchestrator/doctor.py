"""Checks of everything that a run depends on. Each says what it found, or raises what to fix."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Literal, NamedTuple

import numpy as np

from db import open_database, schedules
from db.clock import now
from db.ledger import reports
from lipikosh.decoding import Scan
from lipikosh.errors import LipikoshError, ServiceError, UsageError
from lipikosh.formats import RECORD
from lipikosh.recipe import Recipe
from lipikosh.redaction import redact
from lipikosh.settings import Settings
from lipikosh.storage import MissingError, open_storage
from worker.identity import identity

_LATE_SECONDS = 60


class Finding(NamedTuple):
    check: str
    verdict: Literal["ok", "note", "fail"]
    message: str
    exit_code: int = 0


class NoteError(Exception):
    """Something worth knowing that stops no run."""


def examine(settings: Settings) -> Iterator[Finding]:
    checks: dict[str, Callable[[Settings], str]] = {
        "database": _database,
        "broker": _broker,
        "storage": _storage,
        "results": _results,
        "models": _models,
        "workers": _workers,
        "scheduler": _scheduler,
        "tesseract": _tesseract,
    }
    needs = {"results": {"database", "storage"}, "workers": {"broker"}, "scheduler": {"database"}}
    failed: set[str] = set()
    for name, check in checks.items():
        if needs.get(name, set()) & failed:
            continue
        try:
            yield Finding(name, "ok", redact(check(settings)))
        except NoteError as note:
            yield Finding(name, "note", str(note))
        except LipikoshError as error:
            failed.add(name)
            yield Finding(name, "fail", redact(str(error)), error.exit_code)


def _database(settings: Settings) -> str:
    with closing(open_database(settings.database)) as database, database.writing():
        pass
    if database.is_sqlite and settings.broker_url:
        hint = "Workers on other machines need PostgreSQL in LIPIKOSH_DATABASE_URL."
        raise NoteError(f"{database.name} serves this machine only. {hint}")
    return database.name


def _broker(settings: Settings) -> str:
    if not settings.broker_url:
        return "none is set, so pages are read on this machine"
    from worker.broker import Broker

    return f"{settings.broker_url}, holding {sum(Broker(settings).depths().values()):,} messages"


def _storage(settings: Settings) -> str:
    open_storage(settings.output).check()
    return f"{settings.output} can be written"


def _results(settings: Settings) -> str:
    with closing(open_database(settings.database)) as database, database.reading() as connection:
        folder = reports.newest_folder(connection)
    if folder is None:
        return "no page has been read yet"
    try:
        open_storage(settings.output).get(f"{folder}/{RECORD}")
    except MissingError:
        raise UsageError(
            f"the database knows pages whose files are not in {settings.output}. "
            "Point LIPIKOSH_OUTPUT_URL at them, or copy them there."
        ) from None
    return "the newest page's files are in storage"


def _models(settings: Settings) -> str:
    recipe = Recipe.of(settings.pipeline, {})
    picture = np.full((96, 320), 255, np.uint8)
    picture[36:60, 40:280:4] = 0  # enough like a line of text to wake the recogniser too
    try:
        recipe.apply(Scan(picture), "test", 1)
    except Exception as error:
        raise UsageError(f"{recipe.pipeline} cannot run: {error}. Install it again.") from error
    return f"{recipe.pipeline} runs; models: {identity(settings, recipe.pipeline)['models']}"


def _workers(settings: Settings) -> str:
    if not settings.broker_url:
        return f"each run starts its own: {settings.workers}"
    from worker.broker import Broker

    workers = Broker(settings).workers(settings.pipeline)
    if not workers:
        raise ServiceError("no worker answers. Start `lipikosh worker` with the same settings.")
    mine = identity(settings, settings.pipeline)
    if odd := [f"{name} has {theirs}" for name, theirs in workers.items() if theirs != mine]:
        raise UsageError(f"{'; '.join(odd)}, but here it is {mine}. Make them the same.")
    return f"{len(workers)} live: {', '.join(sorted(workers))}"


def _scheduler(settings: Settings) -> str:
    with closing(open_database(settings.database)) as database, database.reading() as connection:
        late = now(connection) - _LATE_SECONDS
        due = schedules.due_schedules(connection)
        jobs = reports.job_reports(connection, limit=0)
    going = {job.id for job in jobs}
    neglected = [f"job {job.id}" for job in jobs if job.state == "unattended"]
    neglected += [f"schedule {s.name}" for s in due if s.next_at < late and s.job_id not in going]
    if neglected:
        raise NoteError(f"nothing attends to {', '.join(neglected)}. Start `lipikosh scheduler`.")
    return "no job or schedule is neglected"


def _tesseract(_: Settings) -> str:
    if program := shutil.which("tesseract"):
        return program
    raise NoteError("is not installed. Only `--pipeline tesseract` needs it.")
