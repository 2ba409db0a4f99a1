"""The docs' code runs, and their reference leaves nothing out."""

import re
import shlex
import tomllib

import pytest
import typer.main

import wdmgroom
from support import ROOT
from wdmgroom import hookspecs
from wdmgroom.cli.commands import app
from wdmgroom.engine.weights.tables import COLUMNS
from wdmgroom.experiment.config import schema
from wdmgroom.experiment.config.definition import WHOLE_FILE_KEYS
from wdmgroom.model.data.structure import fields
from wdmgroom.model.formulas.names import FORMULA_NAMES
from wdmgroom.model.formulas.operations import FUNCTIONS_OF_MANY, FUNCTIONS_OF_ONE

PAGES = sorted((ROOT / "docs").glob("*.md"))
TEXT = {page.stem: page.read_text(encoding="utf-8") for page in PAGES}
EVERYTHING = "\n".join(TEXT.values())
BASE = {
    "network": {"topology": "nsfnet", "wavelengths": 8, "capacity": "OC-192"},
    "traffic": "random",
}


def blocks(text):
    return re.findall(
        r"^```(python|toml|csv|json|sh|text)\n(.*?)^```", text, re.MULTILINE | re.DOTALL
    )


# Each recipe must run on its own. Any other page runs from top to bottom.
RECIPES = re.split(r"^## ", TEXT["recipes"], flags=re.MULTILINE)[1:]
RUNNABLE = {name: text for name, text in TEXT.items() if blocks(text) and name != "recipes"} | {
    "recipe: " + recipe.partition("\n")[0]: recipe for recipe in RECIPES
}
SHOWS_OUTPUT = ("recipe", "first-study", "failures")


def assert_printed(shown, printed):
    """Each line that is shown was printed, spacing aside. `[...]` stands for the rest of a line."""
    lines = [line.split() for line in printed.splitlines()]
    assert shown.strip()
    for line in shown.splitlines():
        start, is_cut, _ = line.partition("[...]")
        words = start.split()
        assert words in [other[: len(words)] if is_cut else other for other in lines], printed


@pytest.mark.parametrize("page", RUNNABLE)
def test_the_code_of_a_page_runs(page, cli, write, tmp_path, monkeypatch, capsys):
    """A block that begins with a file's name is that file; any other is run or checked."""
    monkeypatch.syspath_prepend(tmp_path)
    namespace, printed = {}, ""
    for language, code in blocks(RUNNABLE[page]):
        if named := re.match(r"# ([\w-]+\.\w+)\n", code):
            write(named[1], code[named.end() :])
        elif language == "python":
            exec(code, namespace)
            printed = capsys.readouterr().out
        elif language == "toml":
            assert wdmgroom.list_runs(BASE | tomllib.loads(code))
        elif language == "json":
            assert wdmgroom.verify_plan(write("plan.json", code)) == []
        elif language == "sh":
            for program, *arguments in map(shlex.split, code.splitlines()):
                result = cli(*arguments)
                assert (program, result.code) == ("wdmgroom", 0), result.err
                printed = result.out
        elif page.startswith(SHOWS_OUTPUT):
            assert_printed(code, printed)


def test_every_recipe_shows_its_output():
    assert len(RECIPES) >= 16
    assert [recipe for recipe in RECIPES if "text" not in dict(blocks(recipe))] == []


def test_the_citation_names_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"version: {project['version']}" in citation.splitlines()


def missing(names, text=EVERYTHING):
    quoted = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`+([^`]+)`+", text))))
    return sorted(set(names) - quoted)


def test_every_hook_and_column_is_in_the_reference():
    members = [
        name for it in (wdmgroom.State, wdmgroom.Backlog) for name in vars(it) if name[0] != "_"
    ]
    assert (
        missing([*(kind.hook for kind in hookspecs.KINDS), *COLUMNS, *members], TEXT["plugins"])
        == []
    )


def test_all_that_a_formula_can_read_and_call_is_in_the_reference():
    names = [name.rpartition(".")[2] for name in FORMULA_NAMES.keys() - COLUMNS.keys()]
    assert missing([*names, *FUNCTIONS_OF_ONE, *FUNCTIONS_OF_MANY], TEXT["formulas"]) == []


def test_every_experiment_key_is_in_the_reference():
    classes = [it for name, it in vars(schema).items() if "Section" in name]
    keys = [key for section in classes for key in fields(section)]
    assert missing([*keys, *WHOLE_FILE_KEYS], TEXT["experiments"]) == []


def test_every_built_in_and_option_is_documented():
    choices = [it for it in wdmgroom.Registry().describe() if it["distribution"] == "wdmgroom"]
    assert missing(part["name"] for it in choices for part in (it, *it["options"])) == []


def test_every_public_name_command_flag_and_limit_is_documented():
    commands = typer.main.get_command(app).commands
    flags = [
        flag
        for it in commands.values()
        for option in it.params
        for flag in option.opts
        if flag[0] == "-"
    ]
    assert missing([*wdmgroom.__all__, *commands, *flags]) == []
    assert [it.name for it in wdmgroom.Limit if f"| {it.most:,} |" not in TEXT["files"]] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            # As GitHub makes anchors: punctuation goes, and spaces become hyphens.
            words = (re.sub(r"[^\w -]", "", it.lower()) for it in headings)
            assert anchor in [it.replace(" ", "-") for it in words]


def test_the_files_that_the_development_page_names_exist():
    folders = {"plugins:": "plugins/wdmgroom_plugins", "": "framework/wdmgroom"}
    walk = TEXT["development"].partition("## One demand")[2].partition("## What stays")[0]
    named = re.findall(r"`(plugins:)?([\w/]+(?:\.py|/))`", walk)
    assert len(named) > 20
    assert [
        path
        for prefix, path in named
        if not (
            ROOT / path if path.startswith("tests/") else ROOT / folders[prefix] / path
        ).exists()
    ] == []
