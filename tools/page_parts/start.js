// Starts the Worker, and is the page's backend. It is in old JavaScript, so that an old browser gets as far as being told.
(function () {
  var page = window.motExcel;
  window.handOver = function () {};
  if (!page) {
    // The page still shows that the browser is too old.
    document.body.setAttribute("data-backend", "failed");
    return;
  }
  if (!window.WebAssembly || !window.Worker || !window.DecompressionStream) return page.failed("too old");

  function taken(id) {
    var element = document.getElementById(id);
    element.remove();
    return element.textContent;
  }

  function decoded(base64) {
    if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
    var text = atob(base64), bytes = new Uint8Array(text.length);
    for (var at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return bytes;
  }

  var asked, worker;
  function answer(request, files, onProgress) {
    return new Promise(function (resolve, reject) {
      asked = { resolve: resolve, reject: reject, onProgress: onProgress };
      worker.postMessage({ request: request, files: files });
    });
  }
  function fail(reason) {
    if (asked) asked.reject(new Error(reason));
    else page.failed(reason);
  }

  // From file://, Chromium starts no Worker that is a module.
  worker = new Worker(URL.createObjectURL(new Blob([taken("part-worker")], { type: "text/javascript" })));
  worker.onerror = function (event) {
    fail(/SyntaxError/.test(event.message) ? "too old" : event.message || "Worker");
  };
  worker.onmessage = function (event) {
    var said = event.data;
    if (said.starting) page.starting(said.starting[0], said.starting[1]);
    if (said.ready) page.ready({ answer: answer });
    if (said.progress && asked.onProgress) asked.onProgress(said.progress[0], said.progress[1]);
    if (said.answer) asked.resolve(said.answer);
    if (said.failed) fail(said.failed);
  };

  var isWhole = false;
  window.handOver = function (name) {
    isWhole = name === "package";
    Promise.resolve(taken("part-" + name)).then(function (base64) {
      var stream = new Response(decoded(base64)).body.pipeThrough(new DecompressionStream("gzip"));
      return new Response(stream).arrayBuffer();
    }).then(function (bundle) {
      worker.postMessage({ name: name, bundle: bundle }, [bundle]);
    }, function (error) {
      // A RangeError is a lack of memory.
      fail(error instanceof RangeError ? String(error) : "damaged");
    });
  };
  // A download or a copy that broke off lacks the last bundle.
  document.addEventListener("DOMContentLoaded", function () { if (!isWhole) fail("damaged"); });
})();
