// Compiles a folder's sources.zip into compiled.zip, with the Pyodide that is in the same folder.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const inFolder = (name) => join(process.argv[2], name);
const { loadPyodide } = await import(pathToFileURL(inFolder("pyodide.mjs")));
const pyodide = await loadPyodide();
pyodide.FS.writeFile("sources.zip", readFileSync(inFolder("sources.zip")));
const script = `
import marshal
from importlib.util import MAGIC_NUMBER
from zipfile import ZipFile

with ZipFile("sources.zip") as sources, ZipFile("compiled.zip", "w") as compiled:
    for name in sources.namelist():
        code = compile(sources.read(name), name, "exec", dont_inherit=True)
        compiled.writestr(name + "c", MAGIC_NUMBER + bytes(12) + marshal.dumps(code))
`;
try {
  pyodide.runPython(script);
} catch (error) {
  // Node itself would print all of Pyodide's source, which is one line, before the cause.
  console.error(error.message);
  process.exit(1);
}
writeFileSync(inFolder("compiled.zip"), pyodide.FS.readFile("compiled.zip"));
