"""The API reference lists every public name, and each of its entries says something."""

import inspect
import runpy
from functools import cached_property

import pytest

import eigenvariety
from support import ROOT

PAGE = runpy.run_path(str(ROOT / "docs" / "api.py"))
ENTRIES = {name: PAGE[name] for name in PAGE["__all__"] if callable(PAGE[name])}


def test_every_public_name_is_listed():
    assert set(eigenvariety.__all__) <= set(PAGE["__all__"])


@pytest.mark.parametrize("name", ENTRIES)
def test_each_entry_and_its_methods_have_a_docstring(name):
    entry = ENTRIES[name]
    # A dataclass or a named tuple without one gets its signature instead.
    assert entry.__doc__
    assert not entry.__doc__.startswith(f"{name}(")
    members = vars(entry).items() if inspect.isclass(entry) else ()
    assert not [
        key
        for key, member in members
        if inspect.isfunction(member) or isinstance(member, property | cached_property)
        if not key.startswith("_") and not member.__doc__
    ]
