"""`crossbuck log`: what a box did in the field replays on the bench."""

import csv
import json
import random

import pytest

from crossbox.recorder import records
from crossbuck.log.source import Box
from crossbuck.recording import read_recording
from crossbuck.site.loader import load_site
from tests.conftest import shipped
from tests.mock_box import MockBox
from tests.stories import TAMPA, play, rows_of

TRAIN = "10-50 1WT; 40-55 1XT; 45-80 1ET"
NOON_MS = 1_800_014_400_000  # 2027-01-15 12:00:00 UTC


def live(box, story, chance=None):
    """Gives the box a story's inputs, with the gate's contacts, as they would come in the field."""
    started = box.now
    for time_ms, signal, value in play(box.site, rows_of(story)):
        if time_ms and not box.site.signals.row(signal, value).is_output:
            box.run(started + time_ms - box.now)
            other = box.site.signals.values[signal]
            for _ in range(chance.randrange(3) if chance and len(other) == 2 else 0):  # it bounces
                box.set(signal, value)
                box.set(signal, other[1 - other.index(value)])
            box.set(signal, value)
    box.run(20_000)


@pytest.fixture
def box():
    box = MockBox(shipped(TAMPA))
    box.run(10_000)
    box.ask("hello")
    return box


@pytest.fixture
def download(crossbuck, tmp_path):
    """Gives the log's rows, once a replay of it has matched it."""

    def run(box, *options, status=0, site=TAMPA):
        folder = box.store.save_to(tmp_path / f"recorder{len(list(tmp_path.iterdir()))}")
        run.said = crossbuck("log", "--from", folder, "--out", "log.csv", *options).stderr
        result = crossbuck(
            "replay", site, "log.csv", "--expect", "log.csv", "--json", status=status
        )
        run.result = json.loads(result.stdout)
        assert run.result["difference"] is None
        with (tmp_path / "log.csv").open() as file:
            return list(csv.DictReader(file))

    return run


def notes(rows):
    return " | ".join(row["note"] for row in rows if row["note"])


def test_trains_cut_outs_and_bouncing_contacts_replay_the_same(box, download):
    live(box, TRAIN, random.Random(1))
    live(box, "10-100 2WT; 20-23 2KEY on; 50-60 test on", random.Random(2))
    rows = download(box)
    assert [row["value"] for row in rows if row["signal"] == "22nd.cut_out"] == ["off", "on", "off"]
    assert download.result["movements"][0]["warning_s"] == pytest.approx(30, abs=0.01)
    assert notes(rows) == f"site digest {box.site.digest} | boot after power-on"
    assert {row["recorded_utc"] for row in rows} == {""}


def test_expect_sees_logic_that_did_not_do_the_same(box, download, crossbuck, edited):
    live(box, TRAIN)
    download(box)
    slower = edited('pre_warning = "5 s"', 'pre_warning = "6 s"')
    result = crossbuck("replay", slower, "log.csv", "--expect", "log.csv", "--json", status=1)
    assert json.loads(result.stdout)["difference"]["signal"] == "22nd.gate"
    assert "from a box with another site" in result.stdout


def test_a_train_that_is_there_when_the_box_boots_is_not_timed(box, download):
    box.store.files.clear()
    box = MockBox(box.site, box.store)
    for _ in range(2):
        box.contacts[1] = 0  # 1XT
        box.power_on()
        box.run(3000)
        box.set("1XT", "clear")
        box.run(12_000)
    download(box)
    assert [m["move"] for m in download.result["movements"]] == ["found_at_boot"] * 2


def test_a_log_whose_heads_were_tidied_is_still_a_log(box, download, tmp_path):
    download(box)
    path = tmp_path / "log.csv"
    path.write_text(path.read_text().replace("recorded_utc", "Recorded UTC"))
    assert read_recording(path, box.site.signals).digest == box.site.digest


def test_a_log_taken_during_a_train_ends_there(box, download):
    box.set("1WT", "occupied")
    box.run(4990)
    box.ask(f"clock {NOON_MS}")
    box.station.recorder.save(everything=True)
    download(box)
    assert download.result["end_s"] == pytest.approx(15.99 + 0.5)


