"""The page in a browser. The tests share it, and each begins by choosing its own files."""

import json
import shutil
import time
import zipfile
from pathlib import Path

import pytest

from countries import country, expected, team_workbook, xls
from helpers import JAMAICA, MAIN, MALAWI, cli, compute, csv_rows, edited, load, malawi_fit, parts, results
from mot_excel.language import translation
from package_checks import own_faults
from projections import projection

pytestmark = pytest.mark.long

_WAIT = """const [css] = arguments;
return new Promise((done) => {
  const look = () => {
    const state = document.body.dataset, failure = document.getElementById("failure").textContent;
    if (failure || state.backend === "failed") done(failure || "too old");
    else if (document.querySelector(css) && !("busy" in state)) done("");
    else setTimeout(look, 25);
  };
  look();
});"""


@pytest.fixture(autouse=True)
def afresh(page):
    page.run("""document.getElementById("options").reset();
        document.getElementById("results").replaceChildren();
        if (!window.replies) document.addEventListener("answered", (event) => window.replies.push(event.detail));
        window.replies = [];""")
    for old in page.downloads.iterdir():
        old.unlink()


def wait(page, css="#results-title"):
    assert page.run(_WAIT, css) == ""


def give(page, *paths):
    page.choose("#workbook", paths)
    wait(page)


def text(page, css):
    return page.run("return Array.from(document.querySelectorAll(arguments[0]), (e) => e.textContent).join(' ')", css)


def type_in(page, css, keys):
    page.run("const field = document.querySelector(arguments[0]); field.value = ''; field.focus();", css)
    page.press(keys)


def last_reply(page):
    return json.loads(page.run("return JSON.stringify(window.replies[window.replies.length - 1])"))


def downloaded(page, css, name):
    page.click(css)
    wait(page, "body")
    path = page.downloads / name
    for _ in range(600):
        if path.exists() and path.stat().st_size:
            return Path(shutil.move(path, name))
        time.sleep(0.05)
    raise AssertionError(f"{name} is not among {list(page.downloads.iterdir())}")


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {place: leaf for key, item in items for place, leaf in leaves(item, (*path, key)).items()}


def assert_same(found, wanted, but=()):
    found, wanted = (
        leaves({key: value for key, value in each.items() if key not in ("input", "output", *but)})
        for each in (found, wanted)
    )
    assert found == {
        place: pytest.approx(leaf, rel=1e-9, abs=1e-9) if isinstance(leaf, float) else leaf
        for place, leaf in wanted.items()
    }


