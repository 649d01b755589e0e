"""A finding is a record: its code and cells are the same in every language, and it is worded when it is shown."""

import ast
import dataclasses
import pickle
import re
from pathlib import Path

import pytest

import mot_excel
from helpers import JAMAICA, ROOT, edited
from mot_excel.findings import Finding, worded
from mot_excel.language import speaking
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import evaluate
from mot_excel.phrases import listed, phrase
from mot_excel.spreadsheet.cells import Cell

#: Which argument is the code.
CODE_IS_AT = {"error": 1, "warning": 1, "note": 1, "refuse": 1, "Remark": 1, "Finding": 1, "refusal": 0}
CODE_IS_AT |= {"findings.add": 2, "Finding.at": 2}
SLIPS = {
    "C8": 1_495.0,
    "H14": "Prevalence of HIV among pilots",
    "K14": "Partners per month",
    "W17": "n/a",
    "L8": None,
    "Q20": 0.03,
    "R20": 12,
    "Input-Ranges!A17": "Miners",
    "Scenarios!D8": "+5",
}


def codes_in(source):
    for node in ast.walk(ast.parse(source)):
        called = f".{ast.unparse(node.func)}" if isinstance(node, ast.Call) else ""
        at = next((at for name, at in CODE_IS_AT.items() if called.endswith(f".{name}")), None)
        if at is not None and len(node.args) > at:
            code = node.args[at]
            # A code may be handed on, but never made up.
            if not ast.unparse(code).endswith("code"):
                yield ast.unparse(code).strip("'")


def test_the_codes_are_those_that_were_released():
    """A new code goes into the list. None may leave it while its cause is still reported."""
    codes = {code for path in (ROOT / "mot_excel").rglob("*.py") for code in codes_in(path.read_text("utf-8"))}
    assert [code for code in codes if not re.fullmatch(r"[a-z][a-z0-9_]+", code)] == []
    assert codes == set((ROOT / "tests" / "released_codes.txt").read_text().split())


def test_a_finding_is_worded_in_the_language_in_which_it_is_shown():
    cells = [Cell("One", 1, 1), Cell("Two", 2, 2), Cell("One", 1, 1)]
    finding = Finding.at(cells, "note", "example", phrase("{count:,.1f}", count=1234.5), listed(["A", "B"]))
    with speaking("fr"):
        french = finding.worded()
    assert (finding.worded().message, french.message) == ("1,234.5 A and B", "1\u202f234,5 A et B")
    assert (french.code, french.sheet, french.cell, french.cells) == ("example", "One", "A1", ["A1", "Two!B2"])


def test_findings_that_were_made_in_english_read_as_if_they_were_made_in_french():
    data = Path(edited(JAMAICA, SLIPS)).read_bytes()
    english, french = (evaluate(data, "a.xlsx", Options(iterations=5, language=each)) for each in ("en", "fr"))
    assert len({finding.code for finding in english.findings}) >= 10
    with speaking("fr"):
        assert worded(english.findings) == french.messages != english.messages


def test_the_library_gives_code_and_cells_beside_what_it_gave():
    path = edited(JAMAICA, {"H17": None, "H18": "5", "H19": "4"})
    with pytest.raises(mot_excel.InputError) as raised:
        mot_excel.compute(path, language="fr")
    found = [dataclasses.asdict(finding) for finding in pickle.loads(pickle.dumps(raised.value)).findings]
    assert found == mot_excel.check(path, language="fr")
    assert list(found[0]) == ["severity", "sheet", "cell", "message", "code", "cells"]
    assert "cellule" in found[0]["message"]
    assert [(each["code"], each["cell"], each["cells"]) for each in found[:2]] == [
        ("value_missing", "H17", ["H17"]),
        ("percentage_unit_assumed", "H19", ["H19", "H18"]),
    ]
