"""Spreadsheets, read by calamine.

A damaged or crafted workbook can make its native code abort, spin or take all memory, so it
runs in a process of its own.
"""

import functools
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from wdmgroom import InputError, Limit, SourceFile
from wdmgroom_plugins.readers.grid import Grid, tidy

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(file: SourceFile) -> bool:
    return file.data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(file: SourceFile) -> dict[str, Grid]:
    """The sheets that hold anything, by name."""
    sheets = _sheets(file.data)
    if isinstance(sheets, str):
        raise InputError(f"cannot be read as a workbook: {sheets}. Save it again, or as CSV.")
    grids = {
        name: tidy(enumerate(rows, 1), f"sheet {name}, row", None) for name, rows in sheets.items()
    }
    return {name: grid for name, grid in grids.items() if grid.rows}


@functools.lru_cache(maxsize=1)
def _sheets(data: bytes) -> dict[str, list[list[str]]] | str:
    """The cells, or else what went wrong."""
    unpacked = len(data)
    if data.startswith(_ZIP):
        try:
            unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
            return str(error)
    Limit.FILE_BYTES.check(unpacked)
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(Limit.CELLS.most), str(2**29 + 20 * unpacked)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=10 + unpacked / 1e6)
    except subprocess.TimeoutExpired:
        return "it is damaged"
    if done.returncode:
        return f"it is damaged, or its sheets span more than {Limit.CELLS.most:,} cells"
    sheets: dict[str, list[list[str]]] | str = json.loads(done.stdout)
    return sheets