def test_the_sample_by_a_drop_with_its_copy_report_and_figures(page):
    page.run(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(arguments[0])], "jamaica.xlsx"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));""",
        list(JAMAICA.read_bytes()),
    )
    wait(page)
    assert "About 2,500 new HIV infections" in text(page, ".headline") and "2,489" in text(page, "#groups .total")
    assert page.run("return document.activeElement.id") == "results-title"
    assert_same(last_reply(page)["json"], compute(JAMAICA))

    copy = downloaded(page, ".actions [data-save=compute]", "jamaica.results.xlsx")
    assert not own_faults(copy) and round(load(copy, values=True)[MAIN]["R29"].value) == 2489
    assert "<svg" in downloaded(page, "[data-save=report]", "jamaica.results.html").read_text(encoding="utf-8")
    page.click("#report-fold summary")
    wait(page, "#report figure svg")
    assert parts(downloaded(page, "[data-save=figures]", "jamaica.figures.zip"))["shares.png"].startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["xlsm", "xls"])
def test_a_teams_own_workbook(page, kind):
    Path("vba.bin").write_bytes(b"their macro")
    path = team_workbook(name="team.xlsm", vba="vba.bin") if kind == "xlsm" else xls(country(), "team.xls")
    give(page, path)
    # Where formulas of the team's own cannot be worked out, there is one more finding, which says so.
    assert_same(last_reply(page)["json"], compute(path), but=["findings"])
    assert f"{sum(expected(country()).values()):,.0f}" in text(page, "#groups .total")
    copy = downloaded(page, ".actions [data-save=compute]", f"team.results.{'xlsm' if kind == 'xlsm' else 'xlsx'}")
    assert not own_faults(copy) and (b"their macro" in parts(copy).values()) == (kind == "xlsm")


def test_fifty_thousand_runs_and_a_seed(page):
    page.run("document.getElementById('fold').open = true")
    type_in(page, "#iterations", "50000\t7")
    give(page, JAMAICA)
    assert_same(last_reply(page)["json"], results(JAMAICA, iterations=50_000, seed=7))


def test_errors_name_their_cells_and_users_text_stays_text(page):
    give(page, edited(JAMAICA, {"H17": "<b>high</b>", "H18": -1}))
    errors = text(page, "#results .error")
    assert f"{MAIN}, H17" in errors and "H18" in errors and "<b>high</b>" in errors
    assert not text(page, "#results b, #results .headline")

    # The same file, mended.
    page.run("document.getElementById('results').replaceChildren()")
    give(page, edited(JAMAICA, {"B8": "<img src=x><script>"}))
    assert text(page, "#results-title").startswith("<img src=x><script>:")
    assert not page.run("return document.querySelectorAll('#results img, #results script, #results .error').length")


def test_several_files(page):
    paths = [JAMAICA, team_workbook(extras=False), edited(JAMAICA, {"H17": "high"}, name="bad.xlsx")]
    give(page, *paths)
    assert "2 of 3" in text(page, ".headline") and "H17" in text(page, ".entry.failed")
    found = {each["name"]: each["json"] for each in last_reply(page)["workbooks"]}
    assert_same(found["team.xlsx"], compute("team.xlsx"), but=["findings"])

    with zipfile.ZipFile(downloaded(page, "#save-zip", "results.zip")) as archive:
        archive.extractall("page")
    cli("batch", shutil.copy(JAMAICA, "."), *paths[1:], "-o", "command", "--jobs", 1)
    assert {path.name for path in Path("page").iterdir()} == {path.name for path in Path("command").iterdir()}
    ours, theirs = (csv_rows(Path(folder, "summary.csv")) for folder in ("page", "command"))
    assert [float(row["share_high"] or 0) for row in ours] == pytest.approx(
        [float(row["share_high"] or 0) for row in theirs], abs=1e-9
    )
    assert not own_faults(Path("page/team.results.xlsx"))


def test_changes_are_tried_combined_and_kept(page):
    give(page, JAMAICA)
    box = "#change-groups fieldset:not([hidden]) input[value='Sex workers']"
    assert text(page, f"{box} ~ .today") == f"{load(JAMAICA)[MAIN]['M17'].value:.1%}"
    page.click(box)
    type_in(page, "#change-value", "120\n")
    wait(page, "#change-problem .error")
    assert "above 100%" in text(page, "#change-problem")
    type_in(page, "#change-value", "95\n")
    wait(page, "#averted-total")
    assert "that of “Clients” changes by the same factor" in text(page, "#averted")

    page.run("document.getElementById('change-input').focus()")
    page.press("Circumcision")
    type_in(page, "#change-value", "60\n")
    wait(page, "#change-list li:nth-child(2)")
    tried = last_reply(page)["json"]
    assert f"averts about {tried['averted']:,.0f} infections" in text(page, "#averted-total")
    assert page.run("return document.activeElement.id") == "averted-total"

    type_in(page, "#scenario-name", "=Ours <b>\n")
    wait(page, "#kept:not([hidden])")
    copy = downloaded(page, "#kept button", "jamaica_2012.results.xlsx")
    assert not own_faults(copy)
    kept = results(copy)["scenarios"][-1]
    assert kept["name"] == "=Ours <b>"
    assert_same(tried, kept, but=["name", "notes"])


def test_an_ipm_workbook_is_fitted(page):
    give(page, MALAWI)
    assert "by province and group" in text(page, "#results-title")
    assert_same(last_reply(page)["json"], malawi_fit())
    assert not own_faults(downloaded(page, "[data-save=compute]", "ipm_malawi_2010.results.xlsx"))


def test_the_ways_to_start(page):
    assert load(downloaded(page, "#template", "mot_2012.xlsx"))[MAIN]["B8"].value is None
    assert load(downloaded(page, "#example", "jamaica_2012.xlsx"))[MAIN]["B8"].value == "Jamaica"
    page.choose("#spectrum-file", [projection("land.PJNZ")])
    type_in(page, "#spectrum-year", "1999\n")
    wait(page, "#start-notes .error")
    type_in(page, "#spectrum-year", "2020")
    made = downloaded(page, "#spectrum button", "land_2020.xlsx")
    cli("new", "command.xlsx", "--spectrum", "land.PJNZ", "--year", 2020)
    ours, theirs = ([cell.value for cell in load(path)[MAIN][8]] for path in (made, "command.xlsx"))
    assert ours == theirs and "range is assumed" in text(page, "#start-notes")


def test_the_switch_shows_the_results_again(page):
    give(page, JAMAICA)
    try:
        page.click("#languages [lang=es]")
        wait(page, "#results[lang=es] .headline")
        assert "2.500" in text(page, ".headline")
        assert text(page, "#invitation") == translation("Drop a workbook here", "es")
    finally:
        page.click("#languages [lang=en]")
        wait(page, "#results[lang=en] .headline")
