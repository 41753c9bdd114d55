"""Dates and times in every form, across midnight and clock changes, and in any order."""

import random
from array import array
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crossbuck.errors import Refusal
from crossbuck.times import order
from tests.crossbuck.reading import ROWS, dated, reader

HOUR_S = 3600


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("stamps") / "r.csv")


@pytest.fixture(scope="module")
def seconds(read):
    return lambda *stamps, **given: [row[0] / 1000 for row in read(dated(*stamps), **given)]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "form",
    [
        "%m/%d/%Y %H:%M:%S.%f",
        "%m/%d/%y %I:%M:%S.%f %p",
        "%d/%m/%Y, %H:%M:%S,%f",
        "%d/%m/%y %H:%M:%S.%f",
        "%d.%m.%Y %H.%M.%S,%f",
        "%d-%b-%y %H:%M:%S.%f",
        "%A, %B %d, %Y at %I:%M:%S.%f %p",
        "%a %b %d %H:%M:%S.%f CEST %Y",
        "%Y/%m/%d %H:%M:%S.%f +0200",
        "%Y-%m-%d  %I:%M:%S.%f %p",
        "%Y%m%dT%H%M%S.%fZ",
        "%Y\u5e74%m\u6708%d\u65e5 %H:%M:%S.%f",
        "%H:%M:%S.%f %d %B %Y",
        "%H:%M:%S.%f",
        "%I:%M:%S.%f %p",
    ],
)
def test_each_form_gives_the_same_rows_across_midnight(read, form, newest_first):
    start = datetime(2026, 5, 12, 23, 59, 50)
    head, *lines = dated(
        *(f"{start + timedelta(milliseconds=row[0]):{form}}" for row in ROWS)
    ).splitlines(keepends=True)
    assert read(head + "".join(lines[:: -1 if newest_first else 1])) == ROWS


@pytest.mark.parametrize(
    ("stamps", "given", "expected_s"),
    [
        (("4/17/2023 12:02:14.50", "4/17/2023 12:03:1.30"), {}, [0, 46.8]),
        (("03/04/2026 10:00", "03/04/2026 10:01"), {}, [0, 60]),
        (("03/04/2026 10:00", "04/04/2026 10:00"), {"times": "day-first"}, [0, 24 * HOUR_S]),
        (("03/04/2026 10:00", "04/04/2026 10:00"), {"times": "month-first"}, [0, 744 * HOUR_S]),
        (("11/04/2026", "12/04/2026", "13/04/2026"), {}, [0, 24 * HOUR_S, 48 * HOUR_S]),
        (("26-05-04 23:59", "26-05-05 00:00"), {"times": "year-first"}, [0, 60]),
        (("2026-04-12 23:59", "13/04/2026 00:00"), {}, [0, 60]),
        (("1/13/2026 11:59 AM", "1/13/2026 12:00 PM", "1/14/2026 12:00 AM"), {}, [0, 60, 43_260]),
        (("2026-11-01 01:59:50 EDT", "2026-11-01 01:00:17 EST"), {}, [0, 27]),
        (("10:30", "10:31"), {"times": "hh:mm"}, [0, 60]),
        (("10:30", "10:31.5"), {"times": "mm:ss"}, [0, 1.5]),
        (("10:00:00:250", "10:00:01:000"), {}, [0, 0.75]),
        (("6:00:00", "20:00:00"), {}, [0, 14 * HOUR_S]),
        (("0 days 01:00:00", "2 days, 2:00:00"), {}, [0, 49 * HOUR_S]),
        (("1:00:00", "50:00:00"), {}, [0, 49 * HOUR_S]),
        (("23:59:58", "00:00:01", "23:59:59", "00:00:03", "00:00:04"), {}, [0, 1, 3, 5, 6]),
        (("2026-05-04 10:00", "2026-05-04 10:40", "2026-05-04 10:01"), {}, [0, 60, 2400]),
    ],
)
def test_stamps_give_their_seconds(seconds, stamps, given, expected_s):
    assert seconds(*stamps, **given) == expected_s


@pytest.mark.parametrize(
    ("stamps", "expected_s", "note"),
    [
        (("16:59:00", "17:00:00", "10:00:00"), [0, 60, 61_260], "into the next day"),
        (("01:59:40", "01:59:50", "01:00:17"), [0, 10, 37], "clocks going back"),
        (("2026-11-01 01:50", "2026-11-01 01:59", "2026-11-01 01:01"), [0, 540, 660], "going back"),
        (("25.10.2026 02:58", "25.10.2026 02:59", "25.10.2026 02:01"), [0, 60, 180], "going back"),
        (("2026-03-08 01:59", "2026-03-08 03:00"), [0, 3660], "--time-zone"),
        (("08/03/2026 01:59", "08/03/2026 03:00"), [0, 3660], "--time-zone"),
        (("4/17/2026 9:00", "4/17/2026 9:00", "4/17/2026 9:01"), [0, 0, 60], "dropped the seconds"),
        (("1/11/2026 1:58", "1/11/2026 1:59", "1/11/2026 1:01"), [0, 60, 180], "going back"),
        (("0.25", "0.2503125"), [0.25, 0.25], "--times days"),
        (("2026-05-04 10.30",), [0], "with colons"),
        (("03.04.2026 23:59", "04.04.2026 00:00"), [0, 60], "day first"),
    ],
)
def test_what_was_taken_for_granted_is_said(seconds, stamps, expected_s, note):
    notes = []
    assert seconds(*stamps, notes=notes) == expected_s
    assert any(note in each for each in notes)


