"""Takes a self-made .xls apart, changes its records, and puts it together again."""

import struct

from msoffcrypto.method.xor_obfuscation import DocumentXOR

BOF, EOF, BOUNDSHEET, CONTINUE = 0x809, 0x0A, 0x85, 0x3C
_END, _FREE = -2, -1


def taken_apart(stream):
    found, at = [], 0
    while stream[at : at + 4].strip(b"\0"):
        code, size = struct.unpack_from("<HH", stream, at)
        found.append((code, stream[at + 4 : at + 4 + size]))
        at += 4 + size
    return found


def put_together(found):
    """With each sheet's position put right."""
    starts, at = [], 0
    for code, data in found:
        if code == BOF and at and data[2:4] != b"\x20\0":
            starts.append(at)
        at += 4 + len(data)
    stream = b""
    for code, data in found:
        body = (struct.pack("<I", starts.pop(0)) + data[4:])[: len(data)] if code == BOUNDSHEET and starts else data
        stream += struct.pack("<HH", code, len(body)) + body
    return stream


def changed(found, code, change, which=0):
    """`change` gives one record's new content, or a list of records to take its place."""
    index = [index for index, record in enumerate(found) if record[0] == code][which]
    new = change(found[index][1])
    return found[:index] + (new if isinstance(new, list) else [(code, new)]) + found[index + 1 :]


def obfuscated(found, password):
    """With msoffcrypto's key, which it derives otherwise than we do."""
    check = next(number for number in range(0x8000, 0x10000) if DocumentXOR.verifypw(password, number))
    lock = struct.pack("<HH", DocumentXOR.create_xor_key_method1(password), check)
    is_95 = found[0][1][1] == 5
    key = DocumentXOR.create_xor_array_method1(password)
    hidden = b""
    for code, data in taken_apart(put_together([found[0], (0x2F, lock if is_95 else bytes(2) + lock), *found[1:]])):
        end = len(hidden) + 4 + len(data)
        body = bytes(DocumentXOR.rol(byte, 5, 8) ^ key[index % 16] for index, byte in enumerate(data, end))
        plain = len(data) if code in (BOF, 0x2F, 0xE1) else 4 * (code == BOUNDSHEET)
        hidden += struct.pack("<HH", code, len(data)) + data[:plain] + body[plain:]
    return hidden


def contained(streams, spare_sectors=0):
    """A compound file of one or two streams and at most 60 kB. Its table and directory come first."""
    table, small_table, body, small = [-3, _END, _END], [], b"", b""

    def chain(links, data, size):
        first, count = len(links), -(-len(data) // size)
        links += [*range(first + 1, first + count), _END]
        return first, data.ljust(count * size, b"\0")

    def entry(name, kind, right, child, first, size):
        head = name.encode("utf-16-le").ljust(64, b"\0")
        return head + struct.pack("<HBB3i36xiI4x", 2 * len(name) + 2, kind, 1, _FREE, right, child, first, size)

    def sector(links):
        return struct.pack(f"<{len(links)}i", *links).ljust(512, b"\xff")

    entries = b""
    for number, (name, stream) in enumerate(streams.items(), 1):
        if len(stream) < 4096:
            first, data = chain(small_table, stream + bytes(64 * spare_sectors), 64)
            small += data
        else:
            first, data = chain(table, stream + bytes(512 * spare_sectors), 512)
            body += data
        entries += entry(name, 2, number + 1 if number < len(streams) else _FREE, _FREE, first, len(stream))
    first, data = chain(table, small, 512) if small else (_END, b"")
    directory = (entry("Root Entry", 5, _FREE, 1, first, len(small)) + entries).ljust(512, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, _END, 0, 0
    )
    return header.ljust(512, b"\xff") + sector(table) + directory + sector(small_table) + body + data
