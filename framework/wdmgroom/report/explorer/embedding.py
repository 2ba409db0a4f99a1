"""The HTML that holds the explorer: its plans, styles and scripts."""

import base64
import gzip
import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path

import attrs
import jinja2

from wdmgroom.report.explorer.data import Data
from wdmgroom.report.text import one_line

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r"^import \{[^}]*\} from \"[^\"]+\";\n", re.MULTILINE)


@attrs.frozen
class PackedPlan:
    """`text` is its data as JSON, compressed and in base64, which no name can break out of."""

    label: str
    text: str
    is_shown_first: bool


@attrs.frozen
class Explorer:
    """`html` goes into a page's body as it is, and `script_hash` into its `script-src`."""

    html: str
    script_hash: str


def pack(label: str, data: Data, is_shown_first: bool = True) -> PackedPlan:
    # A plan that was built by hand may hold NumPy's numbers.
    text = json.dumps(data, separators=(",", ":"), default=lambda number: number.item())
    compressed = gzip.compress(text.encode(), compresslevel=6, mtime=0)
    return PackedPlan(one_line(label), base64.b64encode(compressed).decode(), is_shown_first)


def embed(plans: Sequence[PackedPlan], notes: Sequence[str] = ()) -> Explorer:
    script = _script()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    html = template("explorer.html.jinja").render(plans=plans, notes=notes, script=script)
    return Explorer(html, f"sha256-{digest}")


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    return environment.get_template(name)


def _script() -> str:
    """All the modules as one, since a page in one file has nowhere to import from.

    So no two of them may declare the same name, and only main.js, the last, may use another's
    names while it loads.
    """
    main = _FOLDER / "scripts" / "main.js"
    others = sorted(path for path in main.parent.rglob("*.js") if path != main)
    return "\n".join(_IMPORT.sub("", path.read_text(encoding="utf-8")) for path in [*others, main])
