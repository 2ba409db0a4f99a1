"""A table whose cells are text, ready for the terminal or a page."""

from collections.abc import Sequence

import attrs


@attrs.frozen
class Table:
    """The first `text_columns` are aligned left, the others right."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    footnote: str = ""


def in_parts(table: Table, most: int) -> list[Table]:
    """Tables of at most `most` columns of numbers each, which all repeat the columns of text."""
    texts, columns = table.text_columns, len(table.header)
    parts = []
    for start in range(texts, columns, most):
        header, *rows = (
            [*row[:texts], *row[start : start + most]] for row in (table.header, *table.rows)
        )
        name = table.title if start == texts else f"{table.title}, continued"
        footnote = table.footnote if start + most >= columns else ""
        parts.append(Table(name, header, rows, texts, footnote))
    return parts
