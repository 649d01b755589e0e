"""Every message is in every catalogue, and no text goes round them."""

import ast
import re
from functools import cache
from pathlib import Path
from string import Formatter

import catalogues
import pytest
from lxml import html

from helpers import FEW_RUNS, cli, compute, load, results, warnings_in
from mot_excel.language import _, number, plural, speaking
from mot_excel.wordings import languages

OTHERS = list(catalogues.CATALOGUES)
wanted = cache(catalogues.messages)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return {(name, spec) for _text, name, spec, _conversion in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("language", OTHERS)
def test_the_catalogue_has_every_message_with_its_placeholders(language):
    """If not, run: python tools/catalogues.py"""
    catalogue = catalogues.read(language)
    assert {message.id for message in catalogue} == {message.id for message in wanted()}
    for message in (message for message in catalogue if message.id):
        texts = forms(message.string)
        assert all(texts) and not message.fuzzy, message.id
        assert len(texts) == (catalogue.num_plurals if message.pluralizable else 1), message.id
        # A singular may leave out its count, but only where that form is for 1 alone.
        allowed = [placeholders(text) for text in forms(message.id)][-1 if language == "ru" else 0 :]
        assert all(placeholders(text) in allowed for text in texts), message.id


def test_numbers_and_plurals_are_the_languages_own():
    with speaking("fr"):
        assert (number(2489, ",.0f"), number(0.318, ".1%")) == ("2\u202f489", "31,8\xa0%")
        assert _("“{name}”", name="1.5") == "«\xa01.5\xa0»"
    with speaking("ru"):
        russian = catalogues.read("ru")
        message = next(
            each
            for each in russian
            if each.pluralizable and len(set(each.string)) == 3 and len(placeholders(each.id[1])) == 1
        )
        assert [plural(*message.id, count) for count in (21, 3, 11)] == [
            text.format(count=count) for text, count in zip(message.string, (21, 3, 11), strict=True)
        ]
    assert number(2489.5, ",.1f") == "2,489.5"


#: These stay in English.
ENGLISH = ("ipm/", "contact_rate/", "cli/ipm.py", "cli/contact_rate.py", "cli/flags.py", "cli/__init__.py")
#: What is given to these is no text for a user of the MoT, or is marked for the catalogues.
NOT_SHOWN = {
    "_",
    "later",
    "plural",
    "phrase",
    "plural_phrase",
    "Rule",
    "option",
    "UsageError",
    "ValueError",
    "KeyError",
    "IndexError",
    "compile",
    "filterwarnings",
}
#: Any word that is given to these is shown.
SHOWN = {
    "Column",
    "Table",
    "Page",
    "Chart",
    "heading",
    "explain",
    "error",
    "warning",
    "note",
    "refuse",
    "InputError",
    "refusal",
    "say",
}
CONCEPTS = {concept for table in languages()["en.toml"].values() for concept in table}
SENTENCE = re.compile(r"\b[A-Za-z]{2,},? [a-z]+,? [a-z]{2,}\b|\b[A-Z][a-z]+ [a-z]{2,}\b")


def bypassing(source):
    """Literals that read as English, outside docstrings and the calls above. "# English" exempts a line's statement."""
    lines = source.splitlines()

    def walk(node, is_shown):
        name = getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else None
        if isinstance(node, ast.stmt) and (
            (isinstance(getattr(node, "value", None), ast.Constant) and isinstance(node, ast.Expr))
            or lines[node.lineno - 1].endswith("# English")
        ):
            return
        if name in NOT_SHOWN:
            if name in ("_", "later", "plural", "phrase", "plural_phrase") and isinstance(node.args[0], ast.JoinedStr):
                yield node.lineno, "an f-string"
            for keyword in node.keywords if name in ("_", "plural", "phrase", "plural_phrase") else ():
                yield from walk(keyword.value, False)
            return
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            is_text = SENTENCE.search(node.value) or (is_shown and re.fullmatch(r"[A-Z][a-z]+", node.value))
            if is_text and not set(node.value.split()) <= CONCEPTS:
                yield node.lineno, node.value
        for child in ast.iter_child_nodes(node):
            yield from walk(child, name in SHOWN if name is not None else is_shown)

    return list(walk(ast.parse(source), False))


def test_no_text_bypasses_the_catalogues():
    sources = {path.relative_to(catalogues.PACKAGE).as_posix(): path for path in catalogues.PACKAGE.rglob("*.py")}
    found = {name: bypassing(path.read_text("utf-8")) for name, path in sources.items() if not name.startswith(ENGLISH)}
    assert {name: texts for name, texts in found.items() if texts} == {}


@pytest.mark.parametrize(
    "code", ['findings.note(cell, f"{x} is not read.")', 'Column("Share")', '_(f"A {x}")', '_("{x}", x="is too large")']
)
def test_a_bypass_is_seen(code):
    assert bypassing(code)


@pytest.mark.parametrize("language", OTHERS)
def test_the_example_gives_the_same_numbers(language):
    def numbers(value):
        if isinstance(value, dict):
            return {key: numbers(each) for key, each in value.items()}
        return (
            [numbers(each) for each in value] if isinstance(value, list) else None if isinstance(value, str) else value
        )

    for each in ("en", language):
        assert cli("new", f"{each}.xlsx", "--example", "jamaica", "--language", each).exit_code == 0
    english, other = results("en.xlsx"), results(f"{language}.xlsx")
    assert (other["language"], warnings_in(other)) == (language, [])
    assert numbers(other) == numbers(english)
    assert [group["key"] for group in other["groups"]] == [group["key"] for group in english["groups"]]


def test_a_russian_run_shows_no_english():
    cli("new", "a.xlsx", "--example", "jamaica", "--language", "ru")
    result = compute("a.xlsx", "--report", *FEW_RUNS)
    book = load(result["output"], values=True)
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    texts = [
        value for sheet in shown for row in sheet.values for value in (sheet.title, *row) if isinstance(value, str)
    ]
    texts += [rule.prompt or "" for sheet in shown for rule in sheet.data_validations.dataValidation]
    texts += html.fromstring(Path(result["report"]).read_text("utf-8")).xpath("//body//text()[not(parent::style)]")
    texts.append(cli("compute", "a.xlsx", *FEW_RUNS).stdout)
    # Citations, commands and the values of keys keep their Latin letters, and the catalogue has them all.
    kept = {
        word
        for message in catalogues.read("ru")
        if message.id
        for text in forms(message.string)
        for word in re.findall(r"[A-Za-z]{3,}", re.sub(r"\{.*?\}", "", text))
    }
    found = {word for text in texts for word in re.findall(r"\b[A-Za-z]{3,}\b", text)}
    assert found - kept <= {"xlsx", "results", "higher"}
