"""The zip behind an .xlsx: its parts, their relationships and types. Untouched parts keep their bytes."""

import io
import posixpath
import re
import shutil
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from urllib.parse import unquote

from lxml import etree

from ...findings import refusal
from ...phrases import phrase
from ..book import reading
from ..limits import check_markup, check_part

Element = etree._Element

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_RELATIONSHIPS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_RELATIONSHIPS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_TYPES = "[Content_Types].xml"


def parse(xml: bytes) -> Element:
    check_markup(xml)
    # A parser is not safe to share between threads.
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(xml, parser)
    if root.getroottree().docinfo.doctype:
        raise refusal(
            "xml_entities",
            phrase(
                "The file declares XML entities or a document type, which spreadsheet programs never write, so it was"
                " not read. If you trust it, open it in a spreadsheet program and save it again."
            ),
        )
    return root


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def tag_beside(element: Element, name: str) -> str:
    """The tag `name` in an element's namespace."""
    return "".join((*str(element.tag).rpartition("}")[:2], name))


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def integer(element: Element, attribute: str, default: int = 0) -> int:
    """Some programs write 2 as "2.0", which spreadsheet programs accept."""
    text = element.get(attribute) or str(default)
    if text.isascii() and text.isdecimal() and len(text) < 20:
        return int(text)
    # Translators: the name of a damaged part of a file.
    with reading(phrase("element “{local_name}”", local_name=local_name(element))):
        return int(re.sub(r"\.0*$", "", text))


def child(parent: Element, name: str, after: tuple[str, ...] = ()) -> Element:
    """The child of that name. A missing one is made where the schema wants it: behind those in `after`."""
    found = next(parent.iterchildren(f"{{*}}{name}"), None)
    if found is None:
        found = parent.makeelement(tag_beside(parent, name))
        before = [index for index, other in enumerate(parent) if local_name(other) in after]
        parent.insert(max(before, default=-1) + 1, found)
    return found


@dataclass(frozen=True)
class Relationship:
    id: str
    kind: str
    part: str


