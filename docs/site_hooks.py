"""MkDocs hooks: the README is the site's home page, and api.md gets every public name."""

import re
from pathlib import Path

from mkdocs.structure.files import File

import wdmgroom

README = Path(__file__).parents[1] / "README.md"


def on_files(files, config):
    text = README.read_text(encoding="utf-8")
    # A file outside docs/ is not on the site, so a link to it becomes plain text.
    text = re.sub(r"\[([^]]*)\]\((?!docs/|https?:)[^)]*\)", r"\1", text)
    files.append(File.generated(config, "index.md", content=text.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown, page, config, files):
    if page.file.src_uri != "api.md":
        return markdown
    names = [*sorted(wdmgroom.__all__, key=str.casefold), "testing"]
    return markdown + "".join(f"\n::: wdmgroom.{name}\n" for name in names)
