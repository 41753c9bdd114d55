"""The page, in Chromium."""

import csv
import os
import re
import signal
from contextlib import contextmanager

import pytest

from crossbuck.targets.micropython import unix_box
from tests.conftest import shipped
from tests.panel.rig import serving
from tests.stories import TAMPA

expect = pytest.importorskip("playwright.sync_api").expect

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
MARKUP = "x<img src=x onerror=alert(1)>"
ODD_SITE = f"""
format = 1
name = "</title><script>alert(1)</script>"
max_speed = "20 km/h"
contacts = ["constructor"]
sun_relay = "sun"
circuits = {{ "{MARKUP}" = {{ length = "150 m" }}, __proto__ = {{ length = "20 m" }} }}
traffic_lights = {{ lights = {{ fire = "fire" }} }}
levers = {{ lever = {{ signal = "sig", stops = "lights" }} }}

[crossings."c<b>"]
gates = {{ down = "6 s", up = "6 s", exit = {{ delay = "2 s", loop = "loop" }} }}
indicator = true
test = "test"
tracks = [{{ west = "{MARKUP}", island = "__proto__", key = "k&lt;", switch_cut_outs = {{ SW = "{MARKUP}" }} }}]
"""  # noqa: E501


@contextmanager
def opened(browser, served, **options):
    """Nothing may go wrong in the page, and it may ask for nothing from elsewhere."""
    page, troubles = browser.new_page(**options), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda said: "Failed to load" in said.text or troubles.append(said.text))
    page.on("request", lambda asked: served.url in asked.url or troubles.append(asked.url))
    try:
        page.goto(served.url)
        page.wait_for_selector("main")
        yield page
    finally:
        page.close()
    assert not troubles


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def on_plan(page, name):
    return page.locator(f'#plan [data-signal="{name}"]').first


def tab_to(page, target):
    for _ in range(60):
        page.keyboard.press("Tab")
        if target.evaluate("node => node === document.activeElement"):
            return
    raise AssertionError("the keyboard cannot reach it")


def test_a_train_is_driven_by_keyboard_and_the_saved_file_replays(browser, crossbuck, tmp_path):
    with serving(TAMPA, "--target", "micropython") as served, opened(browser, served) as page:
        lamps = on_plan(page, "22nd.lights").locator(".flash")
        arm = on_plan(page, "22nd.gate_position").locator(".arm")
        expect(lamps.first).to_be_hidden()
        expect(arm).to_have_attribute("style", re.compile(r"rotate\(-80deg"))
        page.keyboard.press("p")
        tab_to(page, button(page, "Send from west"))
        page.keyboard.press("Enter")
        expect(on_plan(page, "1WT").locator(".hatch")).to_have_css("display", "inline")
        expect(page.locator("#timer-list li").first).to_have_text("22nd pre-warning5.0 s")
        for turn in ([1, 0], [0, 1]):
            lit = "[...document.querySelectorAll('#plan .flash')].slice(0, 2)"
            lit += f".map(lamp => getComputedStyle(lamp).opacity).join(', ') == '{str(turn)[1:-1]}'"
            page.wait_for_function(f"() => {lit}")

        tab_to(page, button(page, "Stop"))
        page.keyboard.press("Space")
        expect(button(page, "Go")).to_be_focused()
        page.keyboard.press("Space")
        page.get_by_label("Times real time").fill("50")
        page.keyboard.press("Enter")
        button(page, "Resume").press("Enter")
        expect(page.locator("#event-list")).to_contain_text("after 27.3 s of warning")
        expect(page.locator("#event-list")).to_contain_text("22nd.lights off")
        button(page, "Pause").press("Enter")
        with page.expect_download() as download:
            button(page, "Save recording").press("Enter")
        download.value.save_as(tmp_path / "saved.csv")
        shown = page.locator("#event-list .output").all_text_contents()[::-1]

    crossbuck("replay", TAMPA, "saved.csv", "--trace", "trace.csv")
    outputs = {row.signal for row in shipped(TAMPA).signals.rows if row.is_output}
    with (tmp_path / "trace.csv").open() as file:
        rows = [row for row in csv.reader(file) if row[1] in outputs and float(row[0])]
    assert len(rows) == 6
    assert shown == [
        f"00:{float(time) // 60:02.0f}:{float(time[:-2]) % 60:04.1f}{name} {value}"
        for time, name, value in rows
    ]


def test_every_input_can_be_worked_and_names_stay_text(browser, tmp_path):
    (tmp_path / "odd.toml").write_text(ODD_SITE)
    table = shipped(tmp_path / "odd.toml").signals
    with serving(tmp_path / "odd.toml") as served, opened(browser, served) as page:
        served.do("pace", paused=True)
        page.locator("summary").click()
        for rest in (row for row in table.at_rest if not row.is_output):
            name, value = rest.signal, table.values[rest.signal][-1]
            control = page.locator(f'#cards [data-signal="{name}"]')
            choices = control.locator("button")
            (choices.last if choices.count() else control).dispatch_event("click")
            served.until(lambda state, name=name, value=value: state["values"][name] == value)
        assert page.title().startswith("</title><script>alert(1)</script>")
        expect(page.locator("#trouble")).to_have_text("The box is off")
        expect(page.locator("#event-list")).to_contain_text(f"{MARKUP} occupied")
        expect(on_plan(page, MARKUP)).to_contain_text(MARKUP)

        page.once("dialog", lambda dialog: dialog.accept())
        bad = {
            "name": "<img>.csv",
            "mimeType": "text/csv",
            "buffer": b"time,signal,value\n1,<i>,on",
        }
        page.locator("#file").set_input_files(bad)
        expect(page.get_by_role("alert")).to_contain_text("<img>.csv: line 2")
        assert page.locator("body img, body script").count() == 1  # its own icon


def test_richmond_on_a_tablet(browser):
    with serving("richmond") as served, opened(browser, served, **TABLET) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 820
        sizes = page.locator("button:visible").evaluate_all(
            "all => all.map(each => Math.min(each.offsetWidth, each.offsetHeight))"
        )
        assert min(sizes) >= 44
        served.do("pace", rate=20)
        expect(on_plan(page, "street5").locator(".head")).to_have_text("G")
        on_plan(page, "lever5").tap()
        expect(on_plan(page, "sig5").locator(".head")).to_have_text("G")
        expect(on_plan(page, "street5").locator(".head")).to_have_text("R")
        expect(page.locator('#cards [data-signal="street5"]')).to_contain_text("red")

        page.once("dialog", lambda dialog: dialog.dismiss())
        button(page, "Play simulated-day").tap()
        assert served.do("pace")["values"]["lever5"] == "rr"
        page.once("dialog", lambda dialog: dialog.accept())
        button(page, "Play simulated-day").tap()
        expect(page.locator("#playing")).to_contain_text("simulated-day")


def test_a_box_in_service_has_no_controls_and_its_loss_is_shown(browser, tmp_path):
    with (
        unix_box(shipped(TAMPA), strap=False) as box,
        serving(TAMPA, "--port", box.device, TMPDIR=str(tmp_path)) as served,
        opened(browser, served) as page,
    ):
        expect(page.locator("#banner")).to_have_text("In service: the panel only watches.")
        assert page.get_by_role("button").all_text_contents() == ["Save recording"]
        expect(on_plan(page, "1WT")).to_have_attribute("data-value", "occupied")  # it has no pins
        assert served.request("order", '{"do": "restart"}')[0] == 400
        os.killpg(box.process.pid, signal.SIGKILL)
        expect(page.locator("#banner")).to_contain_text("out of date")
        assert served.ended()[0] == 2
