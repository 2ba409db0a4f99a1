"""HTML templates, which escape all that they are given."""

from pathlib import Path

import jinja2

from wdmgroom.report.text import printable


def template(name: str) -> jinja2.Template:
    """`name` is a path within this folder."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = printable
    return environment.get_template(name)
