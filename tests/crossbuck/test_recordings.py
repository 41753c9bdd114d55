"""Reading recordings as people have them, and refusing the rest."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.errors import Refusal
from crossbuck.recording import read_recording
from crossbuck.site.loader import load_site
from tests.conftest import shipped
from tests.crossbuck.reading import CLEAN, HEAD, ROWS, dated, reader
from tests.stories import TAMPA


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("recordings") / "r.csv")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32-le"),
        ("\u8e0f\u5207\u4e00\u89a7" * 20 + "\n" + CLEAN).encode("utf-16-le"),
        CLEAN.replace("27.27", "\ufeff" + HEAD + "27.27") + "\x1a",
        CLEAN.replace("1XT", "1XT\0\0"),
        CLEAN.replace(",", "   "),
        CLEAN.replace("1XT", ' "1XT" '),
        "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "```csv\n" + CLEAN + "```\n",
        "| time | signal | value |\n|---|---|---|\n| 0 | 1WT | occupied |\n"
        "| 27.27 | 1XT | occupied |\n| 1029.3 | 1WT | clear |\n",
        CLEAN.replace(HEAD, "Timestamp,Track circuit,State\n"),
        CLEAN.replace(HEAD, "time,signal,value,Signal #,state\n"),
        CLEAN.replace(HEAD, "").lower().replace("1029.3", HEAD + "1029.3"),
        CLEAN.replace("1029.3", '"1,029.3"'),
        CLEAN.replace("1029.3", "17 min 9.3 s"),
        CLEAN.replace("27.27,1XT,occupied", "\uff127.27,\uff11XT,Occupied."),
        "time;signal;value\n0;1WT;occupied\n27,27;1XT;occupied\n1\xa0029,3;1WT;clear\n",
        "time_ms,signal,value\n0,1WT,occupied\n27270,1XT,occupied\n1029300,1WT,clear\n",
        HEAD + "[ms],,\n0,1WT,occupied\n27270,1XT,occupied\n1029300,1WT,clear\n",
        "date time signal value\n4/17/23 9:00:00 1WT occupied\n"
        "4/17/23 9:00:27.27 1XT occupied\n4/17/23 9:17:09.3 1WT clear\n",
        "time signal value\n4/17/23 9:00:00 AM 1WT occupied\n"
        "4/17/23 9:00:27.27 AM 1XT occupied\n4/17/23 9:17:09.3 AM 1WT clear\n",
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
        (CLEAN + "2000,1WT,0\n", 5, "--one-means occupied or --one-means clear"),
        (CLEAN + "1700000000000,1WT,clear\n", 5, "--times ms"),
        (CLEAN.replace("time", "time (ticks)"), 2, "headed 'ticks'"),
        ("0,1WTT,occupied\n" + CLEAN.removeprefix(HEAD) + HEAD, 1, "expected the header"),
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


@pytest.mark.parametrize(
    ("start", "message"),
    [(b"PK\x03\x04", "workbook"), (b"\xd0\xcf\x11\xe0", "old or locked"), (b"\x1f\x8b", "gzip")],
)
def test_a_file_that_is_not_text_is_named_for_what_it_is(read, start, message):
    with pytest.raises(Refusal, match=message):
        read(start + bytes(50))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2_000_000_001)  # sparse: it takes no room
    with pytest.raises(Refusal, match="2,000 MB at most"):
        read_recording(tmp_path / "huge.csv", shipped(TAMPA).signals)


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("\u041f\u0443\u0442\u044c", "cp1251"),
        ("\u8868\u793a", "cp932"),
        ("\u0141\xf3d\u017a", "cp1250"),
    ],
)
def test_the_sites_own_names_show_the_code_page(tmp_path, edited, name, code_page):
    path = edited('"1KEY"', '"KEY"')
    path.write_text(path.read_text().replace('"KEY"', f'"{name}"'), "utf-8")
    read = reader(tmp_path / "r.csv", load_site(path).signals)
    assert read(f"{HEAD}5,{name},on\n".encode(code_page)) == [(5000, name, "on")]


@pytest.mark.parametrize(
    ("one_means", "values"),
    [
        (["occupied", "reverse"], ["occupied", "clear", "on", "normal"]),
        (["clear,off,normal"], ["clear", "occupied", "off", "reverse"]),
    ],
)
def test_bare_levels_mean_what_the_user_says(read, one_means, values):
    rows = read(HEAD + "1,1WT,1\n2,1WT,low\n3,test,TRUE\n4,1SW,0\n", one_means=one_means)
    assert [row[2] for row in rows] == values


def test_relay_levels_do_not_settle_a_test_handle(read):
    with pytest.raises(Refusal, match="--one-means on or --one-means off"):
        read(HEAD + "1,1WT,1\n3,test,1\n", one_means=["clear"])


@pytest.mark.parametrize(
    ("stamps", "given", "times_ms"),
    [
        (("2,000",), {"decimal": "point"}, [2_000_000]),
        (("2,000",), {"decimal": "comma"}, [2000]),
        (("2,000", "37,27"), {}, [2000, 37_270]),
        (("2,000", "2,037.27"), {}, [2_000_000, 2_037_270]),
        (("990", "2.000", "2.037,27"), {}, [990_000, 2_000_000, 2_037_270]),
        (("1700000000000", "1700000000250"), {"times": "ms"}, [0, 250]),
        (("46146.75", "46147.25"), {"times": "days"}, [0, 43_200_000]),
    ],
)
def test_a_number_is_settled_by_the_rest_of_the_file_or_by_an_option(read, stamps, given, times_ms):
    assert [row[0] for row in read(dated(*stamps), **given)] == times_ms


def test_a_decimal_comma_without_quotes_is_not_dropped_in_silence(read):
    text, notes = "signal,value,time\n1WT,occupied,27,27\n1WT,clear,30\n", []
    assert len(read(text, notes)) == 2
    assert "--decimal comma" in notes[0]
    assert read(text, decimal="comma") == [(27_270, "1WT", "occupied"), (30_000, "1WT", "clear")]


def test_a_file_as_people_have_it_gives_the_clean_files_trace(crossbuck, tmp_path):
    (tmp_path / "clean.csv").write_text(CLEAN + "1040,1XT,clear\n")
    (tmp_path / "saved.csv").write_text(
        "Mill Lane\nState;Time;Date;Signal\n"
        "1;00:17:10;04/04/2026;1xt\n1;00:16:59,3;04/04/2026;1wt\n"
        "0;00:00:17,27;04/04/2026;1xt\n0;00:00:17,27;04/04/2026;1xt\n0;23:59:50;03/04/2026;1wt\n",
        "utf-16",
    )
    crossbuck("replay", TAMPA, "clean.csv", "--trace", "trace.csv")
    settled = ("--times", "day-first", "--one-means", "clear", "--decimal", "comma")
    result = crossbuck("replay", TAMPA, "saved.csv", *settled, "--expect", "trace.csv", "--json")
    assert json.loads(result.stdout)["difference"] is None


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
