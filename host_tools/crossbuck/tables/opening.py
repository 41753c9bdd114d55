"""Opens a text file or a workbook as a table."""

from collections.abc import Callable
from dataclasses import replace
from io import BufferedReader
from pathlib import Path
from typing import TypeVar

from ..decoding import is_zip
from ..errors import Refusal
from ..files import as_text
from ..reading_options import ReadingOptions
from ..times.numbers import MarkShown
from .table import Lines, Table

Result = TypeVar("Result")


def read_table(
    raw: BufferedReader,
    path: Path,
    what: str,
    options: ReadingOptions,
    fits: Callable[[Table], object],
    read: Callable[[Table], Result],
) -> Result:
    """Calls `read`, on the one sheet that `fits` if this is a workbook."""
    try:
        if is_zip(raw):
            from .workbooks import sheet_of  # openpyxl takes a while to load

            with sheet_of(raw, path, what, options, fits) as table:
                return read(table)
        with as_text(raw, path, what) as file:
            return read(Table(str(path), Lines(str(path), what).of(file), options))
    except MarkShown as shown:
        if not raw.seekable():
            raise Refusal(
                f"{path}: its numbers mark their thousands, and a pipe cannot be read twice."
                f" Add --decimal {shown.mark}."
            ) from None
        options = replace(options, decimal=shown.mark)
    raw.seek(0)
    return read_table(raw, path, what, options, fits, read)
