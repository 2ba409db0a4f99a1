"""Starting points: a commented experiment, and a plugin package."""

import keyword
import re
from os import PathLike
from pathlib import Path
from string import Template

from wdmgroom.errors import InputError, suggest
from wdmgroom.files.storage import write_atomically

_TEMPLATES = Path(__file__).parent / "templates"
_KINDS = ("static", "dynamic", "flexible-grid", "protected")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")


def new_experiment(path: str | PathLike[str] = "experiment.toml", kind: str = "static") -> Path:
    """Write a commented experiment that runs as it is.

    Parameters
    ----------
    path
        The file to write. Without a suffix, it gets `.toml`.
    kind
        The starting point: "static", "dynamic", "flexible-grid" or "protected".

    Returns
    -------
    Path
        The file written.

    Raises
    ------
    InputError
        If the file exists, or there is no such kind.

    Examples
    --------
    >>> import wdmgroom
    >>> wdmgroom.new_experiment("study").name
    'study.toml'
    """
    if kind not in _KINDS:
        raise InputError(f"no such starting point. {suggest(str(kind), _KINDS)}", kind, "kind")
    target = Path(path) if Path(path).suffix else Path(f"{path}.toml")
    _refuse_existing(target)
    write_atomically(target, (_TEMPLATES / "experiments" / f"{kind}.toml").read_bytes())
    return target


def new_plugin(name: str, folder: str | PathLike[str] | None = None) -> Path:
    """Write an installable package with one policy, and its tests.

    Parameters
    ----------
    name
        The policy's name, of letters, digits and hyphens.
    folder
        Where to write the package. By default a folder called `name`.

    Returns
    -------
    Path
        The folder written.

    Raises
    ------
    InputError
        If the name cannot be used, or the folder holds files.

    Examples
    --------
    >>> import wdmgroom
    >>> [path.name for path in wdmgroom.new_plugin("avoid-busy").glob("*.py")]
    ['wdmgroom_avoid_busy.py']
    """
    if not _NAME.fullmatch(name):
        raise InputError('use letters, digits and hyphens, such as "avoid-busy".', name, "name")
    words = re.split("[-_]", name)
    words = words[1:] if words[0].casefold() == "wdmgroom" and words[1:] else words
    module = "_".join(["wdmgroom", *words]).lower()
    if module == "wdmgroom_plugins":
        raise InputError("is the name of the built-in plugins. Choose another.", name, "name")
    class_name = "".join(word[0].upper() + word[1:] for word in words)
    is_usable = class_name.isidentifier() and not keyword.iskeyword(class_name)
    values = {
        "name": name,
        "module": module,
        "distribution": module.replace("_", "-"),
        "class_name": f"{class_name}Policy" if is_usable else f"Policy{class_name}",
    }
    target = Path(folder or name)
    _refuse_existing(target)
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        "experiment.toml": "experiment.toml",
        "module.py": f"{module}.py",
        "test_module.py": f"tests/test_{module}.py",
    }
    for template, file in files.items():
        text = (_TEMPLATES / "plugin" / f"{template}.template").read_text(encoding="utf-8")
        write_atomically(target / file, Template(text).substitute(values))
    return target


def _refuse_existing(path: Path) -> None:
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path}: exists already. Choose another name, or move it away.")
