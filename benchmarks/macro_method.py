"""Does what the macro does: opens a workbook of RAND() inputs, and recalculates and reads it 1,000 times.

It runs under a Python that has LibreOffice's bridge, and prints the seconds that the draws took.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException

path, pipe = Path(sys.argv[1]).resolve(), f"pipe,name=benchmark{os.getpid()};urp;"
office = subprocess.Popen(
    ["soffice", f"-env:UserInstallation={(path.parent / 'profile').as_uri()}", "--headless", f"--accept={pipe}"],
    stdout=subprocess.DEVNULL,
)
local = uno.getComponentContext()
resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
for _ in range(3_000):
    try:
        context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
        break
    except NoConnectException:
        time.sleep(0.02)
desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
book = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
shares = book.Sheets.getByIndex(0).getCellRangeByName("S15:S27")
start, runs = time.perf_counter(), set()
for _ in range(1_000):
    book.calculateAll()
    runs.add(shares.getDataArray())
print(time.perf_counter() - start)
book.close(True)
# LibreOffice may be gone before it answers.
with suppress(DisposedException):
    desktop.terminate()
office.wait()
sys.exit(len(runs) != 1_000)
