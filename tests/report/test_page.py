"""The report in Chromium: its charts, its long lists, its size, and on paper."""

import random
import re

import pytest

from crossbuck.report import broken, movements, sections
from tests.report.runs import THROUGH, TOO_FAST, articles, repeated, report, words
from tests.stories import rows_of

BARS = """(name) => [...document.querySelectorAll("#movement-1 .name")]
  .filter((label) => label.textContent === name)
  .flatMap((label) => [...label.parentNode.querySelectorAll("rect")])
  .map((bar) => bar.getBoundingClientRect()).map((box) => [box.left, box.right])"""
HTML = "(figures) => figures.map((figure) => figure.innerHTML)"
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report offline, and insists that it asks for nothing and logs no error."""
    contexts, complaints, path = [], [], tmp_path / "report.html"

    def open_report(html, **options):
        path.write_text(html)
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, complaints.append)
        page.on("request", lambda sent: sent.url == path.as_uri() or complaints.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield open_report
    for context in contexts:
        context.close()
    assert not complaints


def test_a_chart_puts_each_bar_at_its_time_and_needs_no_script(opened):
    page = opened(report(THROUGH), java_script_enabled=False)
    ticks = {}
    for tick in page.locator("#movement-1 .tick").all():
        box = tick.bounding_box()
        ticks[int(tick.text_content().removesuffix(" s"))] = box["x"] + box["width"] / 2
    per_s = (ticks[max(ticks)] - ticks[0]) / max(ticks)
    for name, span_s in {
        "1WT": (-30, 26),
        "1XT": (0, 32),
        "22nd.1.east.receding": (34, 62),
        "22nd.lights": (-30, 44),
        "22nd.gate": (-25, 34),
    }.items():
        (bar,) = page.evaluate(BARS, name)
        assert [(x - ticks[0]) / per_s for x in bar] == pytest.approx(span_s, abs=0.4)
    assert "occupied 56.0 s" in page.locator("#movement-1").text_content()


def test_the_spread_counts_every_timed_movement():
    html = report([*repeated(THROUGH, 3), *rows_of("2010-2027 1WT; 2025-2030 1XT; 2200-2210 3XT")])
    assert "22nd 4 25 s ✕ 1 15.0 s 30.0 s 30.0 s This leaves out 1 movement" in words(html)
    assert re.findall(r'<rect class="(\w+)"[^>]*><text[^>]*>(\d+)<', html) == [
        ("short", "1"),
        ("enough", "3"),
    ]


def test_a_long_list_turns_by_keyboard_and_by_link_and_loses_nothing(opened, monkeypatch):
    rows = [*repeated(THROUGH, 9), *rows_of("3010-3027 1WT; 3025-3030 1XT")]
    whole = opened(report(rows)).locator("#movements figure").evaluate_all(HTML)
    monkeypatch.setattr(movements, "MOST_UNPAGED", 4)
    monkeypatch.setattr(movements, "PER_LEAF", 4)
    page = opened(report(rows))
    figures = page.locator("#movements figure")
    seen = figures.evaluate_all(HTML)
    page.locator("#movements [data-step='1']").press("Enter")
    page.wait_for_selector("#movement-5")
    seen += figures.evaluate_all(HTML)
    page.locator("#warnings a", has_text="15.0 s").click()
    page.wait_for_selector("#movement-10.found")
    assert page.locator("#movements [data-step='1']").is_disabled()
    assert seen + figures.evaluate_all(HTML) == whole
    page.locator("#movements select").select_option(index=0)
    page.wait_for_selector("#movement-1")


def test_a_month_at_a_hundred_trains_a_day_is_whole_and_far_under_5_mb():
    html = report(unevenly(repeated(THROUGH, 3000, every_s=864)))
    assert len(html.encode()) < 1_500_000
    assert "<option>2,901 to 3,000" in html
    assert 'class="cut"' not in html


def test_past_its_size_the_file_says_what_it_leaves_out_and_keeps_a_rare_fault(monkeypatch):
    monkeypatch.setattr(sections, "MOST_BYTES", 220_000)
    rare = rows_of("200000 22nd.gate_position up; 200010-200060 1WT")
    html = report([*unevenly(repeated(TOO_FAST, 400)), *rare])
    assert len(html.encode()) <= 220_000
    assert re.search(r"this file has \d+ of the 401\.", html)
    assert "Gates late in coming down" in " ".join(articles(html))


def unevenly(rows):
    chance = random.Random(1)
    return [(ms + chance.randrange(1500), *rest) for ms, *rest in rows]


def test_a_chattering_circuit_is_drawn_as_a_blur():
    chatter = "; ".join(f"{20 + n / 100}-{20.005 + n / 100} 2WT" for n in range(1000))
    html = report(f"{THROUGH}; {chatter}")
    assert "2,000 changes" in html
    assert len(html) < 60_000


def test_names_stay_text(opened, edited, monkeypatch):
    monkeypatch.setattr(broken, "_MOST_UNPAGED", 1)
    monkeypatch.setattr(broken, "_PER_LEAF", 1)
    name = "x</title></svg><img src=y><b>&amp;'"
    site = edited(
        *("Tampa, Twenty-second Street", name),
        *('"1WT"', f'"1{name}"', "\n1WT =", f'\n"1{name}" ='),
        *("crossings.22nd", f'crossings."{name}"', "22nd.lights is off", "3XT is clear"),
    )
    fast = [(ms, s.replace("1WT", f"1{name}"), v) for ms, s, v in repeated(TOO_FAST, 2)]
    page = opened(report(fast, site))
    page.locator("#broken-rules").get_by_text("Next").click()
    page.wait_for_selector("#fault-2")
    assert page.locator("img").count() == 0
    assert name in page.title()
    for place in ("h1", "#fault-2 p", "#fault-2 svg", "#alarms", "#plan", "#movement-1"):
        assert name in " ".join(page.locator(place).all_text_contents())


def test_it_fits_a_phone_and_a_sheet_of_paper(opened):
    page = opened(report(repeated(TOO_FAST, 3)), viewport={"width": 380, "height": 700})
    assert page.evaluate(OVERFLOW) == 0
    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate(OVERFLOW) == 0
    assert not page.locator("nav").is_visible()
    sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))
    page.emulate_media(media="screen")
    page.get_by_label("Print the charts").uncheck()
    page.emulate_media(media="print")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) < sheets
