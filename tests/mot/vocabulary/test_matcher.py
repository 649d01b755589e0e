"""The data files, and the matcher that reads them."""

import shutil
import subprocess
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path

import pytest

from helpers import ROOT
from mot_excel.mot.vocabulary.matcher import Rule, terms
from mot_excel.spreadsheet.words import unaccented
from mot_excel.wordings import languages


def test_every_language_uses_the_concepts_of_english():
    english = {(table, concept) for table, concepts in languages()["en.toml"].items() for concept in concepts}
    for name, tables in languages().items():
        used = {(table, concept) for table, concepts in tables.items() if table != "ours" for concept in concepts}
        assert used <= english, name


def test_no_wording_has_two_meanings_in_a_table():
    meanings = defaultdict(set)
    for tables in languages().values():
        for table, concepts in tables.items():
            for concept, wordings in concepts.items() if table not in ("ours", "values") else ():
                for wording in filter(str.strip, unaccented(wordings).split(",")):
                    for words in product(*(word.split("|") for word in wording.split())):
                        meanings[table, words].add(concept)
    assert {words: found for words, found in meanings.items() if len(found - {"filler"}) > 1} == {}


@pytest.mark.parametrize(
    ("text", "concepts"),
    [
        ("Men who have sex with men", ["msm"]),
        ("Men who have sex with women", ["men", "with", "women"]),
        ("TRAVAILLEUSES DU SEXE", ["sex_workers"]),
        ("Partners of street sex workers", ["partners", None, "sex_workers"]),
        ("Injecting drug users", ["injectors"]),
        ("", []),
    ],
)
def test_the_longest_wording_wins_and_no_word_is_lost(text, concepts):
    assert [term.concept for term in terms("groups", text)] == concepts


@pytest.mark.parametrize(
    ("found", "fits"), [("a b", True), ("a c", True), ("a", False), ("a b d", False), ("e d", True), ("", False)]
)
def test_a_rule(found, fits):
    assert Rule("a b|c !d, e").fits(set(found.split())) is fits


def test_a_language_is_added_with_no_python():
    shutil.copytree(ROOT / "mot_excel", "mot_excel", ignore=shutil.ignore_patterns("__pycache__"))
    Path("mot_excel/wordings/id.toml").write_text('[groups]\nclients = "pelanggan"\n', "utf-8-sig")
    code = "from mot_excel.mot.vocabulary.groups import standard_group; print(*standard_group('Pelanggan'))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["clients", "True"]


def test_the_longest_word_of_a_range_wins():
    shutil.copytree(ROOT / "mot_excel", "mot_excel", ignore=shutil.ignore_patterns("__pycache__"))
    Path("mot_excel/wordings/it.toml").write_text('[values]\nrange_from = "tra, tra il"\nrange_to = "e, e il"\n')
    code = "from mot_excel.mot.reading.range_ends import readings_of as r; print(*r('tra il 3% e il 6%').pop()[:3])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["3.0", "6.0", "True"]
