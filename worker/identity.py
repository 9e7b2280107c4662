"""What an installation says of itself, so that `doctor` can compare workers with its own."""

from importlib.metadata import version

from lipikosh.errors import LipikoshError
from lipikosh.recipe import Recipe
from lipikosh.settings import Settings


def identity(settings: Settings, pipeline: str) -> dict[str, str]:
    try:
        models = ", ".join(map(" ".join, Recipe.of(pipeline, {}).models.items())) or "none"
    except LipikoshError as error:
        models = str(error)
    # One server can go by several names, so only SQLite's can be compared.
    database = settings.database if settings.database.startswith("sqlite") else "PostgreSQL"
    return {"version": version("lipikosh"), "models": models, "database": database}