def test_wall_time_reaches_back_to_the_boot_and_measures_an_outage(box, download):
    box.ask(f"clock {NOON_MS}")
    box.run(2000)
    box.power_on("the watchdog")
    box.run(5000)
    box.ask("hello")
    box.ask(f"clock {NOON_MS + 9000}")
    box.run(2000)
    box.power_on()
    box.run(5000)
    power = [row for row in download(box) if row["signal"] == "box.power" and row["note"]]
    boots = [(r["time"], r["recorded_utc"], r["note"]) for r in power if "boot" in r["note"]]
    assert boots == [
        ("1.000", "2027-01-15 11:59:50.000", "boot after power-on"),
        ("15.000", "2027-01-15 12:00:04.000", "boot after the watchdog"),
        ("21.001", "", "boot after power-on; how long it was off is not known"),
    ]


def test_last_starts_at_rest_and_an_old_alarm_is_no_difference(box, download):
    live(box, "10-20 1XT")
    live(box, TRAIN)
    live(box, "10-11 22nd.reset on; 20-30 3XT")
    rows = download(box, "--last", "2 min")
    assert [row["value"] for row in rows if row["signal"] == "22nd.alarm"] == ["on", "off"]
    assert [movement["track"] for movement in download.result["movements"]] == ["1", "3"]


def test_a_ring_that_has_wrapped_in_the_middle_of_a_train_still_replays(box, download, tmp_path):
    box.set("2WT", "occupied")
    while len(box.store.sectors()) < 2:
        for value in ("on", "off"):
            box.set("1KEY", value)
            box.run(1100)
    box.set("2WT", "clear")
    box.run(20_000)
    live(box, TRAIN)
    box.set("22nd.reset", "on")
    box.run(2000)
    del box.store.files[records.sector_name(1)]
    download(box)
    assert "starts in the middle of a train" in download.said
    assert ",2WT,occupied" in (tmp_path / "log.csv").read_text()
    assert len(download.result["movements"]) == 1


def test_events_of_an_earlier_site_are_kept(box, download, edited):
    live(box, TRAIN)
    path = edited('"60 s"', '"70 s"')
    box = MockBox(load_site(path), box.store)
    box.run(5000)
    download(box, site=path)
    assert download.result["movements"] == []
    assert "--earlier 1" in download.said
    download(box, "--earlier", "1")
    assert len(download.result["movements"]) == 1


def test_the_link_gives_the_same_bytes_and_sets_the_clock(box, monkeypatch):
    live(box, TRAIN)
    monkeypatch.setattr("crossbuck.log.source.time.sleep", lambda s: box.run(round(s * 1000)))
    source = Box(box)
    assert source.numbers == [1]
    assert source.read("00000001.log").ljust(4096, b"\xff") == box.store.sectors()[0]
    assert source.read("00000002.log") is None
    assert box.station.recorder.ring.state.epoch_ms > 0


def test_a_recorder_that_cannot_be_read_is_refused_with_the_cause(box, crossbuck, tmp_path):
    folder = box.store.save_to(tmp_path / "recorder")

    def refusal(*options):
        return crossbuck("log", "--from", folder, "--out", "log.csv", *options, status=2).stderr

    assert "goes back to 0 at most" in refusal("--earlier", "1")
    assert "--last" in refusal("--last", "soon")
    overwrite = ("log", "--from", folder, "--out", folder / "00000001.log")
    assert "a file of the recorder" in crossbuck(*overwrite, status=2).stderr
    next(folder.glob("*.json")).write_text("{")
    assert "names the signals" in refusal()
    later = records.batch(records.encode(0, records.STATE, "2 whatever comes next"))
    (folder / "00000001.log").write_bytes(later)
    assert "format 2. Upgrade" in refusal()
    (folder / "00000001.log").write_bytes(b"rubbish")
    assert "no events to read" in refusal()
    assert not (tmp_path / "log.csv").exists()


@pytest.mark.parametrize(
    ("name", "train", "crossing"),
    [
        ("alameda-macy-street", "10-12 EA; 11-13 EB; 28-35 EXT", "macy"),
        ("st-louis-bevo", "10-50 A; 40-55 XT", "second"),
    ],
)
def test_a_box_with_outputs_that_are_lit_at_rest_gives_a_log_that_starts_late(
    download, name, train, crossing
):
    box = MockBox(shipped(name))
    box.run(400_000)
    live(box, train)
    rows = download(box, "--last", "100 s", site=name)
    assert "boot" not in notes(rows)
    assert [movement["crossing"] for movement in download.result["movements"]] == [crossing]
