"""A script or program written against a release keeps working."""

import json
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

from lipikosh.released_names import MEMBERS, MODULES, NAMES
from tests.releases import interface

RELEASED = json.loads((Path(__file__).parent / "0.1.0/interface.json").read_text())


@pytest.mark.parametrize("kind", ["commands", "settings", "routes"])
def test_nothing_that_a_script_names_has_gone(kind):
    assert set(RELEASED[kind]) - set(getattr(interface, kind)()) == set()


def accepts(today, then):
    """Whether every call that fitted the arguments of `then` fits those of `today`."""

    def parts(arguments):
        words = arguments.split()
        ordered = words[: words.index("*")] if "*" in words else words
        names = [word.rstrip("=") for word in ordered if word != "**"]
        required = {word for word in words if word[-1] not in "=*"}
        return names, {word.rstrip("=") for word in words} - {"*"}, required

    (order, names, required), (old_order, old_names, old_required) = parts(today), parts(then)
    return order[: len(old_order)] == old_order and names >= old_names and required <= old_required


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        ("a b= c= * d= e=", True),
        ("a= b= d=", True),
        ("a c= b= * d=", False),
        ("a b * d=", False),
        ("a b=", False),
        ("a b= * d= e", False),
    ],
)
def test_only_optional_arguments_may_be_added(today, fits):
    assert accepts(today, "a b= * d=") is fits


def test_public_names_take_the_arguments_that_they_took():
    today = {name: interface.arguments(resolve_name(name)) for name in RELEASED["names"]}
    broken = {
        name: f"({then}) is now ({today[name]})"
        for name, then in RELEASED["names"].items()
        if then and not accepts(today[name], then)
    }
    assert broken == {}


def test_public_names_are_still_exported():
    for module, _, name in (name.partition(":") for name in RELEASED["names"]):
        assert name.partition(".")[0] in import_module(module).__all__


def test_every_module_still_imports():
    assert all(import_module(name).__name__ == name for name in RELEASED["modules"])


def test_an_old_import_gives_todays_object():
    from lipikosh.reading.track import Track
    from lipikosh.vision import grey

    from lipikosh.imaging.grey import luminance
    from lipikosh.reading.centreline import Centreline

    assert (Track, grey.luminance) == (Centreline, luminance)
    assert Track(np.zeros((2, 2), np.float32), 12.0).body == 12
    assert "luminance" in grey.__all__
    with pytest.raises(ImportError):
        from lipikosh.vision.grey import chrominance  # noqa: F401


def test_the_table_of_moves_leads_to_what_exists():
    today = {home for homes in MODULES.values() for home in homes} | set(MODULES)
    names = {name: value for home in today for name, value in vars(import_module(home)).items()}
    assert set(NAMES.values()) <= set(names)


RENAMED_MEMBERS = [
    *(f"reading.cutting:{name}" for name in ("Sheet", "Sighting")),
    *(f"reading.lines:{name}" for name in ("Glimpse", "LineReader", "Reading")),
    *("reading.decoder:Token", "reading.track:Track", "vision.pieces:Piece", "vision.rows:Row"),
]


def test_each_renamed_member_leads_to_one_of_its_own_class():
    kinds = {name.partition(":")[2]: resolve_name(f"lipikosh.{name}") for name in RENAMED_MEMBERS}
    assert kinds.keys() == MEMBERS.keys()
    for name, kind in kinds.items():
        offered = {*dir(kind), *kind.__annotations__}
        assert {*MEMBERS[name], *MEMBERS[name].values()} <= offered, name
