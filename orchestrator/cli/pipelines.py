"""`lipikosh pipelines`: each pipeline, with every option."""

import json
import sys
import textwrap
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from lipikosh.errors import UsageError

_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_KINDS = {"boolean": "true or false", "string": "text", "array": "list"}


def pipelines(
    name: Annotated[str | None, typer.Argument(help="Show only this pipeline.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one object a pipeline.")] = False,
) -> None:
    """Show the pipelines, and the options that --set takes."""
    from lipikosh.pipelines import find_pipeline, pipeline_names

    for each in [name] if name else pipeline_names():
        try:
            pipeline = find_pipeline(each)
        except UsageError as error:
            if name:
                raise
            print(f"lipikosh: {error}", file=sys.stderr)  # one broken plug-in hides no other
            continue
        schema = pipeline.options.model_json_schema()
        options = {
            option: {
                "default": field.get("default"),
                "range": _range(field, schema.get("$defs", {})),
                "description": field.get("description", ""),
            }
            for option, field in schema["properties"].items()
        }
        if as_json:
            record = {"name": each, "summary": pipeline.summary, "options": options}
            print(json.dumps(record, ensure_ascii=False))
        else:
            _print(each, pipeline.summary, options)


def _print(name: str, summary: str, options: Mapping[str, Mapping[str, Any]]) -> None:
    print(textwrap.fill(f"{name}: {summary}", 100))
    for option, about in options.items():
        default = about["default"]
        shown = default if isinstance(default, str) else json.dumps(default)
        print(f"  {option}={shown}  ({about['range']})")
        for line in textwrap.wrap(about["description"], 94):
            print(f"      {line}")
    print()


def _range(field: Mapping[str, Any], definitions: Mapping[str, Any]) -> str:
    """Put the JSON Schema of an option into words."""
    if "$ref" in field:
        return _range(definitions[field["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in field:
        choices = [choice for choice in field["anyOf"] if choice.get("type") != "null"]
        return " or ".join(_range(choice, definitions) for choice in choices)
    if "enum" in field or "const" in field:
        return " | ".join(map(str, field.get("enum") or [field["const"]]))
    kind = field.get("type", "any value")
    bounds = " and ".join(f"{sign} {field[key]}" for key, sign in _BOUNDS.items() if key in field)
    return f"{_KINDS.get(kind, kind)} {bounds}".strip()
