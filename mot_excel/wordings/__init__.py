"""What people type, as one data file a language. Every language is tried on every workbook."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache
from importlib.resources import files


@cache
def languages() -> dict[str, dict[str, dict[str, str]]]:
    """Each file's tables of wordings by concept."""
    found = sorted((file for file in files(__package__).iterdir() if file.name.endswith(".toml")), key=str)
    return {file.name: tomllib.loads(file.read_text("utf-8-sig")) for file in found}


@cache
def to_the_letter(concept: str) -> tuple[str, ...]:
    """The wordings in the table `values`, which go with numbers and have no signs. The longest is first."""
    listed = (language.get("values", {}).get(concept, "") for language in languages().values())
    found = dict.fromkeys(wording.strip() for each in listed for wording in each.split(",") if wording.strip())
    return tuple(sorted(found, key=len, reverse=True))


def meanings_of(word: str) -> set[tuple[str, str]]:
    """The table and concept of each header's wording that is this one word, in lower case and with no accents."""
    forms = [word, *(f"{word[:end]}*" for end in range(1, len(word) + 1))]
    return {meaning for form in forms for meaning in _single_words().get(form, ())}


@cache
def _single_words() -> dict[str, list[tuple[str, str]]]:
    found = defaultdict(list)
    for language in languages().values():
        for table in ("everywhere", "columns", "national", "units"):
            for concept, listed in language.get(table, {}).items():
                unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", listed))
                single = [wording.strip() for wording in unaccented.split(",") if len(wording.split()) == 1]
                for word in "|".join(single).split("|"):
                    found[word].append((table, concept))
    return dict(found)
