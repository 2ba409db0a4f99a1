"""No key of an experiment is ignored: a new value changes the result, or is noted or refused.

The keys come from the schema and from the built-ins' options. A new one needs a case in
tests/support/key_cases.py, or a reason in NO_EFFECT.
"""

import copy
import fnmatch
import functools
import json
import typing
from pathlib import Path

import attrs
import pytest

import wdmgroom
from support.key_cases import CASES
from support.key_files import write_files
from wdmgroom import hookspecs
from wdmgroom.experiment.config.definition import WHOLE_FILE_KEYS, load_experiment
from wdmgroom.experiment.config.schema import Sections
from wdmgroom.experiment.run.execution import execute
from wdmgroom.experiment.run.schedule import Schedule
from wdmgroom.model.data.structure import fields

METHODS = {
    "greedy": "greedy",
    "search": {"type": "search", "iterations": 20},
    "ilp": "ilp",
    "online": "online",
}
# By key and method; * stands for any text.
NO_EFFECT = {
    ("policies.Min*.strict", "*"): "matters only on paths of dozens of links; see test_igabag.py",
    ("solve.bound", "ilp"): "the ILP reports its own bound, and a proven one cannot be bettered",
}


@functools.cache
def registry():
    return wdmgroom.Registry()


def built_ins(kind):
    entries = registry().catalog.entries(kind)
    return [
        entry for entry in entries if entry.plugin_class.__module__.startswith("wdmgroom_plugins")
    ]


def tables_in(annotation):
    """The classes within a field's type that a user writes as tables."""
    if attrs.has(annotation) and annotation is not wdmgroom.Rate:
        return [annotation]
    return [table for part in typing.get_args(annotation) for table in tables_in(part)]


def keys_of(table_class, prefix):
    for key, (_, annotation) in fields(table_class).items():
        tables = tables_in(annotation)
        if not tables:
            yield prefix + key
        for table in tables:
            yield from keys_of(table, f"{prefix}{key}.")


def all_keys():
    keys = {*WHOLE_FILE_KEYS, *keys_of(Sections, "")}
    for kind in hookspecs.KINDS:
        for entry in built_ins(kind):
            keys.update(keys_of(entry.plugin_class, f"{kind.name}.{entry.name}."))
    return keys


def is_excused(key, method):
    return any(
        fnmatch.fnmatchcase(key, keys) and fnmatch.fnmatchcase(method, methods)
        for keys, methods in NO_EFFECT
    )


def test_every_key_has_a_case_and_every_method_is_tried():
    assert {entry.name for entry in built_ins(hookspecs.METHOD)} == set(METHODS)
    needed = {key for key in all_keys() if not all(is_excused(key, method) for method in METHODS)}
    assert {case.key for case in CASES} == needed
    assert [keys for keys, _ in NO_EFFECT if not fnmatch.filter(all_keys(), keys)] == []


@attrs.frozen
class Refusal:
    message: str


def experiment_of(settings, method):
    """Under `online`, a list of demands becomes a trace in which no request ever leaves."""
    experiment = {}
    defaults = {"solve.method": METHODS[method]}
    if method != "online":
        defaults["solve.selection"] = "given"
    for key, value in copy.deepcopy(defaults | settings).items():
        *parents, last = key.split(".")
        table = experiment
        for parent in parents:
            table = table.setdefault(parent, {})
        if value is not None:
            table[last] = value
    if method == "online" and isinstance(experiment["traffic"], list):
        rows = [
            f"{time},99,{a},{b},{rate}\n" for time, (a, b, rate) in enumerate(experiment["traffic"])
        ]
        Path("demands.csv").write_text("time,holding,source,target,rate\n" + "".join(rows))
        experiment["traffic"] = {"type": "trace", "path": "demands.csv"}
    return experiment


@functools.cache
def result_of(settings_as_json, method):
    """What each run found, or the refusal. Not a plan's network, which only echoes the input."""
    experiment = experiment_of(json.loads(settings_as_json), method)
    try:
        schedule = Schedule(load_experiment(experiment, registry()))
    except wdmgroom.InputError as error:
        return Refusal(str(error))
    found = []
    for task in schedule.tasks():
        outcome = execute(task, schedule.chooser())
        if outcome.is_bad_input:
            return Refusal(outcome.error)
        assert outcome.error is None
        plan = json.loads(outcome.plan or "{}") | {"network": None}
        found.append((outcome.values | {"seconds": None}, plan, outcome.notes))
    return found


@pytest.fixture(scope="module")
def folder_of_inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    write_files(folder)
    return folder


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.key)
def test_a_new_value_is_honoured_or_refused(case, folder_of_inputs, monkeypatch):
    monkeypatch.chdir(folder_of_inputs)
    ignored_by, honoured_by, refusals = [], [], []
    for method in METHODS:
        if is_excused(case.key, method):
            continue
        before, after = (result_of(json.dumps(side), method) for side in (case.before, case.after))
        if isinstance(after, Refusal):
            refusals.append(after.message)
            if case.refusal and case.refusal in after.message and not isinstance(before, Refusal):
                honoured_by.append(method)
        else:
            assert not isinstance(before, Refusal), before.message
            (ignored_by if before == after else honoured_by).append(method)
    assert not ignored_by, f"ignored by {ignored_by}"
    # Otherwise a misspelt case would pass, as refused by all.
    assert honoured_by, refusals
