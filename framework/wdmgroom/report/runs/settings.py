"""An experiment's settings as a short table, from the copy in its result folder."""

from collections.abc import Iterator, Mapping
from typing import Any

from wdmgroom.errors import InputError
from wdmgroom.experiment.config.configuration import KeyPath
from wdmgroom.experiment.config.definition import parse_toml
from wdmgroom.experiment.config.sweep import key_path, value_at
from wdmgroom.experiment.store.reader import FolderReader
from wdmgroom.files.storage import read_text
from wdmgroom.registry.identity import digest_of
from wdmgroom.report.runs.labels import key_label, option_label, value_text
from wdmgroom.report.tables import Table
from wdmgroom.report.text import one_line

_SECTIONS = {
    "network": "Network",
    "mode": "Mode",
    "nodes": "Nodes",
    "group": "Group",
    "node": "Node",
    "risk": "Risk",
    "traffic": "Traffic",
    "demands": "Demands",
    "class": "Class",
    "prices": "Prices",
    "power": "Power (W)",
    "solve": "Method",
    "seek": "Sought",
}
_NAMED = ("mode", "group", "node", "risk", "class")
_MOST_NAMED, _MOST_LISTED, _LONGEST = 6, 12, 600
# Features that are off, and the plainest choices, which a reader takes for granted.
_UNREMARKABLE = {
    "network.fibers": 1,
    "network.duplex": False,
    "network.multiplexing": True,
    "network.node_risks": False,
    "nodes.regenerators": 0,
    "nodes.roadm": "contentionless",
    "nodes.roadm.forbidden_turns": [],
    "nodes.roadm.turn_back": True,
    "nodes.roadm.bypass": True,
    "nodes.roadm.directed_converters": False,
    "traffic.symmetric": False,
    "solve.policy.strict": False,
    "solve.objective": "throughput",
    "solve.bound": False,
    "solve.rearrange": False,
    "solve.routing": "auxiliary-graph",
    "solve.protection": "none",
}
# The stored experiment cannot spell out the first, and lacks the others if its cases differ.
_POISSON_DEFAULTS = {
    "warmup": "a tenth of the measured requests",
    "requests": 100_000,
    "mix": "that of the paper's Section V-A",
}


def stored_experiment(results: FolderReader) -> tuple[dict[str, Any], str]:
    """The table of experiment.toml, and a warning if it may not be what was run."""
    try:
        text = read_text(results.folder / "experiment.toml")
        table = parse_toml(text)
    except InputError:
        return {}, "The folder's experiment.toml cannot be read, so most settings are unknown."
    if digest_of([text.encode()]).startswith(results.manifest.experiment):
        return table, ""
    return table, "The folder's experiment.toml has been edited, and may not be what was run."


def objective_of(results: FolderReader) -> str:
    """The name of what every configuration pursues, or ""."""
    objective = value_at(stored_experiment(results)[0], ("solve", "objective"))
    is_shared = isinstance(objective, str) and "solve.objective" not in results.manifest.keys
    return objective if is_shared else ""


def settings_table(results: FolderReader) -> Table:
    """What the configurations have in common, section by section, and then what varies."""
    experiment, warning = stored_experiment(results)
    manifest = results.manifest
    # A whole section that some case replaces is still that of the other cases.
    swept = {key_path(key) for key in manifest.keys if key not in _SECTIONS}
    if isinstance(sought := value_at(experiment, ("seek", "key")), str):
        swept.add(key_path(sought))
    if value_at(experiment, ("traffic", "type")) == "poisson":
        for key, default in _POISSON_DEFAULTS.items():
            experiment["traffic"].setdefault(key, default)
    rows = list(_section_rows(experiment, swept))
    for key in manifest.keys:
        rows.append(("Varied", f"{key_label(key)}: {_values_of(key, results)}"))
    if _has_case_without_warmup(results) and value_at(experiment, ("traffic", "type")) != "poisson":
        rows.append(("Warm-up", f"{_POISSON_DEFAULTS['warmup']}, where a case gives none"))
    of_runs = {key: experiment.get(key) for key in ("replications", "seed", "metrics")}
    rows.append(("Runs", _phrases(of_runs, (), swept)))
    footnote = warning or "Some defaults are left out; experiment.toml has every key."
    cells = [[one_line(name), one_line(text, _LONGEST)] for name, text in rows if text]
    return Table("", [], cells, 2, footnote)


def _has_case_without_warmup(results: FolderReader) -> bool:
    cases = (str(stored.labels.get("traffic")) for stored in results.manifest.configurations)
    return any(case.startswith("poisson(") and "warmup=" not in case for case in cases)


def _values_of(key: str, results: FolderReader) -> str:
    options = [other for other in results.manifest.keys if other.startswith(f"{key}.")]
    found: dict[str, None] = {}
    for stored in results.manifest.configurations:
        if stored.labels[key] is not None:
            text = value_text(stored.labels[key])
            # A choice whose options are swept would be listed once for each of their values.
            has_swept_option = any(stored.labels[option] is not None for option in options)
            found[text.partition("(")[0] if has_swept_option else text] = None
    texts = list(found)
    if len(texts) > _MOST_LISTED:
        return f"{', '.join(texts[:3])}, … {texts[-1]} ({len(texts):,} values)"
    return ", ".join(texts)


def _section_rows(experiment: dict[str, Any], swept: set[KeyPath]) -> Iterator[tuple[str, str]]:
    for section, heading in _SECTIONS.items():
        table = experiment.get(section, {})
        if not isinstance(table, Mapping):
            yield heading, _value(table, (section,), swept)
        elif section not in _NAMED:
            yield heading, _phrases(table, (section,), swept)
        else:
            for name in list(table)[:_MOST_NAMED]:
                yield f"{heading} {name}", _phrases(table[name], (section, name), swept)
            if len(table) > _MOST_NAMED:
                yield heading, f"and {len(table) - _MOST_NAMED:,} more"


def _phrases(table: Any, above: KeyPath, swept: set[KeyPath]) -> str:
    """Such as "topology: nsfnet; wavelengths per fiber: 8"."""
    if not isinstance(table, Mapping):
        return _value(table, above, swept)
    phrases = []
    for key, value in table.items():
        path = (*above, key)
        text = "" if value is None or path in swept else _value(value, path, swept)
        if text and not _is_unremarkable(path, value) and not _is_unremarkable(path, text):
            phrases.append(text if key == "type" else f"{option_label(path)}: {text}")
    return "; ".join(phrases)


def _is_unremarkable(path: KeyPath, value: Any) -> bool:
    key = ".".join(path)
    return key in _UNREMARKABLE and _UNREMARKABLE[key] == value


def _value(value: Any, path: KeyPath, swept: set[KeyPath]) -> str:
    if isinstance(value, Mapping):
        options = ", ".join(
            f"{key} = {_value(item, (*path, key), swept)}"
            for key, item in value.items()
            if key != "type"
            and (*path, key) not in swept
            and not _is_unremarkable((*path, key), item)
        )
        if "type" not in value:
            return options
        return f"{value['type']} ({options})" if options else str(value["type"])
    if isinstance(value, list):
        if len(value) > _MOST_LISTED or path[-1] in ("links", "demands"):
            return f"{len(value):,} listed"
        texts = [_value(item, path, swept) for item in value]
        return ", ".join(
            f"({text})" if isinstance(item, list | Mapping) and "," in text else text
            for item, text in zip(value, texts, strict=True)
        )
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    is_count = isinstance(value, int) and not isinstance(value, bool) and path != ("seed",)
    return f"{value:,}" if is_count else one_line(value, _LONGEST)
