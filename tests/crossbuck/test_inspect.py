"""`crossbuck inspect`: its questions, and its record."""

import json
import os
import re
import select
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest

from crossbuck.errors import Refusal
from crossbuck.inspection import forms
from crossbuck.inspection.inspection import Inspection
from crossbuck.inspection.record import read_record
from crossbuck.inspection.trials import Period
from crossbuck.targets.micropython import unix_box
from tests.conftest import ROOT, shipped
from tests.stories import TAMPA
from tests.test_docs import blocks

INSPECT = [sys.executable, "-m", "crossbuck", "inspect", TAMPA]
SAMPLE = ROOT / "tests" / "format-1" / "test-record.json"


def planned():
    return Inspection(shipped(TAMPA), Period.yearly, on_port=False, real_time=False)


def by_id(record):
    return {check.id: check for check in record.checks}


def test_with_no_terminal_only_the_benchs_checks_are_made(tmp_path):
    result = subprocess.run(
        [*INSPECT, "--target", "micropython"],
        cwd=tmp_path,
        preexec_fn=lambda: os.close(0),
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr
    stored, text = sorted(tmp_path.iterdir())
    record = read_record(stored)
    assert stored.name == f"{TAMPA}-{record.date[:10]}-yearly.json"
    assert abs(datetime.fromisoformat(record.date) - datetime.now().astimezone()).seconds < 600
    assert text.read_text() == result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 100
    assert "No field equipment was tested" in result.stdout.splitlines()[1]
    assert "No field equipment was tested" in json.loads(stored.read_text())["scope"]
    assert (record.verdict, record.finished) == ("incomplete", True)
    made = {(check.result, check.by) for check in record.checks}
    assert made == {("pass", "simulator"), ("not checked", None)}
    for name in ("22nd.lamps", "22nd.flash_rate", "box.battery", "box.firmware", "box.clock"):
        assert by_id(record)[name].result == "not checked"


def test_a_bench_box_and_every_answer_make_a_pass_and_a_wrong_box_no_record(crossbuck, tmp_path):
    monthly = ("inspect", TAMPA, "--period", "monthly")
    blank = crossbuck(*monthly, "--questions").stdout
    (tmp_path / "answers.toml").write_text(blank.replace('= ""', '= "pass"'))
    with unix_box(shipped(TAMPA)) as box:
        refused = crossbuck("inspect", "garden-railway", "--port", box.device, status=2)
        assert "holds site" in refused.stderr
        assert [path.name for path in tmp_path.iterdir()] == ["answers.toml"]
        result = crossbuck(*monthly, "--port", box.device, "--answers", "answers.toml", "--json")
    record = json.loads(result.stdout)
    assert (record["verdict"], record["tested_on"]) == ("pass", "bench box")
    assert {check["period"] for check in record["checks"]} == {"monthly"}
    assert {check["by"] for check in record["checks"]} == {"maintainer", "bench box"}


def test_the_manuals_answers_give_the_manuals_record(crossbuck, tmp_path):
    (tmp_path / "answers.toml").write_text(blocks("docs/inspect.md", "toml")[0])
    command, *shown = blocks("docs/inspect.md", "console")[0].splitlines()
    printed = crossbuck(*shlex.split(command)[2:], status=1).stdout
    assert set(shown) - {"..."} <= set(printed.splitlines())


@contextmanager
def at_a_terminal(folder, *arguments):
    ours, its = os.openpty()
    command = [*INSPECT, "--period", "monthly", *map(str, arguments)]
    process = subprocess.Popen(command, cwd=folder, stdin=its, stderr=its, stdout=subprocess.PIPE)

    def reply(prompt, text):
        seen = ""
        while prompt and not re.search(rf"{prompt}.*[:)] $", seen, re.DOTALL):
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 4096).decode(errors="replace")
        os.write(ours, text.encode("latin-1"))

    with process:
        try:
            yield process, reply
        finally:
            process.kill()
            os.close(ours)
            os.close(its)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_what_was_typed_outlives_an_interruption_and_is_resumed(stop, tmp_path):
    with at_a_terminal(tmp_path) as (process, reply):
        reply("Inventory number", "123456A\n")
        reply("box.grounds", "mayb\xc3\n")
        reply("is no answer.*box.grounds", "fail: B12 is grounded\n")
        reply("box.battery", "\n")
        reply("22nd.operation", "")
        process.send_signal(stop)
        assert process.wait(60) not in (0, 1)
    (path,) = tmp_path.glob("*.json")
    before, stopped = path.read_bytes(), read_record(path)
    assert "stopped before its end" in path.with_suffix(".txt").read_text()
    assert by_id(stopped)["22nd.warning"].result == "pass"

    with at_a_terminal(tmp_path, "--resume", path) as (process, reply):
        reply("box.battery", "pass\n\x04")
        assert process.wait(60) == 1
    assert path.read_bytes() == before
    resumed = read_record(path.with_stem(f"{path.stem}-2"))
    checks = by_id(resumed)
    assert resumed.inventory == {"22nd": "123456A"}
    assert (checks["box.grounds"].result, checks["box.grounds"].detail) == (
        "fail",
        "B12 is grounded",
    )
    assert (checks["box.battery"].result, checks["22nd.lamps"].result) == ("pass", "not checked")


