"""What is peculiar to mot-excel.html: its start, its policy, and its own Python's numbers."""

import base64
import socket
from pathlib import Path

import pytest

from browsers import needs_chromium
from built_file import built_file, needs_built_file, offline_chromium
from firefox import firefox, needs_firefox
from helpers import JAMAICA, MALAWI, by_key, compute, libreoffice, malawi_fit, needs_libreoffice, results
from package_checks import new_faults

# All are marked alike so that they stay together, and each browser starts once.
pytestmark = [needs_built_file, pytest.mark.long]

UNTIL = "const until = async (is) => { while (!is()) await new Promise((done) => setTimeout(done, 50)); };"
KEEP_BACKEND = "window.found = new Promise((ready, failed) => Object.assign(motExcel, {ready, failed}));"
ASK = """const [name, base64, options] = arguments, data = Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)).buffer;
    return found.then((backend) => backend.answer({action: "compute", options}, [{name, data}])).then(
        ({reply, files}) => [reply.json, Object.values(files).map((bytes) => bytes.toBase64())]);"""


@pytest.fixture(
    scope="module",
    params=[pytest.param(offline_chromium, marks=needs_chromium), pytest.param(firefox, marks=needs_firefox)],
)
def browser(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("downloads")) as opened:
        yield opened


def open_with(browser, script):
    """Runs the script between the page's own and the start."""
    mark, path = b'<script type="text/plain"', Path("page.html").resolve()
    path.write_bytes(built_file().read_bytes().replace(mark, f"<script>{script}</script>".encode() + mark, 1))
    browser.open(path.as_uri())
    path.unlink()


def numbers(value, at=()):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {place: number for key, item in items for place, number in numbers(item, (*at, key)).items()}
    return {at: value} if isinstance(value, int | float) else {}


def assert_as_the_command(browser, path, expected, **options):
    # Its Python takes seconds to start, so one that is running is used again.
    if not browser.run("return 'found' in window"):
        open_with(browser, KEEP_BACKEND)
    found, copies = browser.run(ASK, path.name, base64.b64encode(path.read_bytes()).decode(), options)
    assert found["ok"], found["findings"]
    assert numbers(found) == pytest.approx(numbers(expected), rel=1e-9, abs=1e-9)
    Path("copy.xlsx").write_bytes(base64.b64decode(copies[0]))
    return Path("copy.xlsx")


def test_a_browser_without_webassembly_is_told_that_it_is_too_old(browser):
    open_with(browser, "delete window.WebAssembly")
    assert "This browser is too old" in browser.run("return document.body.innerText")


@pytest.mark.parametrize("damage", ["cut off", "garbled"])
def test_a_damaged_file_says_that_it_cannot_start(browser, damage):
    whole, path = built_file().read_bytes(), Path("page.html").resolve()
    at = whole.index(b'id="part-libraries">') + 1000
    path.write_bytes(whole[:at] if damage == "cut off" else whole[:at] + b"!" + whole[at + 1 :])
    browser.open(path.as_uri())
    browser.run(UNTIL + "return until(() => document.body.dataset.backend !== 'starting')")
    shown = browser.run("return document.body.innerText")
    assert "Copy or download it again" in shown and "too old" not in shown


def test_a_file_that_comes_before_the_start_is_held(browser):
    hold = """const post = Worker.prototype.postMessage, held = [];
        Worker.prototype.postMessage = function (bundle) { held.push(() => this.postMessage(bundle)); };
        window.goOn = () => { Worker.prototype.postMessage = post; held.forEach((send) => send()); };"""
    open_with(browser, hold)
    browser.choose("#workbook", [JAMAICA])
    browser.run(UNTIL + "return until(() => document.body.innerText.includes('still starting'))")
    browser.run(UNTIL + "goOn(); return until(() => document.querySelector('#results *, #failure *'))")
    shown = browser.run("return document.body.innerText")
    assert f"{sum(by_key(results(JAMAICA)).values()):,.0f}" in shown
    assert "too old" not in shown and "Licences" in shown


def test_the_policy_lets_nothing_out(browser):
    browser.open(built_file().as_uri())
    with socket.create_server(("127.0.0.1", 0)) as ours:
        refused = """return new Promise((done) => {
            document.addEventListener("securitypolicyviolation", (event) => done(event.effectiveDirective));
            fetch(arguments[0]).catch(() => {});
        })"""
        assert browser.run(refused, f"http://127.0.0.1:{ours.getsockname()[1]}/") == "connect-src"


def test_many_runs_need_no_thread(browser):
    copy = assert_as_the_command(browser, JAMAICA, results(JAMAICA, iterations=50_000), iterations=50_000)
    assert not new_faults(JAMAICA, copy)


@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_an_old_format(browser, kind):
    (path,) = libreoffice([JAMAICA], kind)
    assert_as_the_command(browser, path, compute(path))


def test_an_ipm_fit(browser):
    assert_as_the_command(browser, MALAWI, malawi_fit())
