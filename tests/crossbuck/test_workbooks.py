"""Recordings kept in .xlsx workbooks, and workbooks that are not what they seem."""

import io
import random
import re
import zipfile
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook

from crossbuck.errors import Refusal
from tests.crossbuck.reading import ROWS, reader

HEAD = ["Time", "Signal", "Value"]
SECONDS = [HEAD, *([ms / 1000, signal, value] for ms, signal, value in ROWS)]
SHEET = "xl/worksheets/sheet1.xml"
START = datetime(2026, 3, 4, 23, 59, 50)


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path / "r.xlsx")


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def changed(part, change):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(log=SECONDS))) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=4) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "cell",
    [
        lambda since: since.total_seconds(),
        lambda since: since,
        lambda since: START + since,
        lambda since: (START + since).time(),
        lambda since: f"{START + since:%d %b %Y %H:%M:%S.%f}",
    ],
)
def test_each_kind_of_cell_gives_the_same_rows(read, cell):
    rows = [[None, cell(timedelta(milliseconds=ms)), *rest, "a\nb"] for ms, *rest in ROWS]
    assert read(workbook(notes=[["See the log"]], log=[["May"], [], [None, *HEAD], *rows])) == ROWS


def test_the_date_may_have_its_own_column(read):
    moments = [START + timedelta(milliseconds=row[0]) for row in ROWS]
    rows = [[m.date(), m.time(), *row[1:]] for m, row in zip(moments, ROWS, strict=True)]
    assert read(workbook(log=[["Date", *HEAD], *rows])) == ROWS


def test_two_sheets_of_rows_need_a_choice(read):
    book = workbook(May=SECONDS[:2], June=SECONDS)
    with pytest.raises(Refusal, match="--sheet, with 'May' or 'June'"):
        read(book)
    with pytest.raises(Refusal, match="Did you mean June"):
        read(book, sheet="Jun")
    assert read(book, sheet="june") == ROWS


def test_a_mistake_names_its_sheet_and_row(read):
    with pytest.raises(Refusal, match=r"sheet 'log': line 6: '' is not a time"):
        read(workbook(notes=[], log=[*SECONDS, [], ["=A4+1", "1WT", "clear"]]))


def test_rows_past_the_size_that_a_sheet_states_are_read(read):
    assert read(changed(SHEET, lambda xml: xml.replace(b'ref="A1:C4"', b'ref="A1:C2"'))) == ROWS


def filler(size):
    return random.Random(1).randbytes(size // 40).hex().encode().replace(b"0", b"<c/>" * 80)


LAUGHS = b'<!DOCTYPE x [<!ENTITY e0 "ha">%s]>' % b"".join(
    b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(10)
)


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        (SHEET, lambda xml: xml + b" " * 9_000_000, "200 times its size"),
        (SHEET, lambda xml: xml.replace(b"</row>", filler(5 * 10**6) + b"</row>", 1), "a row of"),
        ("xl/styles.xml", lambda xml: xml + filler(11 * 10**6), "over 10 MB"),
        (SHEET, lambda xml: LAUGHS + xml.replace(b"<v>0</v>", b"<v>&e10;</v>"), "damaged"),
        (SHEET, lambda xml: xml[: xml.index(b'<row r="4"')], "damaged"),
        (SHEET, lambda xml: re.sub(rb'(r="[A-C]?)4"', rb'\g<1>2000000000"', xml), "1,048,576 rows"),
    ],
)
def test_a_workbook_that_would_fill_the_memory_or_is_cut_short_is_refused(
    read, part, change, message
):
    with pytest.raises(Refusal, match=message):
        read(changed(part, change))


def test_another_kind_of_zip_file_is_named(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(Refusal, match=r"no \.xlsx workbook"):
        read(file.getvalue())
