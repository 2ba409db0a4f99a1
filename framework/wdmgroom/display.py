"""How a notebook gets the HTML of a plan, a network or results.

Those classes lie below the report, which makes the HTML, and must not import it. They ask here,
and the package's `__init__` says whom to ask in turn.
"""

from collections.abc import Callable

_maker: Callable[[object], str] | None = None


def use(maker: Callable[[object], str]) -> None:
    global _maker
    _maker = maker


def as_html(value: object) -> str | None:
    """None tells a notebook to show the plain text instead."""
    return _maker(value) if _maker else None