class Package:
    """Part names have no leading slash, and match whatever their case."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {_key(entry.filename): entry for entry in self._zip.infolist()}
        self._changed: dict[str, bytes | Element] = {}
        self._indexes: dict[str, Element] = {}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries

    @property
    def parts(self) -> list[str]:
        return [entry.filename for entry in self._entries.values() if not entry.is_dir()]

    @property
    def unpacked_size(self) -> int:
        return sum(entry.file_size for entry in self._zip.infolist())

    def read(self, part: str, most: int = -1) -> bytes:
        if (content := self._changed.get(_key(part))) is not None:
            return content if isinstance(content, bytes) else serialise(content)
        # Translators: the name of a damaged part of a file.
        with reading(phrase("part {part}", part=part)), self._zip.open(entry := self._entries[_key(part)]) as stream:
            check_part(part, entry.file_size if most < 0 else most)
            # Asking for a size keeps a part that lies about its own from filling memory.
            return stream.read(entry.file_size + 1 if most < 0 else most)

    def xml(self, part: str) -> Element:
        xml = self.read(part)
        # Translators: the name of a damaged part of a file.
        with reading(phrase("part {part}", part=part)):
            return parse(xml)

    def _index(self, part: str) -> Element:
        """The list of types or of relationships, parsed once and changed in place."""
        if _key(part) not in self._indexes:
            self._indexes[_key(part)] = self.xml(part) if part in self else parse(_NO_RELATIONSHIPS)
        return self._indexes[_key(part)]

    def write(self, part: str, content: bytes | Element, content_type: str | None = None) -> None:
        self._entries.setdefault(_key(part), zipfile.ZipInfo(part))
        self._changed[_key(part)] = content
        if content_type:
            types = self._types_without(part)
            tag = tag_beside(types, "Override")
            self._overrides[_key(part)] = [etree.SubElement(types, tag, PartName=f"/{part}", ContentType=content_type)]
            self.write(_TYPES, types)

    def remove(self, part: str) -> None:
        for name in (part, rels_of(part)):
            self._entries.pop(_key(name), None)
            self._changed.pop(_key(name), None)
            self._indexes.pop(_key(name), None)
        self.write(_TYPES, self._types_without(part))

    def _types_without(self, part: str) -> Element:
        types = self._index(_TYPES)
        for override in self._overrides.pop(_key(part), ()):
            types.remove(override)
        return types

    @cached_property
    def _overrides(self) -> dict[str, list[Element]]:
        found = defaultdict(list)
        for item in self._index(_TYPES):
            found[_key(item.get("PartName", ""))].append(item)
        return found

    def content_types(self) -> dict[str, str]:
        """The type of each part that has one of its own."""
        if _TYPES not in self:
            raise KeyError(_TYPES)
        overrides = self._index(_TYPES).iterfind("{*}Override")
        return {item.get("PartName", "").lstrip("/"): item.get("ContentType", "") for item in overrides}

    def content_type(self, part: str) -> str:
        """Its own, or else that of its extension."""
        own = (kind for name, kind in self.content_types().items() if _key(name) == _key(part))
        by_extension = (
            item.get("ContentType", "")
            for item in self._index(_TYPES).iterfind("{*}Default")
            if _key(part).endswith(f".{item.get('Extension', '').lower()}")
        )
        return next(own, None) or next(by_extension, "")

    def free_name(self, like: str) -> str:
        numbered, extension = posixpath.splitext(like)
        stem = numbered.rstrip("0123456789")
        return next(name for n in count(1) if (name := f"{stem}{n}{extension}") not in self)

    def relationships(self, part: str) -> list[Relationship]:
        """Where a part points within the package ('' is the package itself). Links outside are left alone."""
        if rels_of(part) not in self:
            return []
        found = []
        for item in self._index(rels_of(part)).iterfind("{*}Relationship"):
            if item.get("TargetMode") != "External":
                kind = item.get("Type", "").rpartition("/")[2]
                found.append(Relationship(item.get("Id", ""), kind, _resolved(part, item.get("Target", ""))))
        return found

    def related(self, part: str, kind: str) -> str | None:
        return next((r.part for r in self.relationships(part) if r.kind == kind and r.part in self), None)

    def relate(self, part: str, kind: str, target: str, identifier: str | None = None) -> str:
        rels = self._index(rels_of(part))
        taken = {item.get("Id") for item in rels}
        identifier = identifier or next(f"rId{n}" for n in count(1) if f"rId{n}" not in taken)
        path = _relative(part, target)
        etree.SubElement(rels, tag_beside(rels, "Relationship"), Id=identifier, Type=f"{RELATION}/{kind}", Target=path)
        # Some packages give each list of relationships its own type, and have no default for them.
        has_default = any(item.get("Extension", "").lower() == "rels" for item in self._index(_TYPES))
        self.write(rels_of(part), rels, None if has_default or rels_of(part) in self else _RELATIONSHIPS_TYPE)
        return identifier

    def unrelate(self, part: str, identifier: str) -> None:
        rels = self._index(rels_of(part))
        rels[:] = [item for item in rels if item.get("Id") != identifier]
        self.write(rels_of(part), rels)

    def reachable(self, start: str = "") -> set[str]:
        seen = set()
        waiting = [start]
        while waiting:
            if (part := waiting.pop()) not in seen:
                seen.add(part)
                waiting += [relationship.part for relationship in self.relationships(part)]
        return seen

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
            for key, entry in self._entries.items():
                # Opened by name, an entry gets a fixed date, so the same run gives the same file.
                with target.open(entry.filename.replace("\\", "/"), "w") as stream:
                    if key in self._changed:
                        stream.write(self.read(entry.filename))
                    else:
                        # Translators: the name of a damaged part of a file.
                        with reading(phrase("part {part}", part=entry.filename)), self._zip.open(entry) as source:
                            shutil.copyfileobj(source, stream)
        return buffer.getvalue()


@lru_cache(maxsize=4096)
def _resolved(part: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target.replace("\\", "/"))).lstrip("/")


@lru_cache(maxsize=4096)
def _relative(part: str, target: str) -> str:
    return posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")


@lru_cache(maxsize=4096)
def rels_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


@lru_cache(maxsize=4096)
def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()
