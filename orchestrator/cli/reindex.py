"""`lipikosh reindex`: the index, or the whole database, again from stored results."""

import typer


def reindex() -> None:
    """Rebuild the search index, or a lost database, from stored results. Reads no scan."""
    from rich.console import Console

    import orchestrator.reindex
    from db import open_database
    from db.ledger.reports import searchable_pages
    from lipikosh.settings import load_settings
    from lipikosh.storage import open_storage
    from orchestrator.cli.wording import counted, plain, say

    settings = load_settings()
    database, storage = open_database(settings.database), open_storage(settings.output)
    entered = damaged = 0
    with Console(stderr=True).status("Listing results") as status:
        for problem in orchestrator.reindex.reindex(database, storage):
            if problem:
                damaged += 1
                say(plain(f"lipikosh: {problem}"))
            else:
                entered += 1
                status.update(f"Indexed {entered:,}")
    if not entered + damaged:
        say(f"There are no results in {storage.url} to index.")
        return
    with database.reading() as connection:
        pages = counted(searchable_pages(connection), "page")
    left_out = f", and left out {damaged:,}" if damaged else ""
    say(f"Indexed {counted(entered, 'stored result')}{left_out}. {pages} can be searched.")
    if damaged:
        raise typer.Exit(1)
