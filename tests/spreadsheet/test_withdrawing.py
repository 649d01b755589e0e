from pathlib import Path
from unittest.mock import Mock

import pytest

from helpers import JAMAICA
from mot_excel.spreadsheet.saving import make_folder, save_copy, withdraw_copies

OUT = Path("out")


def copy_of(name, extension=".xlsx", edited=False):
    make_folder(Path(name).parent)
    Path(name).touch()
    copy = save_copy(Path(name), Path(JAMAICA).read_bytes(), extension, make_folder(OUT))
    if edited:
        copy.write_text(f"edited as {copy.name}")
    return copy


def withdraw(name, *spared):
    """The severities of the findings, and the files that are left."""
    severities = [each.severity for each in withdraw_copies(Path(name), OUT, spared)]
    return severities, sorted(path.name for path in OUT.iterdir())


def test_untouched_copies_are_renamed_under_every_name():
    names = [copy_of("a[1].xls").name, copy_of("a[1].xls", ".xlsm").name]
    Path("a[1].ods").touch()
    names.append(copy_of("a[1].xls").name)
    assert names == ["a[1].results.xlsx", "a[1].results.xlsm", "a[1].xls.results.xlsx"]
    assert withdraw("a[1].xls") == (
        ["warning"] * 3,
        sorted(name.replace(".results", ".OUTDATED-results") for name in names),
    )


def test_edited_copies_are_renamed_and_replace_nothing():
    for _ in range(2):
        copy_of("a.xlsm", ".xlsm", edited=True)
    assert withdraw("a.xlsm") == (["warning"] * 2, ["a.OUTDATED-results-2.xlsm", "a.OUTDATED-results.xlsm"])
    assert {path.read_text() for path in OUT.iterdir()} == {"edited as a.results.xlsm", "edited as a.results-2.xlsm"}


def test_a_copy_that_windows_holds_is_named(monkeypatch):
    copy = copy_of("a.xlsx")
    monkeypatch.setattr(Path, "rename", Mock(side_effect=PermissionError))
    (finding,) = withdraw_copies(Path("a.xlsx"), OUT, [])
    assert str(finding.worded()).startswith("warning: a.results.xlsx is from an earlier run") and copy.exists()


@pytest.mark.parametrize("edited", [False, True])
@pytest.mark.parametrize(("failing", "other"), [("a.xls", "a.xlsx"), ("a.xlsx", "a.xls"), ("a.xlsx", "a.xlsm")])
def test_the_copy_of_a_twin_stays(failing, other, edited):
    Path(failing).touch()
    copy = copy_of(other, ".xlsm" if other == "a.xlsm" else ".xlsx", edited)
    assert withdraw(failing) == ([], [copy.name])


def test_the_copy_of_a_namesake_stays_with_a_warning():
    copy_of("kenya/a.xlsx")
    assert withdraw("uganda/a.xlsx") == (["warning"], ["a.results.xlsx"])


def test_a_copy_that_is_an_input_stays():
    assert withdraw("a.xlsx", copy_of("a.xlsx")) == ([], ["a.results.xlsx"])


def test_a_first_run_has_nothing_to_withdraw():
    assert list(withdraw_copies(Path("a.xlsx"), OUT, [])) == []
