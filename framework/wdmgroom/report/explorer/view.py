"""The explorer of one plan, as a page of its own."""

from os import PathLike
from pathlib import Path

from wdmgroom.errors import InputError
from wdmgroom.files.storage import write_atomically, write_failure
from wdmgroom.model.plan import Plan
from wdmgroom.model.planfile import load_plan
from wdmgroom.report.explorer.data import layout_data, plan_data
from wdmgroom.report.explorer.embedding import embed, pack, template
from wdmgroom.report.text import one_line
from wdmgroom.verify import verify_plan

# It stands near the top of each page, and tells our pages from files that must not be replaced.
_SIGNATURE = '<meta name="generator" content="wdmgroom view">'
_SIGNED_WITHIN = 1000


def view_plan(plan: Plan | str | PathLike[str], path: str | PathLike[str] | None = None) -> Path:
    """Write a page on which to explore a plan: one HTML file that works offline.

    Parameters
    ----------
    plan : Plan, str or path
        The plan, or its file.
    path : str or path, optional
        The page to write. By default it is in the current folder, and named after the plan's file,
        or else plan.html. A page that this function wrote earlier is replaced.

    Returns
    -------
    pathlib.Path
        The page.

    Raises
    ------
    InputError
        If the plan is infeasible, or `path` is any other file or a folder.

    Examples
    --------
    >>> import wdmgroom
    >>> plan = wdmgroom.solve([("A", "B")], [("A", "B", "OC-3")], wavelengths=1, capacity="OC-48")
    >>> wdmgroom.view_plan(plan).name
    'plan.html'
    """
    if isinstance(plan, Plan):
        name, loaded = "plan", plan
    elif isinstance(plan, str | PathLike):
        if (plans := Path(plan) / "plans").is_dir():
            raise InputError(
                f"{plan}: is a result folder. Open its report.html, or give a file from {plans}."
            )
        name, loaded = Path(plan).stem, load_plan(plan)
    else:
        raise InputError("give a Plan, or the path of its file.", repr(plan), "plan")
    page = Path(f"{name}.html" if path is None else path)
    if page.exists() and not _is_ours(page):
        raise InputError(f"{page}: exists, and is no page of `wdmgroom view`. Name another file.")
    for violation in verify_plan(loaded):
        raise InputError(f"the plan is infeasible ({violation}). See `wdmgroom verify`.")
    explorer = embed([pack(name, plan_data(loaded, layout_data(loaded.network)))])
    html = template("view.html.jinja").render(
        name=one_line(name), explorer=explorer, signature=_SIGNATURE
    )
    write_atomically(page, html)
    return page


def _is_ours(page: Path) -> bool:
    if not page.is_file():
        return False
    try:
        with page.open("rb") as file:
            return _SIGNATURE.encode() in file.read(_SIGNED_WITHIN)
    except OSError as error:
        raise write_failure(page, error) from error
