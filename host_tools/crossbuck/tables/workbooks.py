"""Reads a sheet of an .xlsx workbook as the lines of a CSV file."""

import csv
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any, BinaryIO
from zipfile import ZipFile

import openpyxl

from ..errors import Refusal, listed, quoted, suggest
from ..reading_options import ReadingOptions
from .table import LONGEST_LINE, Table

MOST_UNPACKED_BYTES = 500_000_000
MOST_SHEET_ROWS = 1_048_576  # a spreadsheet's own limit
MOST_SHEETS = 200
_MOST_STRING_BYTES = 100_000_000  # the strings are all held in memory,
_MOST_PART_BYTES = 10_000_000  # and the styles as a tree many times their size
_MOST_SWELLING = 200  # real sheets unpack to 10 or 20 times their size
_LONGEST_ROW_BYTES = 2_000_000
_DAY_0 = datetime(1899, 12, 31)


@contextmanager
def sheet_of(
    raw: BinaryIO, path: Path, what: str, options: ReadingOptions, fits: Callable[[Table], object]
) -> Iterator[Table]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it would not keep
        with _damage(path, what):
            _check_sizes(raw, path, what)
            book = openpyxl.load_workbook(raw, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            if not 0 < len(sheets) <= MOST_SHEETS:
                raise Refusal(f"{path}: a workbook must have from 1 to {MOST_SHEETS} sheets.")

            def table(title: str) -> Table:
                name = f"{path}: sheet {quoted(title)}" if len(sheets) > 1 else str(path)
                return Table(name, _lines(sheets[title], name, what), options)

            if options.sheet is None or len(sheets) == 1:
                titles = [title for title in sheets if fits(table(title))] or [next(iter(sheets))]
            else:
                titles = [t for t in sheets if t.casefold() == options.sheet.casefold()]
            if not titles:
                fix = suggest(str(options.sheet), sheets)
                raise Refusal(f"--sheet: {path} has no sheet {quoted(options.sheet)}. {fix}")
            if len(titles) > 1:
                names = listed(map(quoted, titles))
                raise Refusal(f"{path}: several sheets hold a {what}. Add --sheet, with {names}.")
            yield table(titles[0])


@contextmanager
def _damage(name: object, what: str) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception:  # a damaged workbook raises almost anything, from zip, zlib or XML
        raise Refusal(
            f"{name}: this workbook or zip file is damaged, or is not .xlsx."
            f" Save the {what} again as .xlsx or CSV."
        ) from None


def _check_sizes(raw: BinaryIO, path: Path, what: str) -> None:
    """A small zip file can unpack to fill the memory. ZipFile stops at the size declared."""
    too_big = f"{path}: this workbook unpacks to too much: {{}}. Save the {what} as CSV."
    with ZipFile(raw) as archive:
        parts = archive.infolist()
        if "[Content_Types].xml" not in archive.namelist():
            raise Refusal(
                f"{path}: this is a zip file, but no .xlsx workbook."
                " Unpack it, or export it from its own program as CSV."
            )
        if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
            raise Refusal(too_big.format(f"over {MOST_UNPACKED_BYTES // 10**6} MB"))
        for part in parts:
            name = part.filename.lower()
            if part.file_size <= _LONGEST_ROW_BYTES:
                continue
            if part.file_size > _MOST_SWELLING * part.compress_size:
                raise Refusal(too_big.format(f"over {_MOST_SWELLING} times its size"))
            if "worksheets/" in name and name.endswith(".xml"):
                with archive.open(part) as sheet:
                    while len(block := sheet.read(_LONGEST_ROW_BYTES)) == _LONGEST_ROW_BYTES:
                        if b"row" not in block:
                            raise Refusal(too_big.format("a row of over 2 MB"))
            elif not any(word in name for word in ("media/", "calcchain", "pivotcache")):
                most = _MOST_STRING_BYTES if "sharedstrings" in name else _MOST_PART_BYTES
                if part.file_size > most:
                    raise Refusal(too_big.format(f"{quoted(name)} is over {most // 10**6} MB"))


def _lines(sheet: Any, name: str, what: str) -> Iterator[str]:
    sheet.reset_dimensions()  # some programs understate them, which would drop rows
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    with _damage(name, what):
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            if not row and number <= MOST_SHEET_ROWS:
                yield "\n"
                continue
            cells = [_text(value) for value in row]
            while cells and not cells[-1] and len(cells) > 100:
                cells.pop()
            text.seek(0)
            text.truncate()
            writer.writerow(cells)
            line = text.getvalue()
            if number > MOST_SHEET_ROWS or len(line) > LONGEST_LINE:
                limit = f"{MOST_SHEET_ROWS:,} rows of {LONGEST_LINE:,} characters"
                raise Refusal(f"{name}: line {number}: a sheet may have {limit} at most.")
            yield "\n" if line.lstrip('"').startswith("# ") else line


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.year <= 1900:  # a time of day that ran past 24:00
        value = value - _DAY_0
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02d}:{rest.total_seconds():09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else " ".join(str(value).splitlines())
