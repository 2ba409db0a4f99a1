"""The commands and their options."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import wdmgroom
from wdmgroom.cli.terminal import FAILED, say
from wdmgroom.errors import InputError

# Plain help: Rich's would take longer to import than all the rest.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
new = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Write a starting point.")

Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plugin file. May be repeated."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def _choice(key: str, text: str | None) -> Any:
    """A plugin choice on the command line is a name, or a TOML table in braces.

    It may begin with its key, as the option in an error message does.
    """
    from wdmgroom.experiment.config.definition import parse_toml

    if text is None:
        return None
    table = text.strip().removeprefix(f"{key} = ")
    return parse_toml(f"{key} = {table}")[key] if table.startswith("{") else text


def _version(asked: bool) -> None:
    if asked:
        import importlib.metadata

        say(f"wdmgroom {importlib.metadata.version('wdmgroom')}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Traffic grooming in heterogeneous WDM mesh networks."""


@app.command()
def run(
    file: Annotated[Path, typer.Argument(help="The experiment, a TOML file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The result folder. [default: results/NAME]")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Processes. [default: all cores, if it pays]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    plugin: Plugins = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check and list the runs.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Reuse no earlier result.")] = False,
    report: Annotated[bool, typer.Option(help="Draw the figures and report.html.")] = True,
) -> None:
    """Run an experiment, or finish an interrupted one."""
    from wdmgroom.cli import running

    if dry_run:
        running.list_runs(file, out, jobs, scheduler, plugin or [])
    else:
        running.run(file, out, jobs, scheduler, plugin or [], force=force, report=report)


@app.command()
def verify(plan: Annotated[Path, typer.Argument(help="A plan, a JSON file.")]) -> None:
    """Check a plan. Exits 1, with each violation, if it is infeasible."""
    violations = wdmgroom.verify_plan(plan)
    for violation in violations:
        say(violation)
    say(f"{plan}: " + (f"infeasible, {len(violations)} violation(s)" if violations else "feasible"))
    sys.exit(FAILED if violations else 0)


@app.command()
def improve(
    plan: Annotated[Path, typer.Argument(help="A plan, a JSON file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The plan to write. [default: NAME.improved.json]"),
    ] = None,
    objective: Annotated[
        str | None, typer.Option(metavar="NAME", help="What to pursue. [default: throughput]")
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="search or ilp. [default: search]")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="[default: 10, or 60 for ilp]")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Of the search, for a repeatable result.")
    ] = None,
    policy: Annotated[
        str | None, typer.Option(metavar="NAME", help="Weighs new paths. [default: MinTH]")
    ] = None,
    routing: Annotated[
        str | None, typer.Option(metavar="NAME", help="Finds them. [default: auxiliary-graph]")
    ] = None,
    protection: Annotated[
        str | None, typer.Option(metavar="NAME", help="Without one, protected traffic stays put.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="[default: 1]")] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Cores for the search. [default: all]")
    ] = None,
    bound_only: Annotated[
        bool, typer.Option("--bound-only", help="Only bound the plan; write nothing.")
    ] = False,
    plugin: Plugins = None,
) -> None:
    """Search for a better plan than a saved one, and bound it."""
    from wdmgroom.cli import improving

    choices = _given(objective=objective, policy=policy, routing=routing, protection=protection)
    options = {key: _choice(key, text) for key, text in choices.items()}
    limits = _given(time_limit=time_limit, iterations=iterations)
    if bound_only:
        if unused := limits | _given(out=out, method=method, seed=seed, jobs=jobs):
            flag = "--" + min(unused).replace("_", "-")
            raise InputError("has no effect with --bound-only. Leave it out.", key=flag)
        table = None
    else:
        chosen = _choice("method", "search" if method is None else method)
        table = (chosen if isinstance(chosen, dict) else {"type": chosen}) | limits
    improving.improve(
        plan, out, table, options | {"jobs": jobs} | _given(seed=seed, plugins=plugin)
    )


@app.command()
def failures(
    plan: Annotated[Path, typer.Argument(help="A plan, a JSON file.")],
    restore: Annotated[
        bool, typer.Option("--restore", help="Groom again what protection does not save.")
    ] = False,
    policy: Annotated[
        str | None, typer.Option(metavar="NAME", help="To restore with. [default: MinTH]")
    ] = None,
    selection: Annotated[
        str | None, typer.Option(metavar="NAME", help="To restore with. [default: LCF]")
    ] = None,
    routing: Annotated[
        str | None, typer.Option(metavar="NAME", help="To restore with. [default: auxiliary-graph]")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="[default: 1]")] = None,
    cuts_per_km: Annotated[
        float | None, typer.Option(metavar="RATE", help="In a year. [default: 0.002]")
    ] = None,
    repair_hours: Annotated[
        float | None, typer.Option(metavar="HOURS", help="For any risk. [default: 12]")
    ] = None,
    group_rate: Annotated[
        float | None, typer.Option(metavar="RATE", help="Of each group, a year. [default: 0.1]")
    ] = None,
    node_rate: Annotated[
        float | None, typer.Option(metavar="RATE", help="Of each node, a year. [default: 0.05]")
    ] = None,
    rate: Annotated[
        list[str] | None,
        typer.Option(metavar="RISK=RATE", help="One risk's failures in a year. May be repeated."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write risks.csv and availability.csv.")
    ] = None,
    as_json: AsJson = False,
    plugin: Plugins = None,
) -> None:
    """Show what each risk does to a plan, and each demand's availability."""
    from wdmgroom.cli import failing

    choices = _given(policy=policy, selection=selection, routing=routing)
    options = {key: _choice(key, text) for key, text in choices.items()}
    options |= _given(restore=restore, seed=seed, plugins=plugin)
    options |= _given(cuts_per_km=cuts_per_km, repair_hours=repair_hours)
    options |= _given(group_rate=group_rate, node_rate=node_rate)
    failing.failures(plan, out, as_json, rate or [], options)


