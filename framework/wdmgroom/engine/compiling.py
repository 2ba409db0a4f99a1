"""The engine's way of compiling, for the kernels of a plugin."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from wdmgroom.engine.kernels import compiler

F = TypeVar("F", bound=Callable[..., Any])


class Compiler:
    """Decorators that compile a plugin's inner loop with Numba, as the engine's is compiled.

    The machine code is cached on the disk, and made anew when any Python file in `folder` changes.
    A cache that is damaged or cannot be written only costs time. Compiled functions cannot
    allocate and check no index, so pass them every array that they need.

    Parameters
    ----------
    folder : str or path
        The folder that holds all of the compiled functions.

    Examples
    --------
    >>> import wdmgroom
    >>> compiler = wdmgroom.Compiler(".")
    >>> @compiler.kernel
    ... def triangle(size):
    ...     return size * (size + 1) // 2
    >>> triangle(4)
    10
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        sources = b"".join(path.read_bytes() for path in sorted(Path(folder).rglob("*.py")))
        self._digest = hashlib.sha256(sources).hexdigest()[:10]

    def kernel(self, function: F) -> F:
        """Compile a function that Python calls, when it is first called.

        Parameters
        ----------
        function : callable
            A function that Numba can compile.
        """
        # Cache files are named after the function.
        function.__name__ += f"_{self._digest}"
        function.__qualname__ += f"_{self._digest}"
        return compiler.kernel(function)

    def routine(self, function: F) -> F:
        """Compile a function that only compiled functions call.

        Parameters
        ----------
        function : callable
            A function that Numba can compile.
        """
        return compiler.routine(function)

    def helper(self, function: F) -> F:
        """Compile a short function that only compiled functions call, and inline it there.

        Parameters
        ----------
        function : callable
            A function that Numba can compile.
        """
        return compiler.helper(function)
