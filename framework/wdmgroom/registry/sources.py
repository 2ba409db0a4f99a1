"""The source files of a module, and what they import."""

import ast
import functools
import importlib.machinery
import os
from collections.abc import Iterable
from pathlib import Path

import attrs

COMPILED_SUFFIXES = tuple(importlib.machinery.EXTENSION_SUFFIXES)
_LOADERS = ("__import__", "exec", "import_module", "run_module", "run_path", "exec_module")


@attrs.frozen
class Imports:
    """What some code imports, wherever the statements stand in it."""

    top_level_names: frozenset[str] = frozenset()
    # Whether it also loads code that no import statement names.
    is_dynamic: bool = False
    uses_search_path: bool = False


def imports_of(sources: Iterable[bytes]) -> Imports:
    found = [_imports_of_file(source) for source in sources]
    return Imports(
        frozenset(name for imports in found for name in imports.top_level_names),
        any(imports.is_dynamic for imports in found),
        any(imports.uses_search_path for imports in found),
    )


@functools.lru_cache(maxsize=256)
def _imports_of_file(source: bytes) -> Imports:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        # Importing the file reports this, with its name and line.
        return Imports()
    modules, called = [], set()
    for node in nodes:
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            modules.append(node.module)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called.add(node.func.id)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            called.add(node.func.attr)
    names = frozenset(module.partition(".")[0] for module in modules)
    return Imports(names, not called.isdisjoint(_LOADERS), b"sys.path" in source)


def code_files(location: Path) -> dict[str, Path]:
    """A module's file, or all those of a package's folder, by their paths from its parent."""
    if not location.is_dir():
        return {location.name: location} if _is_code(location.parent, location.name) else {}
    files = {}
    # Every run lists wdmgroom's own files, so the many cached files are not looked at.
    for folder, folders, names in os.walk(location):
        folders[:] = [name for name in folders if name != "__pycache__" and name[0] != "."]
        here = Path(folder)
        prefix = here.relative_to(location.parent).as_posix()
        # No import reaches a hidden file, such as an editor's backup or a notebook's checkpoint.
        for name in names:
            if name[0] != "." and _is_code(here, name):
                files[f"{prefix}/{name}"] = here / name
    return dict(sorted(files.items()))


def _is_code(folder: Path, name: str) -> bool:
    return name.endswith((".py", *COMPILED_SUFFIXES)) and (folder / name).is_file()
