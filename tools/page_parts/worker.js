// Runs mot_excel under Pyodide. The first messages are the bundles, and each later one is a question for web/api.py.
const STEPS = 5;
// Never asked for: Pyodide only wants addresses, and `fetch` is answered here.
const HOME = "file:///pyodide/";
const GLUE = `
import gc, json
# Most of what is made lives on, so looking for garbage often is wasted.
gc.set_threshold(100_000)
from pyodide.ffi import to_js
from mot_excel.web.api import answer

def ask(request, files, progress):
    reply, made = answer(json.loads(request), [(file.name, file.data.to_bytes()) for file in files], progress)
    return to_js([json.dumps(reply), [[name, data] for name, data in made.items()]])

ask`;

// The page unzips the bundles, which so takes none of Python's time.
const arrive = {};
const [RUNTIME, ...PACKAGES] = ["runtime", "libraries", "package"].map(
  (name) => new Promise((resolve) => (arrive[name] = resolve)),
);

function unpacked(bundle) {
  const bytes = new Uint8Array(bundle);
  let at = bytes.indexOf(10) + 1;
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  return new Map(index.map(([name, size]) => [name, bytes.subarray(at, (at += size))]));
}

async function loaded(runtime) {
  // Pyodide would wait for ever if its WebAssembly were refused.
  if (!WebAssembly.validate(runtime.get("pyodide.asm.wasm"))) throw new WebAssembly.CompileError();
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (address) => new Response(runtime.get(String(address).slice(HOME.length)), { headers });
  // By this Pyodide tells a Worker that is no module, and refuses it, though it needs only import().
  self.importScripts = () => {
    throw new TypeError("Use import().");
  };
  const module = (name) => import(URL.createObjectURL(new Blob([runtime.get(name)], { type: "text/javascript" })));
  return (await module("pyodide.mjs")).loadPyodide({
    indexURL: HOME,
    packageBaseUrl: HOME,
    createPyodideModule: (await module("pyodide.asm.mjs")).default,
    lockFileContents: new TextDecoder().decode(runtime.get("pyodide-lock.json")),
  });
}

async function start() {
  const reached = (step) => postMessage({ starting: [step, STEPS] });
  reached(1);
  const runtime = await RUNTIME;
  reached(2);
  const [pyodide, ...packages] = await Promise.all([loaded(runtime), ...PACKAGES]);
  reached(3);
  const site = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const [name, data] of packages.flatMap((files) => [...files])) {
    const path = `${site}/${name}`;
    pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    pyodide.FS.writeFile(path, data, { canOwn: true });
  }
  reached(4);
  // A library is loaded when Python first imports it, so Pillow waits for the first PNG.
  return pyodide.runPython(`import sys; sys.path_importer_cache.pop("${site}", None)${GLUE}`);
}

function fail(error, isStarting) {
  const isOld = isStarting && (error instanceof SyntaxError || error instanceof WebAssembly.CompileError);
  postMessage({ failed: isOld ? "too old" : String(error) });
}

let ask;
start().then((found) => { ask = found; postMessage({ ready: true }); }, (error) => fail(error, true));
self.onmessage = ({ data }) => {
  if (data.bundle) return arrive[data.name](unpacked(data.bundle));
  try {
    const progress = (done, total) => postMessage({ progress: [done, total] });
    const [reply, files] = ask(JSON.stringify(data.request), data.files, progress);
    postMessage({ answer: { reply: JSON.parse(reply), files: Object.fromEntries(files) } });
  } catch (error) {
    fail(error, false);
  }
};