def test_an_ordinary_night_gets_no_note(seconds):
    notes = []
    seconds("2026-05-03 01:59", "2026-05-03 03:00", notes=notes)
    seconds("2026-03-08 01:59", "2026-03-08 02:30", "2026-03-08 03:00", notes=notes)
    assert not notes


SET_BACK = [f"2026-05-04 14:{minute}" for minute in (50, 51, 52, 53, 10, 11, 12, 13)]


@pytest.mark.parametrize(
    ("stamps", "given", "line", "message"),
    [
        (("03/04/2026 23:59", "04/04/2026 00:00"), {}, 2, "4 March 2026 or 3 April 2026"),
        (("2026-04-03 10:00", "03/04/2026 10:01"), {}, 3, "--times day-first"),
        (("08/03/2026 01:59", "08/03/2026 03:00"), {"zone": "Denver"}, 2, "--times day-first"),
        (("26-05-04 23:59", "26-05-05 00:00"), {}, 2, "--times year-first"),
        (("13/04/2026 10:00", "04/14/2026 10:00"), {}, 3, "on line 2 is day-first"),
        (("13/04/2026 10:00",), {"times": "month-first"}, 2, "--times is month-first"),
        (("30/02/2026 10:00",), {}, 2, "not a date"),
        (("4/17/2026 13:00 PM",), {}, 2, "not a date"),
        (("4/17/2026 10:00 XYZ",), {}, 2, "not a date"),
        (("4/17/1900 10:00", "4/17/2026 10:00"), {}, 3, "100 years"),
        (("02:14.5",), {}, 2, "--times hh:mm or --times mm:ss"),
        (("59:10", "59:50", "00:17"), {"times": "mm:ss"}, 4, "hours are missing"),
        (("10:00:00", "14:00:00", "10:01:00"), {}, 4, "the next day, or a row out of order"),
        (("4/17/2026 10:00:00", "10:00:05"), {}, 3, "Use one kind"),
        (("2026-03-08 01:59", "2026-03-08 02:30"), {"zone": "Denver"}, 3, "clocks skipped"),
        (("2026-11-02 01:58", "2026-11-02 01:59", "2026-11-02 01:01"), {}, 4, "--time-zone"),
        (SET_BACK, {}, 6, "--time-zone"),
    ],
)
def test_a_doubt_is_refused_with_what_settles_it(seconds, stamps, given, line, message):
    with pytest.raises(Refusal, match=rf"r\.csv: line {line}: .*{message}"):
        seconds(*stamps, **given)


def test_utc_means_that_rows_only_need_sorting(seconds):
    assert seconds(*SET_BACK, zone="utc") == [0, 60, 120, 180, 2400, 2460, 2520, 2580]


def test_exports_that_overlap_are_not_a_clock_change(seconds):
    stamps = [f"2026-11-01 01:{minute}" for minute in (10, 30, 50)]
    assert seconds(*stamps, *stamps) == [0, 0, 1200, 1200, 2400, 2400]


def test_an_unknown_zone_gets_a_suggestion(seconds):
    with pytest.raises(Refusal, match="Did you mean Europe/London"):
        seconds("0", zone="Europe/Londn")


@settings(max_examples=60)
@given(
    st.sampled_from(
        [
            ("America/Denver", datetime(2026, 3, 8, 9)),
            ("America/Denver", datetime(2026, 11, 1, 8)),
            ("Europe/London", datetime(2026, 10, 25, 1)),
            ("Europe/Helsinki", datetime(2026, 3, 29, 1)),
            ("Australia/Lord_Howe", datetime(2026, 4, 4, 15)),
        ]
    ),
    st.integers(0, 2 * HOUR_S),
    st.lists(st.integers(1, 280), min_size=3, max_size=60),
    st.booleans(),
)
def test_a_zone_gives_the_true_times_across_its_changes(seconds, change, lead_s, gaps_s, newest):
    zone, utc = change
    true_s = [0, *accumulate(gaps_s)]
    lead_s %= true_s[-1] + 600
    moments = (utc.replace(tzinfo=UTC) + timedelta(seconds=s - lead_s) for s in true_s)
    stamps = [f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M:%S}" for moment in moments]
    assert seconds(*stamps[:: -1 if newest else 1], zone=zone) == true_s


@pytest.mark.parametrize("reach", [2, 1000])
def test_sorting_in_blocks_keeps_rows_with_one_time_in_order(monkeypatch, reach):
    monkeypatch.setattr(order, "_BLOCK", 16)
    chance = random.Random(1)
    times = [-1, *(n // 3 + chance.randrange(reach) for n in range(200))]
    times_ms, codes = array("q", times), array("I", range(len(times)))
    assert order.put_in_order(times_ms, codes)
    assert list(zip(times_ms, codes, strict=True)) == sorted((t, n) for n, t in enumerate(times))
