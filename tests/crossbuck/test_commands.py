"""The command line, as a user or a script sees it."""

import csv
import json
import os
import shutil
import sys
from contextlib import suppress

import pytest

from crossbuck.commands import display
from crossbuck.site.loader import load_site
from tests.conftest import ROOT, shipped
from tests.stories import MACY, TAMPA, rows_of

FORMAT_1 = ROOT / "tests" / "format-1"


@pytest.fixture
def write(tmp_path):
    def write(name, story):
        lines = [f"{ms / 1000},{signal},{value}\n" for ms, signal, value in rows_of(story)]
        (tmp_path / name).write_text("time,signal,value\n" + "".join(lines))

    write("train.csv", "10-50 1WT; 40-55 1XT; 45-80 1ET")
    write("fast.csv", "10-35 1WT; 25-40 1XT; 30-60 1ET")
    return write


def test_demo_runs_a_day_on_micropython_over_a_serial_port(crossbuck):
    printed = crossbuck("demo").stdout
    assert "on MicroPython 1." in printed
    assert "over serial port /dev/" in printed
    assert "PASS: 42 movements, no rule broken." in printed


def test_sites_lists_a_line_each_name_first(crossbuck):
    names = [line.split()[0] for line in crossbuck("sites").stdout.splitlines()]
    assert (len(names), names[1], names[12]) == (15, MACY, TAMPA)


@pytest.mark.parametrize("like", [(), ("--like", TAMPA), ("--like", MACY)])
def test_a_new_site_checks_simulates_and_replays(crossbuck, tmp_path, like):
    crossbuck("new", 'Mill "Lane" \\1', *like)
    (path,) = tmp_path.iterdir()
    assert load_site(path).plan.name == 'Mill "Lane" \\1'
    crossbuck("check", path.name)
    crossbuck("simulate", path.name, "--out", "trains.csv")
    assert (
        len(json.loads(crossbuck("replay", path.name, "trains.csv", "--json").stdout)["movements"])
        > 1
    )


def test_new_never_overwrites(crossbuck, tmp_path):
    (tmp_path / "mine.toml").write_text("mine")
    assert "exists" in crossbuck("new", "mine", status=2).stderr
    assert (tmp_path / "mine.toml").read_text() == "mine"


def test_a_trace_opens_with_every_signal_and_then_lists_changes(crossbuck, write, tmp_path):
    crossbuck("replay", TAMPA, "train.csv", "--trace", "trace.csv", "--until", 27)
    lines = (tmp_path / "trace.csv").read_text().splitlines()
    at_rest = [
        f"0.000,{name},{values[0]}" for name, values in shipped(TAMPA).signals.values.items()
    ]
    assert lines == [
        "time,signal,value",
        *at_rest,
        "10.000,1WT,occupied",
        "10.000,22nd.lights,on",
        "10.000,22nd.bell,on",
        "15.000,22nd.gate,down",
        "15.000,22nd.gate_position,moving",
        "27.000,22nd.gate_position,down",
    ]


def test_a_train_at_time_0_is_in_the_opening_rows(crossbuck, write, tmp_path):
    write("zero.csv", "0-20 3XT")
    crossbuck("replay", TAMPA, "zero.csv", "--trace", "trace.csv", "--until", 0)
    lines = (tmp_path / "trace.csv").read_text().splitlines()
    assert len(lines) == 1 + len(shipped(TAMPA).signals.values)
    assert "0.000,22nd.lights,on" in lines


def test_a_broken_rule_gives_status_1_and_the_trace_is_still_written(crossbuck, write, tmp_path):
    printed = " ".join(
        crossbuck("replay", TAMPA, "fast.csv", "--trace", "t.csv", status=1).stdout.split()
    )
    assert "activation failure: a train on track 1 had 15 s of warning, and is owed 25 s" in printed
    assert "FAIL: 1 movement, 2 broken rules, 1 alarm." in printed
    assert "25.000,22nd.alarm,on" in (tmp_path / "t.csv").read_text()


def test_json_gives_the_same_result(crossbuck, write):
    result = json.loads(crossbuck("replay", TAMPA, "fast.csv", "--json", status=1).stdout)
    assert (result["verdict"], result["end_s"]) == ("fail", 180)
    assert [fault["rule"] for fault in result["faults"]] == ["under_minimum", "gate_not_down"]
    assert result["movements"] == [
        {
            "time_s": 25,
            "crossing": "22nd",
            "track": "1",
            "towards": "east",
            "move": "through",
            "warning_s": 15,
            "required_s": 25,
            "gates_down_s": None,
            "closed_s": 42.02,
            "ok": False,
        }
    ]


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("15.000,22nd.gate,", "15.001,22nd.gate,", "expected  15.001,22nd.gate,down"),
        ("80.000,1ET,clear\n", "", "expected  no further row for 1ET"),
        (
            "80.000,1ET,clear\n",
            "80.000,1ET,clear\n900,22nd.bell,on\n",
            "this run  no further row for 22nd.bell",
        ),
    ],
)
def test_expect_shows_the_first_difference_to_the_end_of_both(
    crossbuck, write, tmp_path, old, new, shown
):
    crossbuck("replay", TAMPA, "train.csv", "--trace", "old.csv")
    assert (
        "matches old.csv" in crossbuck("replay", TAMPA, "train.csv", "--expect", "old.csv").stdout
    )
    text = (tmp_path / "old.csv").read_text()
    assert old in text
    (tmp_path / "old.csv").write_text(text.replace(old, new))
    assert shown in crossbuck("replay", TAMPA, "train.csv", "--expect", "old.csv", status=1).stdout


