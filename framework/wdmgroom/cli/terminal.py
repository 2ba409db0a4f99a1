"""Printing, and exit statuses. Users' text is never read as markup or control codes."""

import shutil
import sys
from typing import TYPE_CHECKING

from wdmgroom.report.text import printable

if TYPE_CHECKING:
    from wdmgroom.report.tables import Table

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130
_UNWRAPPED = 10_000


def say(text: object = "") -> None:
    print(printable(text), flush=True)


def complain(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def show_table(table: "Table") -> None:
    import rich.box
    import rich.console
    import rich.table
    from rich.text import Text

    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, name in enumerate(table.header):
        is_text = position < table.text_columns
        grid.add_column(Text(name), justify="left" if is_text else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNWRAPPED
    console = rich.console.Console(width=width)
    console.print(Text(f"\n{table.title}", style="bold"))
    console.print(grid)
    if table.footnote:
        console.print(Text(table.footnote, style="dim"))
