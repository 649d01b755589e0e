"""Brings the catalogues in mot_excel/locale/ up to date with the code: python tools/catalogues.py

A new message gets an empty translation, and one that is gone is dropped.
"""

import io
from pathlib import Path
from unittest.mock import patch

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from mot_excel.language import LANGUAGES
from mot_excel.mot.layout.fields import COLUMNS, FOR_REFERENCE, NATIONAL
from mot_excel.mot.layout.levers import LEVERS
from mot_excel.mot.layout.range_fields import RANGE_COLUMNS, SETTINGS
from mot_excel.mot.layout.sheets import EVERY_GROUP
from mot_excel.mot.model.groups import STANDARD, Route
from mot_excel.mot.template.contents import Contents
from mot_excel.mot.template.main_sheet import TOTAL_LABELS
from mot_excel.mot.template.workbook import new_workbook
from mot_excel.spreadsheet.drafting.draft import DraftSheet
from mot_excel.wordings import languages

PACKAGE = Path(__file__).parents[1] / "mot_excel"
CATALOGUES = {language: PACKAGE / "locale" / f"{language}.po" for language in LANGUAGES if language != "en"}
_HEADER = "# Model-written; no native speaker has checked it. docs/languages.md says how to correct it."


def messages() -> Catalog:
    """Every message in the code and its templates. A comment that begins "Translators:" comes along."""
    found = Catalog()
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    # Otherwise a template with a syntax error would give no messages, and no complaint.
    options = {"**.html": {"silent": "false"}}
    keywords = {"_": None, "later": None, "phrase": None, "plural": (1, 2), "plural_phrase": (1, 2)}
    for name, _, message, comments, _ in extract_from_dir(
        PACKAGE, methods, options, keywords=keywords, comment_tags=["Translators:"]
    ):
        # Without line numbers, an edit to the code changes no catalogue.
        found.add(message, locations=[(Path(name).as_posix(), 0)], auto_comments=comments)
    for text, limit in _limits().items():
        found[text].auto_comments.append(f"Translators: at most {limit} characters.")
    for text, table in _read_back().items():
        found[text].auto_comments.append(f"Translators: read back from the template, with {table} of the wordings.")
    return found


def _read_back() -> dict[str, str]:
    """The texts that must be understood again in a filled workbook, with the table that their words go in."""
    fields = [*COLUMNS.values(), *NATIONAL.values(), *RANGE_COLUMNS.values(), *SETTINGS.values()]
    headers = [text for field in fields for text in (field.heading, field.header) if text]
    tables = {
        "[scenario_inputs], [columns] or [national]": [lever.name for lever in LEVERS],
        "[columns] or [national]": [*headers, *TOTAL_LABELS.values()],
        "[reference]": [field.header for field in FOR_REFERENCE.values()],
        "[groups]": [*(group.label for group in STANDARD.values()), EVERY_GROUP],
        "[routes]": [route.value for route in Route],
        "[sheets]": ["MoT median", "MoT low", "MoT high"],
    }
    found = {text: f"[everywhere], {table}" for table, texts in tables.items() for text in texts}
    for text in languages()["fr.toml"]["ours"]:
        found[text] = f"[ours] and {found[text]}" if text in found else "[ours]"
    return found


def _limits() -> dict[str, int]:
    """Excel's, for the titles and texts of the template's help. Finding them here spares each a comment."""
    with patch.object(DraftSheet, "explain") as explain:
        new_workbook(Contents())
    fields = [*COLUMNS.values(), *NATIONAL.values(), *FOR_REFERENCE.values(), *SETTINGS.values()]
    # A field's title is left out if it is too long.
    titles = {call.args[2] for call in explain.call_args_list} - {field.title for field in fields}
    return dict.fromkeys(titles, 32) | {call.args[3]: 255 for call in explain.call_args_list}


def read(language: str) -> Catalog:
    path = CATALOGUES[language]
    return read_po(io.BytesIO(path.read_bytes()), language) if path.exists() else Catalog(language)


def write(catalogue: Catalog, wanted: Catalog) -> None:
    """Saves the translations of the wanted messages."""
    language = str(catalogue.locale)
    fresh = Catalog(language, header_comment=_HEADER, project="mot-excel", fuzzy=False)
    for message in (message for message in wanted if message.id):
        known = catalogue.get(message.id)
        text = (
            known.string
            if known and known.id == message.id
            else ("",) * fresh.num_plurals
            if message.pluralizable
            else ""
        )
        fresh.add(message.id, text, message.locations, auto_comments=message.auto_comments).flags.clear()
    buffer = io.BytesIO()
    write_po(buffer, fresh, width=0, omit_header=True, include_lineno=False)
    fields = f"Language: {language}", "Content-Type: text/plain; charset=utf-8", f"Plural-Forms: {fresh.plural_forms}"
    header = "".join(f'"{field}\\n"\n' for field in fields)
    CATALOGUES[language].write_bytes(f'{_HEADER}\nmsgid ""\nmsgstr ""\n{header}\n'.encode() + buffer.getvalue())


if __name__ == "__main__":
    wanted = messages()
    for language, path in CATALOGUES.items():
        write(read(language), wanted)
        print(
            path.name,
            sum(not all([m.string] if isinstance(m.string, str) else m.string) for m in read(language) if m.id),
            "to translate",
        )
