"""`wdmgroom improve`."""

import contextlib
import sys
from pathlib import Path
from typing import Any

from wdmgroom import api
from wdmgroom.cli.progress import Display, describe_search
from wdmgroom.cli.running import announcing_compilation
from wdmgroom.cli.terminal import INTERRUPTED, say
from wdmgroom.errors import InputError, inside
from wdmgroom.experiment.run.improvement import require_feasible
from wdmgroom.experiment.watch.reporter import STOPPED, SearchProgress
from wdmgroom.files.storage import check_writable
from wdmgroom.model.counting.measures import measure
from wdmgroom.model.plan import Plan
from wdmgroom.model.planfile import load_plan, save_plan
from wdmgroom.report.text import number, percent


def improve(file: Path, out: Path | None, method: Any, options: dict[str, Any]) -> None:
    """With no `method` the plan is only bounded, and nothing is written."""
    plan = load_plan(file)
    with inside(str(file)):
        require_feasible(plan)
    if method is not None:
        out = _destination(file, out)
    with announcing_compilation(), contextlib.closing(Display()) as display:

        def show(progress: SearchProgress) -> None:
            display.show(progress.share, f"{progress.share:.0%}{describe_search(progress)}")

        result = api.improve(plan, method=method, progress=show, **options)
    say(f"Before  {number(result.before)}  ({_summary(plan)})")
    if out is not None:
        say(f"After   {number(result.after)}  ({_summary(result.plan)})")
    say(f"Bound   {number(result.bound)}")
    say(f"Gap     {percent(result.gap)}: {result.status}")
    if out is not None:
        save_plan(result.plan, out)
        say(f"Wrote {out}")
    if result.status == STOPPED:
        sys.exit(INTERRUPTED)


def _destination(file: Path, out: Path | None) -> Path:
    """Checked first, so that a long search is not lost at its end."""
    if out is None:
        out = Path(f"{file.stem}.improved.json")
        if out.exists():
            raise InputError(f"{out} exists. Name the file to write, or to replace, with --out.")
    if out.is_dir():
        raise InputError("is a folder. Name the file to write.", str(out), "--out")
    check_writable(out)
    return out


def _summary(plan: Plan) -> str:
    measures = measure(plan)
    return (
        f"carried {measures.carried:,} of {measures.offered:,}, lightpaths "
        f"{measures.lightpaths:,}, wavelength-links {measures.wavelength_links:,}"
    )
