"""`lipikosh digest`."""

from contextlib import closing

import typer


def digest() -> None:
    """Open the files that version 0.1.0 read, so as to know them when they move or are restored."""
    from db import open_database
    from lipikosh.settings import load_settings
    from lipikosh.storage import open_storage
    from orchestrator.cleaning import require_results
    from orchestrator.cli.steps import work_through
    from orchestrator.cli.wording import counted, say
    from orchestrator.digests import take_digests

    settings = load_settings()
    storage = open_storage(settings.output)
    with closing(open_database(settings.database)) as database:
        require_results(database, storage)
        outcome = work_through(take_digests(database, storage), "Taking digests")
    if not any(outcome):
        say("Every file that the archive shows has its digest.")
        return
    say(f"Took the digest of {counted(outcome.done, 'file')}{outcome.left_out}.")
    if outcome.missed:
        raise typer.Exit(1)
