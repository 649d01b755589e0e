"""What an .xls sheet has beside its values. A damaged record of these kinds is skipped."""

from collections.abc import Callable, Iterable, Mapping
from struct import unpack_from

from xlrd.sheet import Sheet as XlrdSheet

from ...reading.xls_cells import COLUMNS, MERGES, merges
from ...reading.xls_globals import DAMAGE, Globals
from ...reading.xls_stream import BLANK, BLANKS, WINDOW, Record, Skipped
from ...reading.xls_strings import Pieces
from ..workbook import Cell, Comment, Line, Link, Place, Sheet, Style

_ROW, _COLUMNS, _HEIGHT, _WIDTH, _EXACT_WIDTH, _PANE, _ZOOM = 0x208, 0x7D, 0x225, 0x55, 0x99, 0x41, 0xA0
_OBJECT, _OBJECT_TEXT, _COMMENT, _LINK, _TIP = 0x5D, 0x1B6, 0x1C, 0x1B8, 0x800


class Layout:
    """Fills a sheet."""

    def __init__(self, sheet: Sheet, shared: Globals, styles: Mapping[int, Style]) -> None:
        self.skipped: set[Skipped] = set()
        #: Empty cells that have a style.
        self.blanks: list[Cell] = []
        self._sheet = sheet
        self._shared = shared
        self._styles = styles
        self._width = 8 + 5 / 7
        self._exact_width = 0.0
        self._is_frozen = False
        self._split = 0, 0
        #: A comment's text is in a drawn object, which it knows by a number.
        self._last_object: int | None = None
        self._texts: dict[int | None, str] = {}
        self._last_comment: Place | None = None

    def read(self, found: Iterable[Record]) -> None:
        readers: dict[int, tuple[Skipped, Callable[..., None]]] = {
            BLANK: ("formats", self._add_blank),
            BLANKS: ("formats", self._add_blanks),
            MERGES: ("merged cells", self._add_merges),
            _ROW: ("layout settings", self._add_row),
            _COLUMNS: ("layout settings", self._add_columns),
            _HEIGHT: ("layout settings", self._set_height),
            _WIDTH: ("layout settings", self._set_width),
            _EXACT_WIDTH: ("layout settings", self._set_exact_width),
            WINDOW: ("layout settings", self._set_window),
            _PANE: ("layout settings", self._set_split),
            _ZOOM: ("layout settings", self._set_zoom),
            _COMMENT: ("comments", self._add_comment),
            _LINK: ("links", self._add_link),
            _TIP: ("links", self._add_tip),
        }
        for code, pieces in found:
            if code in readers:
                what, read = readers[code]
                try:
                    read(b"".join(pieces))
                except DAMAGE:
                    self.skipped.add(what)
            elif code == _OBJECT:
                self._last_object = int.from_bytes(pieces[0][6:8], "little")
            elif code == _OBJECT_TEXT:
                self._add_text(pieces)
        self._finish()

    def _finish(self) -> None:
        width = self._exact_width or self._width
        is_usual = 8.5 < width < 9.5
        self._sheet.default_width = None if is_usual else width
        if self._is_frozen:
            self._sheet.freeze_panes = self._split

    def _add_blank(self, data: bytes) -> None:
        row, col, style = unpack_from("<3H", data)
        if col < COLUMNS:
            self.blanks.append(Cell(row + 1, col + 1, None, self._styles.get(style)))

    def _add_blanks(self, data: bytes) -> None:
        row, first, *styles, last = unpack_from(f"<{len(data) // 2}H", data)
        if len(styles) <= last - first:
            self.skipped.add("formats")
        for col, style in zip(range(first, min(last + 1, COLUMNS)), styles, strict=False):
            self.blanks.append(Cell(row + 1, col + 1, None, self._styles.get(style)))

    def _add_merges(self, data: bytes) -> None:
        blocks = merges(data)
        self._sheet.merges += blocks
        if len(blocks) < unpack_from("<H", data)[0]:
            self.skipped.add("merged cells")

    def _add_row(self, data: bytes) -> None:
        row, height, flags, style = unpack_from("<H4xH4xHH", data)
        height &= 0x7FFF
        if flags & 0xE7:
            self._sheet.rows[row + 1] = Line(
                size=height / 20 if flags & 0x40 and height else None,
                hidden=bool(flags & 0x20),
                style=self._styles.get(style & 0xFFF) if flags & 0x80 else None,
                outline_level=flags & 7,
            )

    def _add_columns(self, data: bytes) -> None:
        first, last, width, style, flags = unpack_from("<5H", data)
        line = Line(width / 256, bool(flags & 1) or not width, self._styles.get(style), flags >> 8 & 7)
        self._sheet.columns |= dict.fromkeys(range(first + 1, min(last + 1, COLUMNS) + 1), line)

    def _set_height(self, data: bytes) -> None:
        # Some programs leave out the flags that come first.
        (height,) = unpack_from("<H", data, 0 if len(data) == 2 else 2)
        self._sheet.default_height = height / 20

    def _set_width(self, data: bytes) -> None:
        self._width = (unpack_from("<H", data)[0] or 8) + 5 / 7

    def _set_exact_width(self, data: bytes) -> None:
        self._exact_width = unpack_from("<H", data)[0] / 256

    def _set_window(self, data: bytes) -> None:
        (flags,) = unpack_from("<H", data)
        self._sheet.gridlines = bool(flags & 2)
        self._is_frozen = bool(flags & 8)
        self._sheet.right_to_left = bool(flags & 0x40)

    def _set_split(self, data: bytes) -> None:
        cols, rows = unpack_from("<HH", data)
        self._split = rows, cols

    def _set_zoom(self, data: bytes) -> None:
        above, below = unpack_from("<HH", data)
        if below and 10 <= 100 * above // below <= 400:
            self._sheet.zoom = 100 * above // below

    def _add_text(self, pieces: list[bytes]) -> None:
        """If it is damaged, the comment that needs it reports that."""
        try:
            (length,) = unpack_from("<H", pieces[0], 10)
            self._texts[self._last_object] = Pieces([b"", *pieces[1:]]).text(length)
        except DAMAGE:
            self._texts.pop(self._last_object, None)
        self._last_object = None

    def _add_comment(self, data: bytes) -> None:
        if self._shared.encoding:
            self._add_comment_of_95(data, self._shared.encoding)
            return
        row, col, flags, drawn = unpack_from("<4H", data)
        if col >= COLUMNS:
            raise ValueError("a comment lies outside its sheet")
        source = Pieces([data], 8)
        author = source.text(source.number(2))
        self._sheet.comments[row + 1, col + 1] = Comment(self._texts[drawn], author, bool(flags & 2))

    def _add_comment_of_95(self, data: bytes, encoding: str) -> None:
        """A long one goes on in further records, which have no place."""
        comments = self._sheet.comments
        row, col, length = unpack_from("<HBxH", data)
        text = data[6 : 6 + length].decode(encoding, "replace")
        if row != 0xFFFF:
            self._last_comment = row + 1, col + 1
            comments[self._last_comment] = Comment(text)
        elif self._last_comment:
            comments[self._last_comment] = Comment(comments[self._last_comment].text + text)

    def _add_link(self, data: bytes) -> None:
        row, col = unpack_from("<H2xB", data)
        parser = XlrdSheet(self._shared.book, 0, "", 0)
        # xlrd would list every cell of the link's block.
        parser.handle_hlink(bytes(8) + data[8:])
        (link,) = parser.hyperlink_list
        target = link.url_or_path or ""
        if isinstance(target, bytes):
            target = target.decode("cp1252", "replace")
        if link.textmark:
            target += f"#{link.textmark}"
        if target:
            self._sheet.links[row + 1, col + 1] = Link(target)

    def _add_tip(self, data: bytes) -> None:
        row, col = unpack_from("<2xH2xH", data)
        if link := self._sheet.links.get((row + 1, col + 1)):
            tip = data[10:].decode("utf-16-le", "replace").partition("\0")[0]
            self._sheet.links[row + 1, col + 1] = Link(link.target, tip)
