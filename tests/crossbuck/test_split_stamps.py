"""Stamps that lie over several columns, or that look like plain seconds."""

import pytest

from crossbuck.errors import Refusal
from tests.crossbuck.reading import HEAD, reader

DAY_MS = 86_400_000


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path / "day.csv")


def table(head, *stamps):
    rows = (f"{stamp},1WT,{('occupied', 'clear')[n % 2]}\n" for n, stamp in enumerate(stamps))
    return f"{head},signal,value\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("head", "first", "second", "given", "apart_ms"),
    [
        (
            "Event Date,Event Time",
            "2026-05-14,06:10:00",
            "2026-05-15,06:10:30",
            {},
            DAY_MS + 30_000,
        ),
        ("Datum,time", "14.05.2026,06:10:00", "15.05.2026,06:10:30", {}, DAY_MS + 30_000),
        ("day,time", "1,06:10:00", "2,06:10:30", {}, DAY_MS + 30_000),
        ("date,time", "46156,06:10:00", "46158,06:10:30", {}, 2 * DAY_MS + 30_000),
        ("day,time", "Mon,23:59:50", "Tue,00:00:20", {}, 30_000),
        ("date,time", "2026-05-14,06:10:00", ",06:10:30", {}, 30_000),
        ("date,time", "2026-05-14 06:10,06:10:00", "2026-05-14 06:10,06:10:30", {}, 30_000),
        ("date,time", "2026-05-14,0.75", "2026-05-15,0.25", {"times": "days"}, DAY_MS // 2),
        ("date,time", "20260514,061050", "20260514,061105", {}, 15_000),
        ("time", "20260514235950", "20260515000005", {}, 15_000),
        ("time", "95950", "100005.5", {"times": "hhmmss"}, 15_500),
        ("time", "1778803180", "1778803207.5", {"times": "unix"}, 27_500),
        ("time,ms", "06:10:00,900", "06:10:25,5", {}, 24_105),
        ("time,ms", "2026-05-14T06:10:00Z,900", "2026-05-14T06:10:25Z,100", {}, 24_200),
        ("date,time,AM/PM", "5/14/2026,12:59:40,PM", "5/14/2026,1:00:10,PM", {}, 30_000),
    ],
)
def test_every_part_of_a_stamp_counts(read, head, first, second, given, apart_ms):
    rows = read(table(head, first, second), **given)
    assert rows == [(0, "1WT", "occupied"), (apart_ms, "1WT", "clear")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("date,time", "14-May,06:10:00"), "line 2: .* has no year"),
        (table("day,time", "31,06:10:00", "1,06:10:00"), "line 3: the day of the month"),
        (table("made,seen,time", "2026-01-20,2026-05-14,06:10:00"), "several columns hold a date"),
        (table("time,ms", "06:10:00,5", "06:10:09,1500"), "line 3: '1500' is not the milli"),
        (table("time,half", "6:10:00,AM", "6:10:09,"), "line 3: .* neither AM nor PM"),
        (
            table("time", *(f"{day}.2569{n}4" for day in (46156, 46159) for n in range(4))),
            "day numbers",
        ),
    ],
)
def test_a_part_that_cannot_be_used_is_refused(read, text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "first_ms", "said"),
    [
        (table("time", "061050", "061105"), 61_050_000, "--times hhmmss"),
        (table("time", "1778803180", "1778803207"), 1_778_803_180_000, "--times unix"),
        (table("date,time", "2026-05-14,10", "2026-05-15,20"), 10_000, "dates was not used"),
        (table("time", '"990,5"', "1.017"), 1017, "--decimal comma"),
    ],
)
def test_seconds_that_may_be_something_else_stay_seconds_with_a_note(read, text, first_ms, said):
    notes = []
    assert read(text, notes)[0][0] == first_ms
    assert said in " ".join(notes)


def test_one_late_row_at_the_top_does_not_turn_the_others_round(read):
    rows = read(
        HEAD + "100,1WT,clear\n10,1XT,occupied\n20,1WT,clear\n20,1WT,occupied\n30,1XT,clear"
    )
    assert rows[1:3] == [(20_000, "1WT", "clear"), (20_000, "1WT", "occupied")]


def test_a_timed_cycle_is_not_run_from_1970(crossbuck, tmp_path):
    (tmp_path / "day.csv").write_text(HEAD + "1778803180,4AT,occupied\n")
    assert "--times unix" in crossbuck("replay", "richmond", "day.csv", status=2).stderr
    crossbuck("replay", "richmond", "day.csv", "--times", "unix")
