"""Reading recordings as people have them, and refusing the rest."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.errors import Refusal
from crossbuck.recording import read_recording
from tests.conftest import shipped
from tests.stories import TAMPA

HEAD = "time,signal,value\n"
CLEAN = HEAD + "0,1WT,occupied\n27.27,1XT,occupied\n1029.3,1WT,clear\n"
ROWS = [(0, "1WT", "occupied"), (27_270, "1XT", "occupied"), (1_029_300, "1WT", "clear")]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path, signals = tmp_path_factory.mktemp("recordings") / "r.csv", shipped(TAMPA).signals

    def read(content, notes=None):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        recording = read_recording(path, signals)
        if notes is not None:
            notes += recording.notes
        rows = (signals.rows[code] for code in recording.codes)
        return [(ms, r.signal, r.value) for ms, r in zip(recording.times_ms, rows, strict=True)]

    return read


def dated(*stamps):
    return HEAD + "".join(f"{s},{row[1]},{row[2]}\n" for s, row in zip(stamps, ROWS, strict=False))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " , ").upper(),
        CLEAN.lower().rstrip(),
        CLEAN.removeprefix(HEAD),
        CLEAN.replace("\n", '\n\n,,\n# a comment, with a " in it\n'),
        CLEAN.replace("27.27", HEAD + '"27,27"'),
        ("Stra\xdfe 22, May\n\n" + CLEAN).encode("cp1252"),
        "Value,note,Time (s),Signal\noccupied,,0,1WT\n"
        'occupied,"a,\nb",27.27,1XT\nclear,,1029.3,1WT\n',
        dated("2026-05-04 23:59:50", "2026-05-05T00:00:17.27", "2026-05-05 00:16:59.300"),
        dated(
            "2026-11-01T01:59:50-04:00", "2026-11-01T01:00:17.27-05:00", "2026-11-01T06:16:59.3Z"
        ),
    ],
)
def test_each_form_gives_the_same_rows(read, content):
    assert read(content) == ROWS


@pytest.mark.parametrize("order", [(3, 2, 1), (1, 3, 2)])
def test_rows_out_of_order_are_sorted_and_the_user_is_told(read, order):
    lines, notes = CLEAN.splitlines(keepends=True), []
    assert read(HEAD + "".join(lines[number] for number in order), notes) == ROWS
    assert "were sorted" in notes[0]


def test_two_values_at_one_time_are_pointed_out(read):
    notes = []
    read(HEAD + "5,1WT,occupied\n5,1XT,occupied\n5,1WT,clear\n", notes)
    assert "1WT two values at 5.000 s" in notes[0]


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        ("", 1, "the file is empty"),
        ("\nwhen,what,how\n1,1WT,clear\n", 2, "expected the header time,signal,value"),
        (CLEAN + "2000,1WTT,clear\n", 5, "Did you mean 1WT?"),
        ("title\n" + CLEAN + "\n2000,1WT,1\n", 7, "Use clear or occupied"),
        (CLEAN + "2000,1SW,on\n", 5, "Use normal, reverse or moving"),
        (CLEAN + "2000,1WT\n", 5, "missing column"),
        (CLEAN + "2000,5,1WT,clear\n", 5, "no signal '5'"),
        (CLEAN + ",1WT,clear\n", 5, "is not a time"),
        (CLEAN + "#VALUE!,1WT,clear\n", 5, "is not a time"),
        (dated("46146.999884", "46147.000231", "46147.000289"), 2, "day numbers"),
        (CLEAN + "nan,1WT,clear\n", 5, "is not a time"),
        (CLEAN + "1_0,1WT,clear\n", 5, "is not a time"),
        (CLEAN + "-1,1WT,clear\n", 5, "out of range"),
        (CLEAN + "1e999,1WT,clear\n", 5, "out of range"),
        (CLEAN + '"2,000",1WT,clear\n', 5, "thousands or decimals"),
        (CLEAN + '2000,"1WT,clear\n', 5, "each quote is closed"),
        (CLEAN + "2026-05-04 10:00,1WT,clear\n", 5, "Use one kind"),
        (dated("2026-05-04 10:00", "7"), 3, "Use one kind"),
        (dated("03/04/2026 10:00", "04/04/2026 10:00"), 2, "--times day-first"),
        (dated("2026-13-04 10:00"), 2, "not a date and time"),
        (dated("2026-05-04 10:00", "2026-05-04 10:01Z"), 3, "offset from UTC"),
        pytest.param(CLEAN + "x" * 20_000, 5, "10,000 characters", id="long line"),
    ],
)
def test_a_mistake_is_refused_with_its_line_and_a_fix(read, content, line, message):
    with pytest.raises(Refusal) as caught:
        read(content)
    assert f"r.csv: line {line}: " in str(caught.value)
    assert message in str(caught.value)


def test_a_workbook_is_named_for_what_it_is(read):
    with pytest.raises(Refusal, match="workbook"):
        read(b"PK\x03\x04" + bytes(50))


@given(
    st.integers(0, len(CLEAN)), st.binary(max_size=12) | st.text('",;\n\r0-.e:\0').map(str.encode)
)
def test_any_damage_is_read_or_refused_and_never_crashes(read, place, damage):
    try:
        rows = read(CLEAN.encode()[:place] + damage + CLEAN.encode()[place:])
    except Refusal as error:
        assert "r.csv: " in str(error)  # noqa: PT017
    else:
        assert rows == sorted(rows, key=lambda row: row[0])
