"""A workbook of any format, whose sheets are read only when asked for."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from traceback import walk_tb

from ..findings import InputError, refusal
from ..phrases import Text, phrase
from .cells import LAST_ROW, Sheet
from .limits import check_cells
from .references import Area
from .words import plain


class Book(ABC):
    #: What users call the format.
    kind: str
    #: Each worksheet's name, and whether it is hidden.
    hidden: dict[str, bool]
    #: Whether a spreadsheet program is known to have worked out the formulas' saved values.
    is_calculated = False
    #: Whether formulas are worked out only on request, so that their saved values may be old.
    is_manual = False
    dates_from_1904 = False
    #: The cells that had a formula before a conversion, and now have only its value.
    lost_formulas: Collection[tuple[str, int, int]] = ()
    #: What a cell costs, beside one of a workbook that is edited.
    _weight = 1.0

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._sheets: dict[str, Sheet] = {}

    @property
    def sheet_names(self) -> list[str]:
        return list(self.hidden)

    def named(self, name: str) -> str | None:
        """The sheet of that name, whatever its case, spacing or dash."""

        def letters(text: str) -> str:
            return plain(text).replace(" ", "").removesuffix("s")

        return next((sheet for sheet in self.hidden if letters(sheet) == letters(name)), None)

    def defined_names(self, sheet: str) -> Mapping[str, str]:
        """What each name, in lower case, stands for in that sheet's formulas."""
        return {}

    @property
    def tables(self) -> Mapping[str, Area]:
        """Excel's Tables, by their names in lower case."""
        return {}

    def saved_zeros_are_real(self, sheet: str) -> bool:
        """Whether a formula's saved 0 is its result, and not what a library left in the place of one."""
        return self.is_calculated or self.sheet(sheet).has_saved_results

    def comments(self, sheet: str) -> Mapping[tuple[int, int], str]:
        """By row and column."""
        return {}

    def sheet(self, name: str, most_rows: int | None = None) -> Sheet:
        """The whole sheet, or at least its first `most_rows` rows."""
        known = self._sheets.get(name)
        if known is None or (known.cut_after is not None and known.cut_after < (most_rows or LAST_ROW)):
            # Translators: the name of a damaged part of a file.
            with reading(phrase("sheet “{name}”", name=name)):
                known = self._sheets[name] = self._read(name, most_rows)
            check_cells(sum(sheet.weight for sheet in self._sheets.values()) * self._weight)
        return known

    def forget(self, name: str) -> None:
        self._sheets.pop(name, None)

    @abstractmethod
    def _read(self, name: str, most_rows: int | None) -> Sheet: ...


@contextmanager
def reading(what: Text) -> Iterator[None]:
    """For the parsing of a user's bytes, and never for what we then do with them.

    Parsers fail on damaged bytes in too many ways to list, a Rust panic (no Exception) among them.
    """
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit, ImportError, MemoryError):
        raise
    except BaseException as error:
        if _is_our_fault(error):
            raise
        cause = str(error).strip()[:120] or type(error).__name__
        raise refusal(
            "file_damaged",
            phrase(
                "The file is damaged: a part of it cannot be read ({what}: {cause}). Open it in a spreadsheet"
                " program, let that repair it and save it again, or use an earlier copy.",
                what=what,
                cause=cause,
            ),
        ) from error


def _is_our_fault(error: BaseException) -> bool:
    """In our own parsers, damage shows as a bad value or a missing key, and never as one of these."""
    frame = list(walk_tb(error.__traceback__))[-1][0]
    is_slip = isinstance(error, AssertionError | AttributeError | NameError | TypeError | ZeroDivisionError)
    return is_slip and frame.f_globals.get("__name__", "").startswith("mot_excel.")
