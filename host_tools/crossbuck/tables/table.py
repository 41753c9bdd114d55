"""A file's lines as rows of cells, with the limits and the messages that every reader shares."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import TextIO

from ..errors import Refusal, quoted
from ..reading_options import Decimal, ReadingOptions
from ..stamps import Stamps
from .headings import TimeColumn, folded, unit_in
from .split_stamps import with_whole_stamps

MOST_BYTES = 2_000_000_000
MOST_ROWS = 50_000_000
LONGEST_LINE = 10_000
_SEPARATORS = ",;\t| "
_LINES_ABOVE_HEADER = 50
_RULED = re.compile(r"[-=+:| ]*|```\w*")  # as under a heading, or around what was pasted
# A spreadsheet that expects another separator puts each whole line in one cell.
_ONE_CELL = re.compile(r'\s*|"(?:[^"]|"")*+"\s*|[^",;\t|]*')
_PADDED_QUOTE = re.compile(r'(?<=[^\s,;|"])" +(?=[,;\t|\n])')


@dataclass(frozen=True)
class Layout:
    skipped: int  # lines before the first row
    separator: str
    heads: list[str]  # blank, if there is no header
    time: TimeColumn | None


class Lines:
    """Counts a file's lines, so that a message can name one."""

    def __init__(self, name: str, what: str) -> None:
        self.name, self._what = name, what
        self.line = 0

    def refuse(self, message: str, line: int | None = None) -> Refusal:
        return Refusal(f"{self.name}: line {line or self.line}: {message}")

    def of(self, file: TextIO) -> Iterator[str]:
        number = 0
        while line := file.readline(LONGEST_LINE + 1):
            number += 1
            if len(line) > LONGEST_LINE or number > MOST_ROWS:
                limit = f"{MOST_ROWS:,} lines of {LONGEST_LINE:,} characters"
                raise self.refuse(f"a {self._what} may have {limit} at most. Split it.", number)
            # The space tells a comment from a spreadsheet's #VALUE!, which is a damaged row.
            yield "\n" if line[0] == "#" and not line[1:2].strip() else line


