"""`lipikosh reindex`: the index, or the whole database, again from stored results."""

import typer


def reindex() -> None:
    """Rebuild the search index, or a lost database, from stored results. Reads no scan."""
    import orchestrator.reindex
    from db import open_database
    from db.ledger.reports import searchable_pages
    from lipikosh.settings import load_settings
    from lipikosh.storage import open_storage
    from orchestrator.cli.steps import work_through
    from orchestrator.cli.wording import counted, say

    settings = load_settings()
    database, storage = open_database(settings.database), open_storage(settings.output)
    outcome = work_through(orchestrator.reindex.reindex(database, storage), "Indexing results")
    if not any(outcome):
        say(f"There are no results in {storage.url} to index.")
        return
    with database.reading() as connection:
        pages = counted(searchable_pages(connection), "page")
    results = counted(outcome.done, "stored result")
    say(f"Indexed {results}{outcome.left_out}. {pages} can be searched.")
    if outcome.missed:
        raise typer.Exit(1)
