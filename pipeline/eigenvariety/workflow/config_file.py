"""Reads and merges configs, and checks them against the schema, naming the line of each fault."""

import json
import re
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from eigenvariety.errors import InputError, suggestion
from eigenvariety.formats.files import read_text
from eigenvariety.polynomials.names import GREEK

VERSION = 1
MAX_NODES = 20_000
KeyPath = tuple[str | int, ...]
_SCHEMA = json.loads(Path(__file__).with_name("config.schema.json").read_bytes())
KEYS = tuple(_SCHEMA["properties"])
_FLAGS = {"True": True, "true": True, "False": False, "false": False}
_CHOICES = ("backend", "method")
_TYPES = {"integer": "a whole number", "boolean": "true or false", "string": "text"}
# In double quotes YAML would read \nu as a new line and u, which it is only before a prime.
_LATEX_COMMAND = re.compile(
    rf"(?<!\\)(?:\\\\)*\\(?:(?:var)?(?i:{'|'.join(GREEK)})|t?frac|times|text|begin|end|right)"
    r"(?![A-Za-z]|\w*(?:\(t\))?')"
)
_ESCAPES = "in double quotes YAML takes \\ for an escape: remove the quotes, or write \\\\"


@dataclass(frozen=True)
class ConfigFile:
    """The data of a config, with the file and the line that each entry comes from."""

    name: str
    data: dict[str, Any]
    origins: dict[KeyPath, str]

    def error(self, place: Sequence[str | int], message: str) -> InputError:
        known = tuple(place)
        while known and known not in self.origins:
            known = known[:-1]
        origin = self.origins[known] if known else self.name
        return InputError(": ".join(filter(None, [origin, ".".join(map(str, place)), message])))

    def without(self, keys: Collection[str]) -> "ConfigFile":
        return replace(self, data={key: self.data[key] for key in self.data if key not in keys})


def read_config_file(path: Path) -> ConfigFile:
    return _load(read_text(path), str(path))


def given_config(name: str, values: Mapping[str, Any]) -> ConfigFile:
    """A config from Python or from Snakemake's ``--config``, where there are no lines to name."""
    source = _load(yaml.safe_dump(_plain(values), sort_keys=False, allow_unicode=True), name)
    return replace(source, origins=dict.fromkeys(source.origins, name))


def _plain(value: Any) -> Any:
    """As YAML holds it. Within a value of ``--config``, Snakemake leaves numbers and flags text."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Set):
        return [_plain(item) for item in value]
    if value is None or type(value) is float:
        return value
    # The integers of numpy, sympy and Sage all print as digits.
    text = str(value)
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) else _FLAGS.get(text, text)


def merged(layers: Sequence[ConfigFile]) -> ConfigFile:
    """Each layer over those before it, as Snakemake merges them, and checked against the schema."""
    source = ConfigFile(
        " and ".join(layer.name for layer in layers),
        reduce(_overlay, (layer.data for layer in layers)),
        {place: origin for layer in layers for place, origin in layer.origins.items()},
    )
    version = source.data.get("version")
    if isinstance(version, int) and version > VERSION:
        message = f"this release reads version {VERSION}, not {version}; upgrade eigenvariety"
        raise source.error(["version"], message)
    # A misspelt key also makes the right one missing; the misspelling is the useful message.
    faults = sorted(
        Draft202012Validator(_SCHEMA).iter_errors(source.data),
        key=lambda fault: fault.validator != "additionalProperties",
    )
    if faults:
        raise source.error(*_explain(faults[0]))
    return source


def _overlay(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _overlay(below.get(key), value) for key, value in above.items()}


def _load(text: str, name: str) -> ConfigFile:
    source = ConfigFile(name, {}, {})
    try:
        # Text pasted from a web page has no-break spaces.
        loader = yaml.SafeLoader(text.replace("\xa0", " "))
        root = loader.get_single_node()
        if not isinstance(root, yaml.MappingNode):
            raise source.error([], "expected `studies:`, with the studies under it")
        source.data.update(_build(loader, root, (), source))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; indent with spaces, not tabs" if "\\t" in str(error.problem) else ""
        hint += f"; {_ESCAPES}" if "escape" in str(error.problem) else ""
        raise InputError(f"{name}{line}: not valid YAML: {error.problem}{hint}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{name}: not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{name}: nested too deeply") from None
    return source


def _origin(source: ConfigFile, node: yaml.Node) -> str:
    return f"{source.name}, line {node.start_mark.line + 1}"


def _is_latex_in_quotes(node: yaml.Node) -> bool:
    start, end = node.start_mark, node.end_mark
    typed = (start.buffer or "")[start.pointer : end.pointer]
    return getattr(node, "style", None) == '"' and bool(_LATEX_COMMAND.search(typed))


def _build(loader: yaml.SafeLoader, node: yaml.Node, place: KeyPath, source: ConfigFile) -> Any:
    """Like safe_load, but keys stay text, a repeated key is an error and lines are recorded."""
    source.origins.setdefault(place, _origin(source, node))
    if len(source.origins) > MAX_NODES:
        raise source.error([], f"more than {MAX_NODES} entries")
    if isinstance(node, yaml.SequenceNode):
        return [_build(loader, item, (*place, i), source) for i, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        if _is_latex_in_quotes(node):
            raise source.error(place, _ESCAPES)
        if {"parameters", "default"}.intersection(place[-2:-1]) and isinstance(place[-1], int):
            return node.value  # A name such as `on` or `2024` is still a name.
        try:
            value = loader.construct_object(node)
        except ValueError:
            raise source.error(place, f"cannot read `{node.value[:40]}`") from None
        return value.lower() if isinstance(value, str) and place[-1] in _CHOICES else value
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key_node, value_node in node.value:
        if not isinstance(key_node, yaml.ScalarNode):
            raise source.error(place, "a key must be a plain name")
        key = key_node.value if place == ("studies",) else key_node.value.lower()
        source.origins[*place, key] = _origin(source, key_node)
        if key in own:
            raise source.error((*place, key), "this key appears twice")
        value = _build(loader, value_node, (*place, key), source)
        if key == "<<" and isinstance(value, dict):
            inherited = value
        else:
            own[key] = value
    return inherited | own


def _explain(fault: ValidationError) -> tuple[list[str | int], str]:
    place, value = list(fault.absolute_path), fault.instance
    schema: Any = fault.schema
    shown = "an empty value" if value is None else f"`{json.dumps(value, default=str)[:60]}`"
    if isinstance(value, str):
        shown = f"`{value[:60]}`"
    if fault.validator == "additionalProperties":
        key = next(key for key in value if key not in schema["properties"])
        hint = suggestion(key, schema["properties"])
        if place[-1:] == ["limits"] and key in ("time", "memory"):
            hint = "put it under `default` or under the name of a stage"
        return [*place, key], f"unknown key `{key}`; {hint}"
    if fault.validator == "required":
        key = next(key for key in schema["required"] if key not in value)
        return place, f"the key `{key}` is missing; add it"
    if fault.validator == "enum":
        problem = shown if value is None else f"unknown value {shown}"
        return place, f"{problem}; {suggestion(value, schema['enum'])}"
    expected = schema.get("description") or _TYPES[schema["type"]]
    if "minimum" in schema:
        expected += f" from {schema['minimum']}"
    if "maximum" in schema:
        expected += f" to {schema['maximum']}"
    if isinstance(value, str) and schema["type"] in ("integer", "boolean"):
        expected += ", without quotes"
    return place, f"{shown} is not allowed; give {expected}"
