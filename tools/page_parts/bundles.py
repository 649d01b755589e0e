"""Packs files as the page unpacks them, with Python's modules compiled so that the page starts sooner."""

import gzip
import io
import json
import re
import tempfile
import zipfile
from pathlib import Path

from mot_excel.language import LANGUAGES

from .downloads import Files, run, unzipped

# What only developers, other platforms and windows on a desktop need.
_UNUSED = re.compile(
    r"(^|/)(tests|__pycache__)/|^numpy/f2py/"
    r"|\.data/|\.(pyi|pyd|pyx|pxd|pxi|h|c|cpp|a)$"
    # The charts have one typeface and are SVG or PNG, and workbooks need only lxml.etree.
    r"|/SourceSansPro-(?!(Regular|Bold)\.ttf)|^PIL/_webp|^lxml/(html/|objectify|isoschematron/)"
    # This one is for Python 2, and does not compile.
    r"|^olefile/olefile2\.py$"
    # Babel knows a thousand locales, and we speak five. It takes a catalogue's plural rules from them too.
    rf"|^babel/locale-data/(?!(root|{'|'.join(LANGUAGES)})\.dat|LICENSE)"
)


def compiled(files: Files, pyodide: Files) -> Files:
    """With a .pyc in place of each .py. Only Pyodide's own Python can make them."""
    files = {name: data for name, data in files.items() if not _UNUSED.search(name)}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, data in pyodide.items():
            (folder / name).write_bytes(data)
        (folder / "sources.zip").write_bytes(zipped({name: files[name] for name in files if name.endswith(".py")}))
        run("node", Path(__file__).with_name("compile.mjs"), folder)
        modules = unzipped((folder / "compiled.zip").read_bytes())
    return {name: data for name, data in files.items() if not name.endswith(".py")} | modules


def zipped(files: Files) -> bytes:
    """Not compressed, since the bundle is."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), data)
    return buffer.getvalue()


def bundle(files: Files) -> bytes:
    """One line of JSON with the names and sizes, and then the contents."""
    names = sorted(files)
    index = json.dumps([[name, len(files[name])] for name in names]).encode()
    return gzip.compress(b"".join([index, b"\n", *(files[name] for name in names)]), compresslevel=6, mtime=0)
