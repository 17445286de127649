"""Seeded changes to the files of a study, and what `verify` says about them."""

import json
import re
from collections import defaultdict
from contextlib import contextmanager, nullcontext

import pytest

from eigenvariety.checker.folder import DIGESTS
from eigenvariety.checker.reading import Fault, digests, load
from eigenvariety.checker.study import verify

# The keys of these objects are data, such as the names of components.
_KEYED = {"trees", "parametrisations", "parameters", "field", "files", "values", "sources"}


def documents(folder):
    names = (path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*.json")))
    return [name for name in names if name != "provenance.json"]


def fields(folder, name):
    """For each field, such as `components.*.degree`, the paths at which it occurs."""
    found = defaultdict(list)

    def visit(value, path, field):
        if isinstance(value, dict | list) and value:
            is_data = isinstance(value, list) or _KEYED & {*field[-1:]} or "files" in field
            for key in value if isinstance(value, dict) else range(len(value)):
                visit(value[key], (*path, key), (*field, "*" if is_data else key))
        else:
            found[".".join(field)].append(path)

    visit(json.loads((folder / name).read_bytes()), (), ())
    return found


def one_of_each_field(folder, names, generator):
    """A file and a path for each field. The files of the slices count as one."""
    found = defaultdict(list)
    for name in names:
        for field, paths in fields(folder, name).items():
            found[re.sub("slices/.*", "slices", name), field] += [(name, path) for path in paths]
    return {field: generator.choice(places) for field, places in found.items()}


def altered(value, generator):
    """Another value of the same kind. A polynomial stays one, and is no multiple of the old."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + generator.choice((-1, 1))
    if not isinstance(value, str):
        return ["1"]
    if signs := [sign.start() + 1 for sign in re.finditer(" [-+] ", value)]:
        place = generator.choice(signs)
        return f"{value[: place + 2]}7*{value[place + 2 :]}"
    return "0" if re.fullmatch(r"-?[1-9]\d*", value) else f"{value} + 7"


DROP = object()


@contextmanager
def changed(folder, name, path, change, *, sealed=False):
    """Replace one entry by change(entry). If ``sealed``, the digests are made to agree."""
    originals = {file: (folder / file).read_bytes() for file in (name, DIGESTS)}
    parent = document = json.loads(originals[name])
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = change(parent[path[-1]])
    if parent[path[-1]] is DROP:
        del parent[path[-1]]
    (folder / name).write_text(json.dumps(document))
    if sealed:
        seal(folder, name)
    try:
        yield
    finally:
        for file, content in originals.items():
            (folder / file).write_bytes(content)


def seal(folder, name):
    stored = json.loads((folder / DIGESTS).read_bytes())
    stored["files"][name] = dict(digests(load(folder, name)))
    (folder / DIGESTS).write_text(json.dumps(stored))


def fault_after(folder, name, path, change, *, sealed=False):
    """The message, which is empty if the change goes unnoticed."""
    with changed(folder, name, path, change, sealed=sealed):
        try:
            verify(folder)
        except Fault as fault:
            return str(fault)
    return ""


def refused(fault):
    """Expect a fault with these words, or none if there are no words."""
    return pytest.raises(Fault, match=fault) if fault else nullcontext()
