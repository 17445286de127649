"""Reads a config's YAML and checks it against the schema, naming the line of each fault."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from eigenvariety.errors import InputError
from eigenvariety.formats.files import read_text
from eigenvariety.polynomials.names import GREEK

VERSION = 1
MAX_NODES = 20_000
Place = tuple[str | int, ...]
_SCHEMA = Path(__file__).with_name("config.schema.json")
_CHOICES = ("backend", "method")
_TYPES = {"integer": "a whole number", "boolean": "true or false", "string": "text"}
# In double quotes YAML would read \nu as a new line and u, which it is only before a prime.
_LATEX_COMMAND = re.compile(
    rf"(?<!\\)(?:\\\\)*\\(?:(?:var)?(?i:{'|'.join(GREEK)})|t?frac|times|text|begin|end|right)"
    r"(?![A-Za-z]|\w*(?:\(t\))?')"
)
_ESCAPES = "in double quotes YAML takes \\ for an escape: remove the quotes, or write \\\\"


def suggestion(word: object, choices: Iterable[str]) -> str:
    choices = list(choices)
    text = str(word).lower()
    close = get_close_matches(text, choices, n=1) or [c for c in choices if c.startswith(text)]
    return f"did you mean `{close[0]}`?" if close else f"choose from {', '.join(choices)}"


@dataclass(frozen=True)
class ConfigFile:
    path: Path
    data: dict[str, Any]
    lines: dict[Place, int]

    def error(self, place: Sequence[str | int], message: str) -> InputError:
        known = tuple(place)
        while known and known not in self.lines:
            known = known[:-1]
        line = f", line {self.lines[known]}" if known else ""
        key = f"{'.'.join(map(str, place))}: " if place else ""
        return InputError(f"{self.path}{line}: {key}{message}")


def read_config_file(path: Path) -> ConfigFile:
    """The config's data, known to satisfy the schema."""
    source = _load(path)
    version = source.data.get("version")
    if isinstance(version, int) and version > VERSION:
        message = f"this release reads version {VERSION}, not {version}; upgrade eigenvariety"
        raise source.error(["version"], message)
    validator = Draft202012Validator(json.loads(_SCHEMA.read_text(encoding="utf-8")))
    # A misspelt key also makes the right one missing; the misspelling is the useful message.
    faults = sorted(
        validator.iter_errors(source.data),
        key=lambda fault: fault.validator != "additionalProperties",
    )
    if faults:
        raise source.error(*_explain(faults[0]))
    return source


def _load(path: Path) -> ConfigFile:
    source = ConfigFile(path, {}, {})
    try:
        # Text pasted from a web page has no-break spaces.
        loader = yaml.SafeLoader(read_text(path).replace("\xa0", " "))
        root = loader.get_single_node()
        if not isinstance(root, yaml.MappingNode):
            raise source.error([], "expected `studies:`, with the studies under it")
        source.data.update(_build(loader, root, (), source))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; indent with spaces, not tabs" if "\\t" in str(error.problem) else ""
        hint += f"; {_ESCAPES}" if "escape" in str(error.problem) else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}{hint}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply") from None
    return source


def _is_latex_in_quotes(node: yaml.Node) -> bool:
    start, end = node.start_mark, node.end_mark
    typed = (start.buffer or "")[start.pointer : end.pointer]
    return getattr(node, "style", None) == '"' and bool(_LATEX_COMMAND.search(typed))


def _build(loader: yaml.SafeLoader, node: yaml.Node, place: Place, source: ConfigFile) -> Any:
    """Like safe_load, but keys stay text, a repeated key is an error and lines are recorded."""
    source.lines.setdefault(place, node.start_mark.line + 1)
    if len(source.lines) > MAX_NODES:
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
        source.lines[*place, key] = key_node.start_mark.line + 1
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
