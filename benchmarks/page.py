"""Prints the seconds that Chromium takes to start, from opening the one file to a workbook's results, and to
the ends of the steps between: unzipping Python, starting it, and importing.
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from built_file import offline_chromium

# Notes when the Worker reports each step, in seconds since the file was opened.
WATCH = """window.steps = {};
    window.Worker = class extends Worker {
        constructor(address) {
            super(address);
            this.addEventListener("message", ({ data }) => {
                steps[data.ready ? "ready" : data.starting?.[0]] = performance.now() / 1000;
            });
        }
    };"""

page, workbook = map(Path, sys.argv[1:])
start = time.perf_counter()
with offline_chromium(Path()) as browser:
    browser.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WATCH})
    opened = time.perf_counter()
    browser.open(page.as_uri())
    browser.choose("#workbook", [workbook])
    browser.driver.implicitly_wait(120)
    browser.driver.find_element("css selector", "#groups")
    print(opened - start, time.perf_counter() - opened, *browser.run("return [steps[2], steps[3], steps.ready]"))
