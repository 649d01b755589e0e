"""Writes how a converted workbook calculates, and its page headers and footers."""

import math
import re
from collections.abc import Callable
from typing import Any

import xlsxwriter

from .workbook import Calculation, Lost, Sheet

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


def add_headers(raw: Any, sheet: Sheet) -> set[Lost]:
    """Gives those that could not be added whole."""
    lost: set[Lost] = {"page headers", "page footers"} if sheet.has_other_headers else set()
    if not _add(raw.set_header, sheet.header):
        lost.add("page headers")
    if not _add(raw.set_footer, sheet.footer):
        lost.add("page footers")
    return lost


def _add(add: Callable[[str], None], text: str) -> bool:
    kept = _storable(text)
    # XlsxWriter takes even “R&&G” for a picture's place, and then writes nothing.
    is_possible = len(kept) <= _LONGEST_HEADER and "&G" not in kept and "&[Picture]" not in kept
    if kept and is_possible:
        add(kept)
    return is_possible and kept == text


def _storable(text: str) -> str:
    """Without the places of pictures, and what XML cannot hold."""
    without_pictures = re.sub(r"(&&)|&G", lambda found: found[1] or "", text)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", without_pictures)
