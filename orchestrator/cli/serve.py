"""`lipikosh serve`: the archive as a web site and a JSON API."""

from typing import Annotated

import typer


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="Where to listen. Any but loopback needs LIPIKOSH_TOKEN."
        ),
    ] = "127.0.0.1",
) -> None:
    """Serve a read-only site to search and browse the archive, and to watch jobs."""
    from lipikosh.settings import load_settings
    from orchestrator.logs import start_logging
    from orchestrator.web.server import run_server

    start_logging(service=True)
    run_server(load_settings(), host, port)
