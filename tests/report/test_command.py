"""`replay --report` and `--vcd`, as a user runs them."""

import csv
import json
import re

import pytest
from typer.testing import CliRunner

from crossbuck.cli import app
from crossbuck.errors import Refusal
from crossbuck.site.loader import shipped_sites, site_path
from tests.report.runs import TOO_FAST, words
from tests.stories import TAMPA, rows_of

BOTH = ("--report", "out.html", "--vcd", "out.vcd")


@pytest.fixture(autouse=True)
def _recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [f"{ms / 1000},{signal},{value}\n" for ms, signal, value in rows_of(TOO_FAST)]
    (tmp_path / "fast.csv").write_text("time,signal,value\n" + "".join(lines))
    (tmp_path / "empty.csv").write_text("time,signal,value\n")


def replay(*arguments, status=0):
    """In this process, which saves a start-up for each site."""
    result = CliRunner().invoke(app, ["replay", *arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def read_vcd(path):
    """Each wire's changes, by pyvcd's reader."""
    reader = pytest.importorskip("vcd.reader", reason="install pyvcd to read the VCD back")
    names, changes, now_ms = {}, {}, 0
    with path.open("rb") as file:
        for token in reader.tokenize(file):
            if token.kind is reader.TokenKind.TIMESCALE:
                assert str(token.timescale) == "1 ms"
            elif token.kind is reader.TokenKind.VAR:
                # PulseView takes no other kind, and has no scopes to tell names apart.
                assert (token.var.type_.value, token.var.size) == ("wire", 1)
                assert token.var.reference not in names.values()
                names[token.var.id_code] = token.var.reference
            elif token.kind is reader.TokenKind.CHANGE_TIME:
                assert token.time_change >= now_ms
                now_ms = token.time_change
            elif token.kind is reader.TokenKind.CHANGE_SCALAR:
                code, level = token.scalar_change
                changes.setdefault(names[code], []).append((now_ms, level == "1"))
    return changes


@pytest.mark.parametrize("site", shipped_sites())
def test_every_shipped_site_has_its_plan_and_a_chart_for_each_movement(site, tmp_path):
    until = {
        "tampa-corridor": "2700",
        "richmond": "17000",
        "garden-railway": "86400",
        "pacific-electric": "22000",
    }
    options = ("--json", "--until", until.get(site, "36000"))
    result = json.loads(replay(site, "simulated-day", *BOTH, *options))
    html = (tmp_path / "out.html").read_text()
    assert "✓ PASS" in words(html)
    assert "Track plan. Not to scale." in html
    assert html.count('<figure id="movement-') == len(result["movements"])
    assert ('<figure id="passage-1"' in html) == bool(result["signals"])
    assert result["movements"] or result["signals"]
    assert "differs from" not in html
    assert not re.search(r"https?:|\bsrc=|\0", html)
    assert any(len(changes) > 1 for changes in read_vcd(tmp_path / "out.vcd").values())


def test_a_failing_run_writes_both_and_the_vcd_holds_the_trace_and_the_sticks(tmp_path):
    replay(TAMPA, "fast.csv", *BOTH, "--trace", "trace.csv", status=1)
    assert "✕ FAIL 1 movement, 2 broken rules" in words((tmp_path / "out.html").read_text())
    wires = read_vcd(tmp_path / "out.vcd")
    assert wires["22nd_1_east_receding_up"] == [(0, False), (32_000, True), (47_000, False)]
    rows = list(csv.reader((tmp_path / "trace.csv").read_text().splitlines()))[1:]
    for signal in {row[1] for row in rows}:
        own = [(round(float(time) * 1000), value) for time, name, value in rows if name == signal]
        prefix = signal.replace(".", "_")
        values = re.findall(rf"(?m)^{prefix}_([a-z]+)$", "\n".join(wires))
        assert values
        for value in values:
            levels = [(ms, shown == value) for ms, shown in own]
            edges = [e for n, e in enumerate(levels) if n == 0 or e[1] != levels[n - 1][1]]
            assert wires[f"{prefix}_{value}"] == edges


def test_micropython_gives_the_same_files(tmp_path):
    written = []
    for target in ("sim", "micropython"):
        replay(TAMPA, "fast.csv", *BOTH, "--target", target, status=1)
        main = (tmp_path / "out.html").read_text().partition("<main>")[2]
        written.append((main, (tmp_path / "out.vcd").read_text()))
    assert written[0] == written[1]


@pytest.mark.parametrize("options", [(), ("--until", "0")])
def test_an_empty_recording_has_a_report(options, tmp_path):
    replay(TAMPA, "empty.csv", *BOTH, *options)
    assert "No train reached the street." in (tmp_path / "out.html").read_text()
    assert read_vcd(tmp_path / "out.vcd")["22nd_lights_on"] == [(0, False)]
    replay("richmond", "empty.csv", *BOTH, *options)
    assert "Shortest yellow" in (tmp_path / "out.html").read_text()


def test_a_difference_from_an_earlier_trace_is_shown(tmp_path):
    replay(TAMPA, "fast.csv", "--trace", "earlier.csv", status=1)
    replay(TAMPA, "empty.csv", "--report", "out.html", "--expect", "earlier.csv", status=1)
    shown = words((tmp_path / "out.html").read_text())
    assert "✕ FAIL" in shown
    assert "expected 10.000,1WT,occupied this run no further row for 1WT" in shown


def test_names_that_a_viewer_cannot_take_stay_apart(edited, tmp_path):
    names = {"1WT": "Süd $end", "2WT": "Sud-[end", "2ET": "東"}
    swaps = [
        part
        for old, new in names.items()
        for part in (f'"{old}"', f'"{new}"', f"\n{old} =", f'\n"{new}" =')
    ]
    replay(str(edited(*swaps)), "empty.csv", "--vcd", "out.vcd")
    wanted = {"Sud_end_occupied", "Sud_end_occupied_2", "u6771_occupied"}
    assert wanted <= set(read_vcd(tmp_path / "out.vcd"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--vcd", "fast.csv"), "this command reads that file"),
        (("--report", "site.toml"), "this command reads that file"),
        (("--report", "empty.csv", "--expect", "empty.csv"), "this command reads that file"),
        (("--report", "a.html", "--vcd", "./a.html"), "both name it"),
        (("--vcd", "a", "--trace", "a"), "both name it"),
        (("--vcd", "a.vcd", "--report", "missing/a.html"), "cannot write"),
        (("--report", "a.pdf"), "written as HTML"),
        ((*BOTH, "--port", "no-such-port"), "no-such-port"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(options, message, tmp_path):
    (tmp_path / "site.toml").write_text(site_path(TAMPA).read_text())
    (tmp_path / "out.html").write_text("an earlier report")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(Refusal, match=message):
        replay("site.toml", "fast.csv", *options)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
