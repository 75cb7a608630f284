"""Makes trace.png, the picture in the README: `python docs/images/make.py`."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

import chfcheck

HERE = Path(__file__).resolve().parent
PROGRAM = "examples/two_philosophers.chf"


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    text = (HERE.parents[1] / PROGRAM).read_text("utf-8")
    trace = chfcheck.trace(chfcheck.load(PROGRAM, text=text), to="doom")
    (run,) = trace.runs
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1280, "height": 720}, device_scale_factor=1.5)
        page.set_content(trace.render("html"))
        page.wait_for_selector(".light")
        for _ in range(run.goal - 1):
            page.keyboard.press("ArrowRight")
        page.screenshot(path=HERE / "trace.png", full_page=True)


if __name__ == "__main__":
    main()
