"""Builds mot-excel.html: the page, Python and this package as one file that needs no network. See docs/browser.md."""

import argparse
import base64
import hashlib
import sys
from pathlib import Path

import mot_excel
from mot_excel.language import LANGUAGES
from mot_excel.web.page import page_html
from page_parts import downloads
from page_parts.bundles import bundle, compiled, zipped
from page_parts.downloads import BuildError, Files, cache, keep, unzipped
from page_parts.licences import licences_html

PARTS = Path(__file__).with_name("page_parts")
PACKAGE = Path(mot_excel.__file__).parent
MOST_BYTES = 30_000_000
# No source is on a network.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob:; "
    "style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'"
)
_RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")


def build(output: Path, wheel_folder: Path | None = None) -> None:
    pyodide = downloads.pyodide()
    wheels = [unzipped(wheel) for wheel in downloads.wheels(pyodide["pyodide-lock.json"], wheel_folder)]
    licences = licences_html(wheels)
    ours = {
        path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes() for path in PACKAGE.rglob("*") if path.is_file()
    }
    bundles = _pinned_bundles(pyodide, wheels) | {"package": bundle(compiled(ours, pyodide))}
    worker, start = ((PARTS / name).read_text("utf-8") for name in ("worker.js", "start.js"))
    # Each bundle is handed over as soon as it has been read, so Python starts while the browser reads on.
    blocks = [_part("worker", worker), f"<script>{start}</script>"]
    for name, data in bundles.items():
        blocks += [_part(name, base64.b64encode(data).decode()), f'<script>handOver("{name}")</script>']
    page = page_html("\n".join([licences, *blocks]), POLICY).encode()
    if len(page) > MOST_BYTES:
        raise BuildError(f"The file would have {len(page):,} bytes, and may have at most {MOST_BYTES:,}.")
    output.parent.mkdir(parents=True, exist_ok=True)
    keep(output, page)


def _part(name: str, text: str) -> str:
    return f'<script type="text/plain" id="part-{name}">{text}</script>'


def _pinned_bundles(pyodide: Files, wheels: list[Files]) -> Files:
    """Compiling these takes most of a build, so they are kept until the pins or the way to pack them change."""
    recipe = [Path(__file__), *(PARTS / name for name in ("pins.toml", "bundles.py", "compile.mjs"))]
    key = hashlib.sha256(b"".join(path.read_bytes() for path in recipe) + " ".join(LANGUAGES).encode()).hexdigest()[:16]
    paths = {name: cache() / f"{name}-{key}.gz" for name in ("runtime", "libraries")}
    if not all(path.exists() for path in paths.values()):
        standard = zipped(compiled(unzipped(pyodide["python_stdlib.zip"]), pyodide))
        keep(paths["runtime"], bundle({name: pyodide[name] for name in _RUNTIME} | {"python_stdlib.zip": standard}))
        libraries = {name: data for wheel in wheels for name, data in wheel.items()}
        keep(paths["libraries"], bundle(compiled(libraries, pyodide)))
    return {name: path.read_bytes() for name, path in paths.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("mot-excel.html"), metavar="PATH")
    parser.add_argument("--wheels", type=Path, metavar="DIR", help="the unpacked folder of Pyodide's own release")
    options = parser.parse_args()
    try:
        build(options.output, options.wheels)
    except (BuildError, OSError) as error:
        sys.exit(str(error))
    print(f"Wrote {options.output} ({options.output.stat().st_size / 1e6:.1f} MB).")


if __name__ == "__main__":
    main()