class Table:
    def __init__(self, name: str, lines: Iterator[str], options: ReadingOptions) -> None:
        self.name, self.options = name, options
        self.head = list(islice(lines, _LINES_ABOVE_HEADER))
        self._rest = lines
        if all(_ONE_CELL.fullmatch(line) for line in self.head):
            self._mend(_unwrapped)
        elif any(_PADDED_QUOTE.search(line) for line in self.head):
            self._mend(partial(_PADDED_QUOTE.sub, '"'))
        self._reader = csv.reader(())
        self._skipped = 0
        self._heads: list[str] = []
        self.notes: list[str] = []

    def _mend(self, mend: Callable[[str], str]) -> None:
        self.head, self._rest = list(map(mend, self.head)), map(mend, self._rest)

    @property
    def line(self) -> int:
        return self._skipped + self._reader.line_num

    def refuse(self, message: str, line: int | None = None) -> Refusal:
        return Refusal(f"{self.name}: line {line or self.line or 1}: {message}")

    def splits(self) -> Iterator[tuple[int, str, list[str]]]:
        """Each line near the top, split at each separator that it has."""
        for number, line in enumerate(self.head):
            for separator in _SEPARATORS:
                # Spaces part the columns only where nothing else does.
                if separator in line and (separator != " " or not re.search("[;\t|]|,\\D", line)):
                    yield number, separator, _split(line, separator)

    def first_line(self) -> tuple[int, str] | None:
        filled = ((n, line.strip()) for n, line in enumerate(self.head, 1) if line.strip())
        return next(filled, None)

    def rows(self, layout: Layout) -> Iterable[list[str]]:
        """Raises csv.Error and ValueError, for which `explain` has the words."""
        self._skipped, self._heads = layout.skipped, [folded(cell) for cell in layout.heads]
        lines: Iterable[str] = chain(self.head[layout.skipped :], self._rest)
        if layout.separator == " ":
            lines = (line.strip() + "\n" for line in lines)
        self._reader = csv.reader(
            lines, delimiter=layout.separator, skipinitialspace=True, strict=True
        )
        rows: Iterable[list[str]] = self._reader
        if time := layout.time:
            unquoted_commas = layout.separator == "," and self.options.decimal is Decimal.comma
            if layout.separator == " " or unquoted_commas:
                rows = _with_whole_times(rows, layout, time.at)
            elif layout.separator == "," and time.at == len(layout.heads) - 1:
                rows = self._watching_for_commas(rows, time.at)
            rows = with_whole_stamps(rows, time, layout.heads, self.options.times, self.notes)
        return rows

    def _watching_for_commas(self, rows: Iterable[list[str]], at: int) -> Iterator[list[str]]:
        for cells in rows:
            if len(cells) > at + 1 and (cells[at] + cells[at + 1]).isdigit() and cells[at + 1]:
                self.notes.append(
                    f"On line {self.line}, the {quoted(cells[at + 1])} after the time was ignored."
                    " If it follows a decimal comma, add --decimal comma."
                )
                yield cells
                break
            yield cells
        yield from rows

    def below_units(self, layout: Layout) -> Layout:
        """The layout, less a row of units under the header."""
        if layout.time and layout.skipped < len(self.head):
            cells = _split(self.head[layout.skipped], layout.separator)
            unit = unit_in(cells[layout.time.at]) if layout.time.at < len(cells) else None
            if unit and not re.search("[0-9]", "".join(cells)):
                time = replace(layout.time, unit=unit)
                return replace(layout, skipped=layout.skipped + 1, time=time)
        return layout

    def stamps(self, layout: Layout, any_start: bool = False) -> Stamps:
        unit = layout.time.unit if layout.time else ""
        return Stamps(self, self.options, unit, layout.separator != ",", any_start)

    def is_filler(self, cells: list[str]) -> bool:
        """A blank row, a ruled line, or the header again."""
        if not any(cells):
            return True
        names = [folded(cell).strip('"') for cell in cells]
        return names == self._heads or bool(_RULED.fullmatch("".join(names)))

    def require(self, cells: list[str], width: int) -> None:
        if len(cells) < width:
            raise self.refuse(
                f"expected {width} columns, not {quoted(','.join(cells))}."
                " Add the missing column, or check the separator."
            )

    def refuse_surplus(self, cells: list[str]) -> None:
        """Where every column holds numbers, one too many would shift the rest unnoticed."""
        if "".join(cells[len(self._heads) :]).strip():
            raise self.refuse(
                f"expected {len(self._heads)} columns, not {quoted(','.join(cells))}."
                " If the time has a decimal comma, add --decimal comma."
            )

    def explain(self, error: csv.Error | ValueError) -> Refusal:
        if isinstance(error, csv.Error):
            return self.refuse(f"{error}. Check that each quote is closed.")
        return self.refuse(str(error))


Progress = Callable[[int], None]


def _unwrapped(line: str) -> str:
    is_quoted = line.startswith('"') and _ONE_CELL.fullmatch(line)
    return line.rstrip()[1:-1].replace('""', '"') + "\n" if is_quoted else line


def _split(line: str, separator: str) -> list[str]:
    text = line.strip() if separator == " " else line
    return next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])


def _with_whole_times(rows: Iterable[list[str]], layout: Layout, at: int) -> Iterator[list[str]]:
    """Joins up a time that has the separator in it."""
    rest_of_time = re.compile(r"[0-9]+" if layout.separator == "," else r"(?i).*[0-9].*|[a-z]{2,4}")
    for cells in rows:
        while len(cells) > len(layout.heads) and rest_of_time.fullmatch(cells[at + 1]):
            cells[at : at + 2] = [layout.separator.join(cells[at : at + 2])]
        yield cells
