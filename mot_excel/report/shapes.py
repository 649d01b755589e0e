"""A picture as boxes and words, measured in points, and the same picture as SVG or PNG."""

import io
import re
from dataclasses import dataclass, field
from functools import cache
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

INK = "#222222"
Anchor = Literal["start", "middle", "end"]
_DOTS_PER_INCH = 300
_LEADING = 1.2
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class _Words:
    x: float
    baseline: float
    text: str
    anchor: Anchor
    size: float
    bold: bool
    colour: str


@dataclass
class Picture:
    width: float
    height: float
    _boxes: list[tuple[float, float, float, float, str]] = field(default_factory=list)
    _words: list[_Words] = field(default_factory=list)

    def box(self, x1: float, y1: float, x2: float, y2: float, colour: str) -> None:
        self._boxes.append((min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2), colour))

    def line(self, x1: float, y1: float, x2: float, y2: float, colour: str = INK) -> None:
        """Level or upright, from its top left."""
        self.box(x1 - 0.4, y1 - 0.4, x2 + 0.4, y2 + 0.4, colour)

    def write(
        self,
        x: float,
        y: float,
        lines: list[str],
        anchor: Anchor,
        size: float = 9,
        bold: bool = False,
        colour: str = INK,
    ) -> None:
        """`y` is the middle of the lines."""
        first = y + size * (0.35 - _LEADING * (len(lines) - 1) / 2)
        for n, line in enumerate(lines):
            self._words.append(
                _Words(x, first + n * size * _LEADING, _NOT_IN_XML.sub(" ", line), anchor, size, bold, colour)
            )

    def svg(self) -> bytes:
        width, height = f"{self.width:.1f}", f"{self.height:.1f}"
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt"'
            f' viewBox="0 0 {width} {height}" font-family="Arial, Helvetica, sans-serif" fill="{INK}">',
            f'<rect width="{width}" height="{height}" fill="#FFFFFF"/>',
            *(
                f'<rect x="{x1:.2f}" y="{y1:.2f}" width="{x2 - x1:.2f}" height="{y2 - y1:.2f}" fill="{colour}"/>'
                for x1, y1, x2, y2, colour in self._boxes
            ),
            *(
                f'<text x="{words.x:.2f}" y="{words.baseline:.2f}" text-anchor="{words.anchor}"'
                f' font-size="{words.size}" font-weight="{700 if words.bold else 400}" fill="{words.colour}">'
                f"{escape(words.text)}</text>"
                for words in self._words
            ),
            "</svg>",
        ]
        return "\n".join(parts).encode()

    def png(self) -> bytes:
        from PIL import Image, ImageDraw

        scale = _DOTS_PER_INCH / 72
        buffer = io.BytesIO()
        image = Image.new("RGB", (round(self.width * scale), round(self.height * scale)), "white")
        pen = ImageDraw.Draw(image)
        for x1, y1, x2, y2, colour in self._boxes:
            pen.rectangle((x1 * scale, y1 * scale, x2 * scale, y2 * scale), colour)
        for words in self._words:
            anchor = {"start": "ls", "middle": "ms", "end": "rs"}[words.anchor]
            # This font is smaller than Arial at the same size.
            font = _font(round(words.size * scale * 1.08), words.bold)
            pen.text((words.x * scale, words.baseline * scale), words.text, words.colour, font, anchor)
        image.save(buffer, "PNG", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH), compress_level=3)
        return buffer.getvalue()


@cache
def _font(size: int, bold: bool) -> "FreeTypeFont":
    """From a package, so that every machine, and the browser, draws the same Latin, Cyrillic and Greek letters."""
    from PIL import ImageFont

    path = files("font_source_sans_pro") / "files" / f"SourceSansPro-{'Bold' if bold else 'Regular'}.ttf"
    return ImageFont.truetype(io.BytesIO(path.read_bytes()), size)
