"""Writes how a converted workbook calculates, and its page headers and footers."""

import math
import re
from typing import Any

import xlsxwriter

from .workbook import Calculation, Sheet

_MOST_STEPS = 32_767
_LONGEST_HEADER = 255


class CalculatingWorkbook(xlsxwriter.Workbook):  # type: ignore[misc]
    """XlsxWriter has no way to turn iteration on."""

    calculation = Calculation()

    def _write_calc_pr(self) -> None:
        self._xml_empty_tag("calcPr", [("calcId", self.calc_id), *_settings(self.calculation), ("fullCalcOnLoad", 1)])


def _settings(calculation: Calculation) -> list[tuple[str, object]]:
    found: list[tuple[str, object]] = []
    if calculation.is_manual:
        found.append(("calcMode", "manual"))
    if calculation.is_as_displayed:
        found.append(("fullPrecision", 0))
    if calculation.iterates:
        found += [("iterate", 1), ("iterateCount", min(max(calculation.most_steps, 1), _MOST_STEPS))]
        if 0 <= calculation.least_change < math.inf:
            found.append(("iterateDelta", calculation.least_change))
    return found


def add_headers(raw: Any, sheet: Sheet) -> bool:
    """Whether all of them could be added whole."""
    is_complete = not sheet.has_other_headers
    for text, add in ((sheet.header, raw.set_header), (sheet.footer, raw.set_footer)):
        kept = _storable(text)
        # XlsxWriter takes even “R&&G” for a picture's place, and then writes nothing.
        is_possible = len(kept) <= _LONGEST_HEADER and "&G" not in kept and "&[Picture]" not in kept
        if kept and is_possible:
            add(kept)
        is_complete &= is_possible and kept == text
    return is_complete


def _storable(text: str) -> str:
    """Without the places of pictures, and what XML cannot hold."""
    without_pictures = re.sub(r"(&&)|&G", lambda found: found[1] or "", text)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", without_pictures)
