"""The `wdmgroom` command. Each command imports what it needs only when it runs."""

import faulthandler
import gc
import sys
import warnings

from wdmgroom.errors import InputError, WdmgroomError, WdmgroomWarning

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def script() -> None:
    """The entry point. Python's collector would spend half a second on what the imports made."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    if sys.stderr is not None:
        # If a plugin crashes the interpreter, say where.
        faulthandler.enable()
    try:
        main()
    finally:
        gc.freeze()


def main() -> None:
    from wdmgroom.cli.commands import app
    from wdmgroom.cli.terminal import BAD_INPUT, FAILED, complain

    show_other = warnings.showwarning
    # Python forgets what it has shown whenever a filter changes, so each run could warn again.
    shown: set[str] = set()

    def show_warning(message: Warning | str, category: type[Warning], *rest: object) -> None:
        if not issubclass(category, WdmgroomWarning):
            show_other(message, category, *rest)  # type: ignore[arg-type]
        elif str(message) not in shown:
            shown.add(str(message))
            complain(f"warning: {message}")

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", WdmgroomWarning)
        warnings.showwarning = show_warning  # type: ignore[assignment]
        try:
            app(prog_name="wdmgroom")
        except WdmgroomError as error:
            complain(f"error: {error}")
            sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
