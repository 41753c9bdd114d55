"""Remakes panel.png, beside this file. It needs Chromium on PATH, and the dev extra."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright


def stage(page: Page) -> None:
    """A train nears the street as the gates come down, and a switcher stands on track 2."""
    page.locator("#way").select_option("track 2")
    page.get_by_role("button", name="Send from east").click()
    page.locator("#way").select_option("track 1")
    page.get_by_role("button", name="Send from west").click()
    expect(page.locator("#clock")).to_contain_text("00:00:13", timeout=30_000)
    page.get_by_role("group", name="Train 1").get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Go")).to_be_visible()
    page.mouse.move(0, 0)


def main() -> None:
    command = [sys.executable, "-m", "crossbuck", "panel", "tampa-22nd-street", "--http-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as panel:
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(
                    executable_path=shutil.which("chromium"), args=["--disable-lcd-text"]
                )
                page = browser.new_page(viewport={"width": 1400, "height": 880})
                page.goto(panel.stdout.readline().split()[-1])
                page.get_by_role("button", name="Start again").click()
                stage(page)
                page.screenshot(path=Path(__file__).with_suffix(".png"))
        finally:
            panel.terminate()


if __name__ == "__main__":
    main()
