"""`lipikosh doctor`."""

import json

import typer

from orchestrator.cli.options import Json


def doctor(as_json: Json = False) -> None:
    """Check the database, broker, storage, models and workers, and say what to fix."""
    from lipikosh.settings import load_settings
    from orchestrator.doctor import examine

    worst = 0
    for check, verdict, message, exit_code in examine(load_settings()):
        worst = max(worst, exit_code)
        if as_json:
            record = {"check": check, "verdict": verdict, "message": message}
            print(json.dumps(record, ensure_ascii=False), flush=True)
        else:
            print(f"{verdict:4}  {check:9}  {message}", flush=True)
    raise typer.Exit(worst)
