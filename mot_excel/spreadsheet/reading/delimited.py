"""CSV files as people save them, read as a book of one sheet."""

import codecs
import csv
import io
import re
from collections import Counter

from ...findings import refusal
from ...phrases import phrase
from ..book import Book, reading
from ..cells import Cell, Sheet
from ..entries.numbers import decimal_mark
from ..limits import check_cells

_PLAIN_NUMBER = re.compile(r"\s*-?(0|[1-9]\d{0,14})(\.\d+)?([eE]-?\d\d?)?\s*")
#: What spreadsheet programs save as plain “CSV”, the likeliest first, by the names that users know.
CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp1251": "Windows-1251", "cp850": "DOS 850"}
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_ACCENTED = "àáâãäåçèéêëìíîïñòóôõöøùúûüœß"
# Signs that may stand between words or beside one, and those that only open or close one.
_BETWEEN, _OPENING, _CLOSING = "[’–—\xa0]", "“‘«¿¡±€", "”»…†‡‰°º²³"


class CsvBook(Book):
    kind = ".csv"
    _weight = 0.1

    def __init__(self, data: bytes, name: str) -> None:
        super().__init__(data)
        self.hidden = {name: False}
        self._text, self.encoding, self.is_encoding_sure = _decode(data)

    @property
    def telling_words(self) -> list[str]:
        """Those that another code page would spell otherwise."""
        return _beyond_ascii(self._text)

    def _read(self, name: str, most_rows: int | None) -> Sheet:
        # Translators: the name of a damaged part of a file.
        with reading(phrase("text")):
            delimiter = _delimiter(self._text)
            check_cells((self._text.count(delimiter) + self._text.count("\n")) * self._weight)
            rows = list(csv.reader(io.StringIO(self._text, newline=None), delimiter=delimiter))
        mark = decimal_mark({text for row in rows for text in row if "," in text or "." in text})
        # Where a comma may be the decimal mark, 1.495 is left as text for the rest of the file to settle.
        points_are_decimal = mark == "." or (delimiter == "," and mark is None)
        sheet = Sheet(name)
        for row, texts in enumerate(rows, 1):
            for col, text in enumerate(texts, 1):
                if text.strip():
                    is_number = _PLAIN_NUMBER.fullmatch(text) and (points_are_decimal or "." not in text)
                    sheet.cells[row, col] = Cell(name, row, col, float(text) if is_number else text)
        return sheet


def _decode(data: bytes) -> tuple[str, str, bool]:
    start = data[:200]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
        is_sure = True
    except UnicodeDecodeError:
        encoding, is_sure = _code_page(data)
        text = data.decode(encoding, errors="replace")
    if "\0" in text.rstrip("\0"):
        raise refusal(
            "not_a_workbook", phrase("The file is neither a workbook nor a CSV file. Save the table as .xlsx or .csv.")
        )
    return text.rstrip("\0\x1a").replace("\ufeff", ""), encoding, is_sure


def _code_page(data: bytes) -> tuple[str, bool]:
    """The one that gives the fewest odd words, and whether it alone gives none. A file does not say which it is."""
    sample = b" ".join(list(dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data[:2_000_000]))))
    texts = {page: sample.decode(page, errors="replace") for page in CODE_PAGES}
    odd = {page: sum(not _is_word(word) for word in _beyond_ascii(text)) for page, text in texts.items()}
    best = min(odd, key=lambda page: odd[page])
    return best, {texts[page] for page in odd if not odd[page]} == {texts[best]}


def _beyond_ascii(text: str) -> list[str]:
    return list(dict.fromkeys(word[0] for word in _WORD.finditer(text) if not word[0].isascii()))


def _is_word(text: str) -> bool:
    """Whether it is Cyrillic, or Latin with a few accents, and has its capitals where words have them."""
    for word in filter(None, re.split(_BETWEEN, text.lstrip(_OPENING).rstrip(_CLOSING))):
        lower = word.lower()
        accents = sum(letter in _ACCENTED for letter in lower)
        is_latin = re.fullmatch(f"[a-z{_ACCENTED}]+", lower) and accents <= len(word) // 2 + 1
        is_cyrillic = re.fullmatch("[а-яёіїєґў]+", lower) and (
            word.isupper() or len(word) < 4 or re.search("[аеёиоуыэюяії]", lower)
        )
        if not (word.isascii() or ((is_latin or is_cyrillic) and (word.isupper() or word[1:] == lower[1:]))):
            return False
    return True


def _delimiter(text: str) -> str:
    """The one that splits most lines into the same number of fields."""
    lines = [line for line in text[:100_000].splitlines()[:200] if line.strip()]

    def evenness(delimiter: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    # In a tie the comma loses, since it may be a decimal mark.
    return max("\t;|,", key=evenness)