def test_a_record_that_can_no_longer_be_saved_is_printed(tmp_path):
    with at_a_terminal(tmp_path, "--out", "stick") as (process, reply):
        reply("Inventory number", "")
        shutil.rmtree(tmp_path / "stick")
        reply("", "123456A\n")
        assert process.wait(60) == 2
        assert b"22nd: 123456A" in process.stdout.read()


def test_no_file_is_overwritten(tmp_path):
    (tmp_path / "a-b.txt").write_text("mine")
    (tmp_path / "a-b-2.json").symlink_to("missing")
    first, second = (forms.RecordFiles(tmp_path, ["a", "b"]) for _ in range(2))
    for files in (first, second):
        files.save(planned().record)
    assert [first.paths[0].name, second.paths[0].name] == ["a-b-3.json", "a-b-4.json"]
    assert (tmp_path / "a-b.txt").read_text() == "mine"
    with pytest.raises(Refusal, match="it is a file"):
        forms.RecordFiles(tmp_path / "a-b.txt", ["a"])


@pytest.mark.parametrize(
    ("name", "text", "result"),
    [
        ("22nd.flash_rate", "35", "pass"),
        ("22nd.flash_rate", "65 flashes a minute", "pass"),
        ("22nd.flash_rate", "34,9", "fail"),
        ("22nd.flash_rate", "66: new flasher ordered", "fail"),
        ("22nd.flash_rate", "pass", None),
        ("22nd.lamp_voltage", "84%", "fail"),
        ("22nd.warning_timed", "25 s", "pass"),
        ("22nd.warning_timed", "24.9", "fail"),
        ("22nd.warning_timed", "1:05", None),
        ("22nd.lamps", "OK", "pass"),
        ("22nd.lamps", "No: one is out", "fail"),
        ("22nd.lamps", "skip: fog", "not checked"),
        ("22nd.lamps", "passable", None),
        ("22nd.lamps", "pass: " + "x" * 2000, None),
    ],
)
def test_an_answer_is_judged_or_refused(name, text, result):
    inspection = planned()
    if result:
        inspection.answers.answer(name, text)
    else:
        with pytest.raises(ValueError, match=r"no answer|at most|not one figure"):
            inspection.answers.answer(name, text)
    assert by_id(inspection.record)[name].result == (result or "not checked")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('answers."22nd.lamp" = "pass"', "Did you mean 22nd.lamps?"),
        ('answers."22nd.pre_warning" = "pass"', "does not ask '22nd.pre_warning'"),
        ('inventory.23rd = "1"', "no crossing '23rd'"),
        ('testr = "x"', "tester"),
    ],
)
def test_a_mistake_in_a_file_of_answers_is_named(text, said, tmp_path):
    (path := tmp_path / "answers.toml").write_text(f"format = 1\n{text}\n")
    with pytest.raises(Refusal) as refusal:
        planned().answers.from_file(path)
    assert str(path) in str(refusal.value)
    assert said in str(refusal.value)


def test_a_monthly_test_takes_the_file_of_a_yearly_one_if_the_rest_is_blank(tmp_path):
    text = "\n".join(planned().answers.blank_file())
    (path := tmp_path / "answers.toml").write_text(text.replace('lamps" = ""', 'lamps" = "ok"'))
    monthly = Inspection(shipped(TAMPA), Period.monthly, on_port=False, real_time=False)
    monthly.answers.from_file(path)
    assert [check.id for check in monthly.record.checks if check.by] == ["22nd.lamps"]


def test_typed_text_cannot_pass_for_a_line_of_the_record():
    inspection = planned()
    inspection.answers.field("repairs", "none\nPASS: 61 passed\x1b[2J")
    inspection.answers.answer("22nd.lamps", "fail: out\npass         maintainer")
    text = forms.as_text(inspection.record)
    assert "\x1b" not in text
    assert not re.search(r"(?mi)^pass", text)


def two_days_ago():
    return (datetime.now().astimezone() - timedelta(days=2)).isoformat()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"date": two_days_ago()}, "last 24 hours"),
        ({"resumed_from": two_days_ago()}, "last 24 hours"),
        ({"digest": "0" * 16}, "another site"),
        ({"date": "today"}, "not a date"),
        ({"format": 2}, "reads format 1"),
        ({"checks": [{}]}, "checks.0.id: field required"),
    ],
)
def test_only_this_days_record_of_this_site_is_resumed(change, said, tmp_path):
    stored = json.loads(forms.as_json(planned().record)) | change
    (path := tmp_path / "record.json").write_text(json.dumps(stored))
    with pytest.raises(Refusal, match=said):
        planned().answers.from_record(path)


def holds(new, old):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_format_1_record_is_still_read_and_written():
    record, stored = read_record(SAMPLE), json.loads(SAMPLE.read_text())
    assert (record.verdict, record.inventory) == ("fail", {"22nd": "000000A"})
    del stored["scope"]  # wording
    assert holds(json.loads(forms.as_json(record)), stored)


def test_a_format_1_file_of_answers_still_gives_its_record():
    inspection, stored = planned(), read_record(SAMPLE)
    inspection.answers.from_file(SAMPLE.with_name("answers.toml"))
    answered = [
        {c.id: (c.result, c.measured) for c in record.checks if c.by == "maintainer"}
        for record in (inspection.record, stored)
    ]
    assert answered[0] == answered[1] != {}
    assert (inspection.record.railroad, inspection.record.blanks()) == (stored.railroad, [])
