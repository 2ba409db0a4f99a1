"""The experiment with its defaults filled in, written as TOML that reads back the same."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import toml

from wdmgroom.errors import InputError
from wdmgroom.experiment.config.choices import as_table
from wdmgroom.experiment.config.configuration import KeyPath
from wdmgroom.experiment.config.definition import VERSION, Experiment
from wdmgroom.experiment.config.schema import kind_at
from wdmgroom.experiment.config.sweep import key_path

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_NAMED_TABLES = ("node", "group", "class", "mode", "risk")
_LINE = 96


def common(first: Any, second: Any) -> Any:
    """What two configurations agree on; None if nothing."""
    if isinstance(first, dict) and isinstance(second, dict):
        if first.get("type") != second.get("type"):
            return None
        # A key that they differ in keeps its place, since the order of a mix decides the draws.
        return {key: common(first[key], second.get(key)) for key in first}
    return first if first == second else None


def filled_text(experiment: Experiment, shared: dict[str, Any], sought_keys: Iterable[str]) -> str:
    """`shared` is what all the configurations, in full, have in common."""
    swept = set(map(key_path, [*experiment.sweep.keys, *sought_keys]))

    def fill(given: Any, default: Any, path: KeyPath) -> Any:
        if default is None or path in swept:
            return given
        if not isinstance(default, dict):
            return default
        given = as_table(kind_at(path), given, experiment.registry) or {}
        merged = {
            key: fill(given.get(key), default.get(key), (*path, key)) for key in default | given
        }
        merged = {key: value for key, value in merged.items() if value is not None}
        is_bare_name = list(merged) == ["type"] and len(path) > 1
        return merged["type"] if is_bare_name else merged

    inputs = experiment.inputs
    table = {"version": VERSION, **fill(experiment.base, shared, ())}
    extras = {
        "sweep": experiment.sweep.axes,
        "case": experiment.sweep.cases,
        "inputs": {text: inputs.copy_name(text) for text in inputs.paths},
    }
    return dump_toml(table | {key: value for key, value in extras.items() if value})


def dump_toml(table: dict[str, Any]) -> str:
    text = toml.dumps(table, encoder=_Encoder())
    if json.dumps(tomllib.loads(text), sort_keys=True, default=str) != json.dumps(
        table, sort_keys=True, default=str
    ):
        raise InputError("the experiment holds a value that TOML cannot store. Use plain data.")
    return text


def _string(text: str) -> str:
    # JSON's escapes are TOML's, but for DEL, which JSON leaves bare.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _string(key)


class _Encoder(toml.TomlEncoder):  # type: ignore[type-arg]
    """Mends `toml`'s strings and keys, and writes tables inside values inline."""

    def dump_value(self, v: Any) -> str:
        if isinstance(v, str):
            return _string(v)
        if isinstance(v, Mapping):
            pairs = (f"{_key(key)} = {self.dump_value(item)}" for key, item in v.items())
            return f"{{ {', '.join(pairs)} }}"
        if isinstance(v, list):
            return f"[{', '.join(map(self.dump_value, v))}]"
        if type(v) not in self.dump_funcs:
            raise InputError("cannot be stored in an experiment file. Use plain data.", v)
        return str(super().dump_value(v))

    def dump_sections(self, o: Any, sup: str) -> tuple[str, dict[str, Any]]:
        holds_sections = sup in ("", *_NAMED_TABLES)
        sections = {_key(k): v for k, v in o.items() if holds_sections and isinstance(v, dict)}
        return "".join(self._line(k, v) for k, v in o.items() if _key(k) not in sections), sections

    def _line(self, key: str, value: Any) -> str:
        line = f"{_key(key)} = {self.dump_value(value)}\n"
        if len(line) > _LINE and isinstance(value, list):
            items = "".join(f"  {self.dump_value(item)},\n" for item in value)
            return f"{_key(key)} = [\n{items}]\n"
        return line
