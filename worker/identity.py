"""What an installation says of itself, so that `doctor` can compare workers with its own."""

from importlib.metadata import version

from lipikosh.errors import LipikoshError
from lipikosh.recipe import Recipe


def identity(pipeline: str) -> dict[str, str]:
    try:
        models = ", ".join(map(" ".join, Recipe.of(pipeline, {}).models.items())) or "none"
    except LipikoshError as error:
        models = str(error)
    return {"version": version("lipikosh"), "models": models}
