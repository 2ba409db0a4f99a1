"""Calls a kernel without Numba looking at the types of its arguments each time."""

from typing import Any

import numba


def for_types(kernel: Any, *arguments: Any) -> Any:
    """The kernel's machine code, which must be given arguments of exactly these types.

    On each ordinary call Numba works out the types of all the arrays anew, which takes several
    times as long as serving one request.
    """
    if numba.config.DISABLE_JIT:
        return kernel
    return kernel.compile(tuple(map(numba.typeof, arguments)))
