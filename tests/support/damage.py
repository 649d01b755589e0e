"""Changes a few bytes of a file, inside its parts or records, where no checksum notices.

A kind of spot is drawn first and then one spot of that kind, so that a sheet's one merge is hit as often as its cells.
"""

import re
import struct
from collections import defaultdict

from helpers import parts, zipped
from mot_excel.spreadsheet.converting.xlsb.records import records as xlsb_records
from mot_excel.spreadsheet.reading.xls_stream import records as xls_records
from mot_excel.spreadsheet.reading.xls_stream import workbook_stream

NUMBERS = [b"0", b"-1", b"1", b"255", b"16385", b"1048577", b"1000000000", b"9" * 30, b"1e308", b"1e-320", b"nan"]
WORDS = [b"", b"x", b"<", b'"', b"\xff", b"A0", b"XFE1", b"A1:XFD1048576", b"C3:A1"]
FIELDS = [
    *(bytes([byte]) * size for byte in (0, 255) for size in (1, 2, 4)),
    *(struct.pack("<I", number) for number in (16_384, 1_048_575, 1_048_576, 10**9)),
    *(struct.pack("<d", number) for number in (-1, 1e308, float("inf"), float("nan"))),
]
_XML_SPOTS = (rb'(?P<kind>[\w:-]+)="(?P<spot>[^"]*)"', rb"<(?P<kind>[\w:-]+)[^<>]*>(?P<spot>[^<]+)")
_XML_ELEMENTS = rb"(?P<spot><(?P<kind>[\w:-]+)[^<>]*/>)"


def _one_of_a_kind(spots, draw):
    """`spots` are pairs of a kind and a spot."""
    kinds = defaultdict(list)
    for kind, spot in spots:
        kinds[kind].append(spot)
    return draw.choice(draw.choice(list(kinds.values())))


def _spoilt(text, draw):
    """With one of its numbers or bytes changed, or as something else altogether."""
    numbers = list(re.finditer(rb"\d+(\.\d+)?", text))
    way = draw.random()
    if numbers and way < 0.65:
        number = draw.choice(numbers)
        return text[: number.start()] + draw.choice(NUMBERS) + text[number.end() :]
    if text and way < 0.8:
        at = draw.randrange(len(text))
        return text[:at] + bytes([draw.randrange(32, 127)]) + text[at + 1 :]
    return draw.choice(NUMBERS + WORDS)


def damaged_xml(xml, draw):
    is_removal = draw.random() < 0.1
    patterns = [_XML_ELEMENTS] if is_removal else _XML_SPOTS
    spots = [(found["kind"], found.span("spot")) for pattern in patterns for found in re.finditer(pattern, xml)]
    spots = [(kind, span) for kind, span in spots if not kind.startswith(b"xmlns:")]
    start, end = _one_of_a_kind(spots or [(b"", (0, 0))], draw)
    return xml[:start] + (b"" if is_removal else _spoilt(xml[start:end], draw)) + xml[end:]


def damaged_table(text, draw):
    """A CSV file, or a part of a Spectrum file, in which the kind of a line is its first field and its width."""
    lines = text.split(b"\n")
    row = _one_of_a_kind((((line.split(b",")[0], line.count(b",")), row) for row, line in enumerate(lines)), draw)
    fields = lines[row].split(b",")
    col = draw.choice([col for col, field in enumerate(fields) if field.strip()] or [0])
    fields[col] = _spoilt(fields[col], draw)
    lines[row : row + 1] = [b",".join(fields)] * draw.choice([0, 2, *[1] * 10])
    return b"\n".join(lines)


def _overwritten(body, draw):
    """As long as it was. Places, counts and sizes come early in a record."""
    at = draw.randrange(min(len(body), draw.choice([8, 32, 1000])) or 1)
    field = draw.choice(FIELDS) if draw.random() < 0.6 else draw.randbytes(1)
    at -= at % min(len(field), 4)
    return (body[:at] + field + body[at + len(field) :])[: len(body)]


def xlsb_record(kind, body=b""):
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)

    return varint(kind) + varint(len(body)) + body


def damaged_xlsb_part(part, draw):
    found = list(xlsb_records(part))
    index = _one_of_a_kind(((kind, index) for index, (kind, _) in enumerate(found)), draw)
    kind, body = found[index]
    found[index] = kind, body[: len(body) // 2] if draw.random() < 0.1 else _overwritten(body, draw)
    return b"".join(xlsb_record(*record) for record in found)


def damaged_xls(data, draw):
    """Gives the stream with no container, which is read alike."""
    stream = workbook_stream(data)
    for _ in range(draw.randint(1, 3)):
        at, body = _one_of_a_kind(((code, (at, body)) for code, at, body in xls_records(stream)), draw)
        if draw.random() < 0.1:
            at, body = at - 4, stream[at - 4 : at]
        stream = stream[:at] + _overwritten(body, draw) + stream[at + len(body) :]
    return stream


def damaged_zip(data, draw):
    """A part is drawn by the root of its size, so that large ones get more but not all."""
    found = parts(data)
    for name in dict.fromkeys(draw.choices(list(found), [len(part) ** 0.5 for part in found.values()], k=2)):
        if draw.random() < 0.03:
            del found[name]
        elif name.endswith(".bin"):
            found[name] = damaged_xlsb_part(found[name], draw)
        elif name.endswith((".DP", ".PJN", ".DPUAD")):
            found[name] = damaged_table(found[name], draw)
        else:
            found[name] = damaged_xml(found[name], draw)
    return zipped(found)


def damaged_bytes(data, draw):
    """Of the zip or the container itself."""
    changed = bytearray(data)
    for _ in range(draw.randint(1, 8)):
        changed[draw.randrange(len(changed))] = draw.randrange(256)
    return bytes(changed)