def _given(**options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(help="A result folder.")],
    run: Annotated[
        str | None,
        typer.Option(
            metavar="ID", help="The run to draw: its id, or its position. [default: the first]"
        ),
    ] = None,
) -> None:
    """Rebuild a result folder's tables, figures and report.html."""
    say(f"Report: {wdmgroom.write_report(folder, run)}")


@app.command()
def explain(
    source: Annotated[Path, typer.Argument(help="An experiment or a result folder.")],
    demand: Annotated[
        list[str], typer.Argument(help="SOURCE TARGET, or the demand's number in the plan, from 0.")
    ],
    run: Annotated[
        str | None, typer.Option(metavar="ID", help="A run's id, or its position from 1.")
    ] = None,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the layered graph: SVG, PDF or PNG.")
    ] = None,
    plugin: Plugins = None,
) -> None:
    """Show how one demand was placed, edge by edge, or why it was blocked."""
    from wdmgroom.cli.listings import show_explanation
    from wdmgroom.cli.running import announcing_compilation

    if len(demand) != 2 and not (len(demand) == 1 and demand[0].isdecimal()):
        raise InputError("give its number, or its source and target.", demand, "demand")
    chosen = demand if len(demand) == 2 else int(demand[0])
    with announcing_compilation():
        show_explanation(wdmgroom.explain(source, chosen, run=run, figure=figure, plugins=plugin))
    if figure:
        say(f"\nFigure: {figure}")


@app.command()
def inspect(
    file: Annotated[str, typer.Argument(help="A network or traffic file, or a topology's name.")],
    as_json: AsJson = False,
    wanted: Annotated[
        str | None, typer.Option("--as", metavar="network|traffic", help="What a table holds.")
    ] = None,
    file_format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help='A reader, or { type = "table", ... }.'),
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
    plugin: Plugins = None,
) -> None:
    """Say how a network or traffic file is read."""
    from wdmgroom.cli.listings import show_inspection

    reader = _choice("format", file_format)
    facts = wdmgroom.inspect_file(
        file, wanted=wanted, format=reader, encoding=encoding, plugins=plugin
    )
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        show_inspection(facts)


@app.command()
def view(
    plan: Annotated[Path, typer.Argument(help="A plan, a JSON file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The page to write. [default: NAME.html]")
    ] = None,
) -> None:
    """Write an offline page on which to explore a plan."""
    say(f"Wrote {wdmgroom.view_plan(plan, out)}. Open it in a browser.")


@app.command()
def export(
    plan: Annotated[Path, typer.Argument(help="A plan, a JSON file.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
) -> None:
    """Write a plan as CSV tables, and its virtual topology as GraphML."""
    for path in wdmgroom.export_plan(plan, out):
        say(f"Wrote {path}")


@app.command()
def plugins(as_json: AsJson = False, plugin: Plugins = None) -> None:
    """List each choice, its options and where it came from."""
    from wdmgroom.cli.listings import show_plugins

    choices = wdmgroom.Registry(plugin or ()).describe()
    if as_json:
        print(json.dumps(choices, indent=2, default=str))
    else:
        show_plugins(choices)


app.add_typer(new, name="new")


@new.command("experiment")
def new_experiment(
    file: Annotated[Path, typer.Argument()] = Path("experiment.toml"),
    kind: Annotated[
        str, typer.Option(metavar="NAME", help="static, dynamic, flexible-grid or protected.")
    ] = "static",
) -> None:
    """Write a commented experiment."""
    path = wdmgroom.new_experiment(file, kind)
    say(f"Wrote {path}. Run it with: wdmgroom run {path}")


@new.command("plugin")
def new_plugin(
    name: Annotated[str, typer.Argument(help="The policy's name, such as avoid-busy.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="[default: NAME]")] = None,
) -> None:
    """Write an installable plugin package with tests."""
    folder = wdmgroom.new_plugin(name, out)
    say(f'Wrote {folder}. Next: cd {folder} && pip install -e ".[test]" && pytest')
