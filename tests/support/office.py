"""Runs LibreOffice, which takes longer to start than to convert a workbook."""

import atexit
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

SOFFICE = shutil.which("soffice")

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""
_MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" script:language="StarBasic">
Sub Main
On Error GoTo Finish
{}
Finish:
StarDesktop.terminate()
End Sub
</script:module>"""


def libreoffice(paths, kind="xlsx"):
    """Opens, recalculates and saves each file. One that does not open is left out."""
    folder = Path(f"libreoffice-{kind}")
    saved, waiting = {path: folder / f"{Path(path).stem}.{kind}" for path in paths}, list(paths)
    while waiting:
        _office().convert(waiting, kind, folder)
        # A file that crashes LibreOffice takes the rest of the list with it.
        waiting = [path for path in waiting if not saved[path].exists()][1:]
    return [path for path in saved.values() if path.exists()]


def run_basic(lines):
    """LibreOffice reads its macros only once, so each run starts one, on a profile of its own."""
    office = _office("for macros")
    module = office.profile / "user" / "basic" / "Standard" / "Module1.xba"
    if not module.exists():
        office.run("--terminate_after_init")
    module.write_text(_MODULE.format(escape(lines)), encoding="utf-8")
    office.run("macro:///Standard.Module1.Main")


@cache
def _office(_purpose="to convert"):
    """One for each process and purpose, since two LibreOffices cannot share a profile."""
    folder = tempfile.TemporaryDirectory(prefix="libreoffice-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    office = _Office(Path(folder.name).resolve())
    atexit.register(office.stop)
    return office


class _Office:
    """A command hands its work to a LibreOffice that is running on the same profile, or else starts its own."""

    def __init__(self, profile):
        (profile / "user").mkdir()
        (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
        self.profile, self.running = profile, None
        self.command = [SOFFICE, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]

    def convert(self, paths, kind, folder):
        # Only on Linux is stopping the launcher known to stop LibreOffice too.
        if sys.platform == "linux" and (not self.running or self.running.poll() is not None):
            self.start()
        self.run("--convert-to", kind, "--outdir", folder, *paths)

    def run(self, *arguments):
        try:
            subprocess.run([*self.command, *arguments], check=False, capture_output=True, timeout=600)
        except subprocess.TimeoutExpired:
            self.stop()
            raise

    def start(self):
        # Filling a new profile restarts LibreOffice, and a command that came meanwhile would take its place.
        self.run("--terminate_after_init")
        lock = self.profile / ".lock"
        lock.unlink(missing_ok=True)
        # It stays only while a document is open, so it is given a blank one.
        self.running = subprocess.Popen(
            [*self.command, "private:factory/scalc"],
            cwd=self.profile,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        deadline = time.monotonic() + 120
        while not lock.exists():
            assert self.running.poll() is None and time.monotonic() < deadline, "LibreOffice did not start."
            time.sleep(0.05)

    def stop(self):
        if self.running:
            self.running.terminate()
            self.running.wait()
