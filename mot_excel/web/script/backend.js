// Whatever computes for the page is asked one thing at a time, and nothing until it is ready.
let begin, refuse;
let waiting = 0;
// Every request carries this.
const spoken = { language: "en", language_chosen: false };
const backend = new Promise((resolve, reject) => { begin = resolve; refuse = reject; });
let queue = backend.catch(() => {});

window.motExcel = {
  starting(done, total) {
    if (document.body.dataset.backend !== "starting") return;
    if (!waiting) say(sentence("starting"), true);
    showProgress(done, total);
  },
  ready(found) {
    document.body.dataset.backend = "ready";
    say("");
    begin(found);
  },
  failed(reason) {
    document.body.dataset.backend = "failed";
    if (reason === "too old") $("too-old").hidden = false;
    else showProblem("failure", reason === "damaged" ? sentence("damaged") : sentence("failed", { reason }));
    say("");
    refuse(new Error(reason));
  },
};

// Gives null if there is no answer, or if `isWanted` says that the user has moved on.
function ask(request, files, message, isWanted = () => true) {
  if (document.body.dataset.backend === "starting") say(sentence("held"), true);
  const asked = Object.assign({}, spoken, request);
  waiting += 1;
  document.body.dataset.busy = "";
  queue = queue.then(async () => {
    try {
      const found = await backend;
      if (!isWanted()) return null;
      say(message, true);
      $("failure").replaceChildren();
      // A backend may hand the bytes over to a worker, which would empty ours.
      const copies = files.map(({ name, data }) => ({ name, data: data.slice(0) }));
      const answer = await found.answer(asked, copies, showProgress);
      // The page shows rounded numbers. This lets a test compare the exact ones with the command's.
      document.dispatchEvent(new CustomEvent("answered", { detail: answer.reply }));
      return isWanted() ? answer : null;
    } catch (error) {
      if (document.body.dataset.backend === "ready") {
        showProblem("failure", sentence("no-answer", { reason: error.message || error }));
        $("failure").scrollIntoView();
      }
      return null;
    } finally {
      say("");
      waiting -= 1;
      // Whoever asked may have a next question at once.
      setTimeout(() => { if (!waiting) delete document.body.dataset.busy; });
    }
  });
  return queue;
}

// The workbooks on show, with the options that they were computed with and the scenarios that were kept.
let shown = null;

function askOfShown(request, message) {
  const of = shown;
  return ask(Object.assign({ options: of.options, kept: of.kept }, request), of.files, message, () => shown === of);
}
