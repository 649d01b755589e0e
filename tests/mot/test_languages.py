"""The template and the copy in each language."""

import re
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest
from openpyxl.workbook.defined_name import DefinedName

from helpers import edited, load
from mot_excel.findings import InputError
from mot_excel.language import LANGUAGES, _, speaking, translation
from mot_excel.mot.layout.levers import LEVERS, lever_named
from mot_excel.mot.layout.record import RECORD_SHEET
from mot_excel.mot.model.groups import STANDARD, Route
from mot_excel.mot.options import Options
from mot_excel.mot.pipeline import compute_file, evaluate, make_copy
from mot_excel.mot.template.contents import Contents
from mot_excel.mot.template.examples import EXAMPLES
from mot_excel.mot.template.new_file import write_new
from mot_excel.mot.template.workbook import new_workbook
from mot_excel.mot.vocabulary.groups import route_named, standard_group
from mot_excel.spreadsheet.drafting.draft import DraftSheet
from mot_excel.spreadsheet.our_sheets import is_ours
from mot_excel.spreadsheet.reading.formats import open_xlsx
from mot_excel.wordings import languages

OTHERS = [language for language in LANGUAGES if language != "en"]


@cache
def made(language, example="jamaica"):
    with speaking(language):
        return new_workbook(EXAMPLES[example] if example else Contents())


def saved(data, name="book.xlsx"):
    Path(name).write_bytes(data)
    return Path(name)


def computed(data, language=None):
    return evaluate(data, "book.xlsx", Options(iterations=20, language=language))


def numbers(computation):
    reading, results = computation.reading, computation.results
    return (
        [(row.group.key, row.new_infections, row.share_bounds) for row in results.groups],
        reading.study.model.rule,
        [scenario.changes for scenario in reading.study.scenarios],
        [source.shares for source in reading.study.sources],
        [(item.field, item.cell.ref) for item in reading.target.main.calculated],
        {key: cell.ref for key, cell in (reading.origin.main.layout.national | reading.origin.ranges.cells).items()},
        reading.origin.main.layout.columns,
        {key: cell.ref for key, cell in reading.origin.ranges.ranges.items()},
        [(finding.severity, finding.cell) for finding in computation.findings],
    )


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize("language", OTHERS)
def test_an_example_is_read_as_the_english_one_is(language, example):
    english, own = computed(made("en", example)), computed(made(language, example))
    assert own.language == language
    assert numbers(own) == numbers(english), own.findings
    assert numbers(computed(made(language, example), "en")) == numbers(english)


@pytest.mark.parametrize("language", OTHERS)
def test_the_blank_template_filled_in_gets_no_warning(language):
    example = load(saved(made("en"))).worksheets[0]
    typed = {cell.coordinate: cell.value for row in example for cell in row if isinstance(cell.value, int | float)}
    filled = edited(saved(made(language, None)), typed | {f"{translation('Spending', language)}!B7": 1000})
    found = make_copy(computed(Path(filled).read_bytes())).computation
    assert [finding for finding in found.findings if finding.severity != "note"] == []
    assert found.results.total == pytest.approx(computed(made("en")).results.total)
    assert [budget.amount for budget in found.reading.study.spending] == [1000]


@pytest.mark.parametrize("language", OTHERS)
def test_every_entry_of_the_lists_is_understood(language):
    with speaking(language):
        assert [lever_named(_(lever.name)) for lever in LEVERS] == list(LEVERS)
        assert [route_named(_(route.value)) for route in Route] == list(Route)
        assert [standard_group(_(group.label)) for group in STANDARD.values()] == [(key, True) for key in STANDARD]
        for text, spellings in languages()[f"{language}.toml"]["ours"].items():
            assert _(text) in spellings.split(" | ")


@pytest.mark.parametrize("language", OTHERS)
def test_the_formulas_follow_the_translated_sti_rule(language):
    word = translation("partner", language)
    book = edited(saved(made(language)), {"R8": word})
    assert computed(Path(book).read_bytes()).reading.study.model.rule == "partner"
    assert f'TRIM($R$8)="{word}"' in load(book).worksheets[0]["R17"].value


@pytest.mark.parametrize(("first", "second"), [("en", "fr"), ("fr", "es"), ("es", "pt"), ("pt", "ru"), ("ru", "en")])
def test_a_copy_in_another_language_has_each_sheet_once(first, second):
    copy = make_copy(computed(made(first)))
    again = make_copy(computed(copy.data, second))
    before, after = open_xlsx(copy.data), open_xlsx(again.data)
    assert len(after.sheet_names) == len(before.sheet_names)
    assert {translation(name, second) for name in ("Output Graphs", "Runs")} | {RECORD_SHEET} <= set(after.sheet_names)
    typed_on = [name for name in before.sheet_names if not is_ours(before, name)]
    assert [name for name in after.sheet_names if not is_ours(after, name)] == typed_on
    assert numbers(computed(again.data))[:-1] == numbers(copy.computation)[:-1]
    assert computed(again.data).language == second
    for name in after.sheet_names:
        assert len(name) <= 31
        assert not re.search(r"[\[\]:*?/\\]|\(mot-excel", name)


@pytest.mark.parametrize("by_name", [False, True])
def test_a_sheet_that_a_user_refers_to_keeps_its_name(by_name):
    book, target = load(saved(made("fr"))), "'Graphiques des résultats'!$B$7"
    if by_name:
        book.defined_names["mine"] = DefinedName("mine", attr_text=target)
    else:
        book.create_sheet("Mine")["A1"] = f"={target}"
    book.save("mine.xlsx")
    data = Path("mine.xlsx").read_bytes()
    for language in ("ru", "en"):
        data = make_copy(computed(data, language)).data
        names = open_xlsx(data).sheet_names
        assert "Graphiques des résultats" in names
        assert translation("Output Graphs", language) not in names


def test_a_new_workbook_remembers_its_language_and_keeps_the_users_words():
    write_new(Path("new.xlsx"), example="jamaica", country="Guide", spectrum=None, year=None, language="es")
    outcome = compute_file(Path("new.xlsx"), None, Options(iterations=20))
    assert (outcome.language, outcome.json()["language"], outcome.json()["country"]) == ("es", "es", "Guide")
    assert ("format", "2") in [row[:2] for row in load(outcome.output)[RECORD_SHEET].values]
    with pytest.raises(InputError):
        write_new(Path("other.xlsx"), example=None, country=None, spectrum=None, year=None, language="xx")


@pytest.mark.parametrize("language", LANGUAGES)
def test_help_and_lists_are_inside_excels_limits_uncut(language):
    with speaking(language), patch.object(DraftSheet, "explain", autospec=True, side_effect=DraftSheet.explain) as spy:
        book = load(saved(new_workbook(Contents())))
    for call in spy.call_args_list:
        title, text = call.args[3:5]
        assert len(title) <= 32, title
        assert len(text) <= 255, text
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    # XlsxWriter drops a rule whose message or list is too long.
    assert len(rules) == spy.call_count
    lists = [rule.formula1 for rule in rules if rule.type == "list" and rule.formula1.startswith('"')]
    assert sorted(len(each.split(",")) for each in lists) == [2, len(Route)]
