"""What people type, as one data file a language. Every language is tried on every workbook."""

import tomllib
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