def test_a_recording_is_not_a_trace_to_expect(crossbuck, write):
    crossbuck("replay", TAMPA, "train.csv", "--expect", "train.csv", status=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none.csv"], "none.csv: cannot read the recording: no such file"),
        (["."], "is a directory"),
        (["train.csv", "--until", "nan"], "--until"),
        (["train.csv", "--until", "-1"], "--until"),
        (["train.csv", "--target", "sim", "--port", "x"], "Give one of them"),
        (["train.csv", "--trace", "no/t.csv"], "no/t.csv: cannot write"),
        (["train.csv", "--trace", "."], "cannot write"),
        (["train.csv", "--trace", "/dev/full"], "no space left"),
        (["train.csv", "--trace", "./train.csv"], "reads that file"),
        (["train.csv", "--trace", "fast.csv", "--expect", "fast.csv"], "reads that file"),
        (["train.csv", "--trace", "t.csv", "--expect", "none.csv"], "none.csv"),
    ],
)
def test_bad_input_gives_status_2_and_touches_no_file(
    crossbuck, write, tmp_path, arguments, message
):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = crossbuck("replay", TAMPA, *arguments, status=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_odd_names_stay_text_on_every_target(crossbuck, edited, tmp_path):
    name = 'Stra\xdfe "1", [red] {0} %s \\n'
    site = edited('"3XT"', json.dumps(name), "3XT =", json.dumps(name) + " =", "never =", "# ")
    crossbuck("simulate", site, "--track", 3, "--out", "r.csv")
    crossbuck("replay", site, "r.csv", "--target", "micropython", "--trace", "t.csv")
    crossbuck("check", site, "--equations", PYTHONIOENCODING="ascii")
    with (tmp_path / "t.csv").open(encoding="utf-8") as trace:
        assert ["10.000", name, "occupied"] in csv.reader(trace)


def test_a_long_result_is_cut_short_but_shows_its_failures(crossbuck, write):
    trains = [
        f"{t}-{t + 40} 1WT; {t + 30}-{t + 45} 1XT; {t + 35}-{t + 70} 1ET"
        for t in range(0, 60_000, 100)
    ]
    write("long.csv", ";".join(trains) + "; 70000-70010 1XT")
    printed = crossbuck("replay", TAMPA, "long.csv", status=1).stdout
    assert "and 580 more" in printed
    assert "unseen on approach" in printed
    assert (
        crossbuck("replay", TAMPA, "long.csv", "--all", status=1).stdout.count("eastbound") == 600
    )


def test_progress_is_a_line_now_and_then_on_standard_error(monkeypatch, capsys):
    times = iter([0, 1, 2, 3, 7.5])
    monkeypatch.setattr(display.time, "monotonic", lambda: next(times))
    with display.meter("Replaying") as meter:
        for share in (0.1, 0.2, 0.3, 0.75):
            meter.share(share)
    assert capsys.readouterr() == ("", "Replaying: 20%\nReplaying: 75%\n")


def test_progress_on_a_terminal_is_a_bar(monkeypatch):
    screen, terminal = os.openpty()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(display, "QUIET_S", 0)
    with open(terminal, "w", encoding="utf-8") as stderr:
        monkeypatch.setattr(sys, "stderr", stderr)
        with display.meter("Replaying") as meter:
            meter.share(0.5)
        monkeypatch.undo()
    shown = b""
    with open(screen, "rb", buffering=0) as file, suppress(OSError):
        while data := file.read(4096):
            shown += data
    assert "Replaying: 50%" in shown.decode()
    assert "\u2501" in shown.decode()


def test_files_of_format_1_still_open_and_give_the_same_trace(crossbuck, tmp_path):
    """These are users' stored files. Never regenerate them to make this pass."""
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    crossbuck("check", "site.toml")
    assert (
        crossbuck("simulate", "site.toml", "--plan", "plan.toml").stdout
        == (tmp_path / "recording.csv").read_text()
    )
    crossbuck("replay", "site.toml", "recording.csv", "--expect", "trace.csv")
    crossbuck("replay", "site.toml", "trace.csv", "--expect", "trace.csv")

    pins = json.loads(crossbuck("check", "box.toml", "--json").stdout)["pins"]
    assert [pins[name] for name in ("X", "a.alarm", "b.bell")] == ["!GP6", "X1.B7", "none"]
    assert crossbuck("log", "--from", "recorder").stdout == (tmp_path / "log.csv").read_text()
    crossbuck("replay", "box.toml", "log.csv", "--expect", "log.csv")


def test_files_of_format_1_with_signals_and_several_boxes_still_open(crossbuck, tmp_path):
    """These are users' stored files. Never regenerate them to make this pass."""
    shutil.copytree(FORMAT_1 / "signalling", tmp_path, dirs_exist_ok=True)
    simulated = crossbuck("simulate", "site.toml", "--plan", "plan.toml").stdout
    assert simulated == (tmp_path / "recording.csv").read_text()
    crossbuck("replay", "site.toml", "recording.csv", "--expect", "trace.csv")
