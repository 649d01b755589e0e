"""The page's routes and guards."""

import hashlib
import io
import json
import re
from base64 import b64encode
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import PureWindowsPath
from typing import IO, Any

from flask import Flask, Request, Response, abort, g, redirect, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from ..findings import InputError, Message, no_traceback, refusal
from ..language import LANGUAGES, _, current_language, speaking
from ..mot.options import Options
from ..mot.pipeline import evaluate, make_copy
from ..mot.results.report import report
from ..mot.template.contents import Contents
from ..mot.template.examples import EXAMPLES
from ..mot.template.workbook import new_workbook
from ..phrases import phrase
from ..report.html import render
from ..spreadsheet.limits import MB, MOST_ON_DISK, TOO_LARGE
from .api import answer, failure
from .page import known, markup, page_html, page_script, script
from .store import Store, Stored

#: The form's own bytes come on top of the file's.
MOST_IN_REQUEST = MOST_ON_DISK + MB

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_NOTHING_HERE = phrase("There is nothing here. A result is kept only for a while, so drop the workbook again.")
_TOO_MUCH = phrase("These files are too many or too large to send together. Choose fewer, or use `mot-excel batch`.")


class _InMemory(Request):
    def _get_file_stream(self, *args: Any, **kwargs: Any) -> IO[bytes]:
        return io.BytesIO()


def create_app(port: int, language: str | None = None) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.request_class = _InMemory
    app.config["MAX_CONTENT_LENGTH"] = MOST_IN_REQUEST
    backend = script("served")
    # The language comes first, so that a guard's refusal is in it.
    _choose_language(app, language)
    _add_guards(app, port, _policy(page_script(), backend))
    app.register_error_handler(HTTPException, _http_problem)
    _add_page_routes(app, page_html(f"<script>{backend}</script>", language=language))
    _add_form_routes(app, Store())
    return app


def _choose_language(app: Flask, language: str | None) -> None:
    @app.before_request
    def speak() -> None:
        # The address has the page's language too, for a request that is refused before its body is read.
        wanted = (tag[:2].lower() for tag in request.accept_languages.values())
        browsers = next((code for code in wanted if code in LANGUAGES), None)
        g.speech = ExitStack()
        g.speech.enter_context(speaking(known(request.args.get("language") or language or browsers)))

    @app.teardown_request
    def fall_silent(_error: BaseException | None) -> None:
        g.pop("speech", ExitStack()).close()


def _add_guards(app: Flask, port: int, policy: str) -> None:
    hosts = {host if port == 80 else f"{host}:{port}" for host in ("127.0.0.1", "localhost")}
    headers = _HEADERS | {"Content-Security-Policy": policy}

    @app.before_request
    def only_this_computer() -> ResponseReturnValue | None:
        # Another site's page can reach loopback through the user's browser, under its own Host or Origin.
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return _("This page answers only to its own address on this computer."), 403
        return None

    @app.after_request
    def with_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response


def _http_problem(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    if status == 413 and request.path == "/answer":
        problem = refusal("files_too_large_together", _TOO_MUCH)
    elif status == 413:
        problem = refusal("file_too_large", phrase(TOO_LARGE))
    elif status == 404:
        problem = refusal("page_not_found", _NOTHING_HERE)
    else:
        problem = refusal("request_failed", error.description or error.name)
    return _refused(problem, status)


def _refused(problem: InputError, status: int) -> ResponseReturnValue:
    """JSON for the page's script, and otherwise a page."""
    if request.path == "/answer":
        return {"reply": failure(problem), "files": {}}, status
    return _problem_page(problem.findings), status


def _add_page_routes(app: Flask, page: str) -> None:
    """The page, and the one address that its script asks."""

    @app.get("/")
    def home() -> ResponseReturnValue:
        return page

    @app.post("/answer")
    def answer_the_page() -> ResponseReturnValue:
        try:
            sent = json.loads(request.form["request"])
            files = list(zip(sent["names"], (each.read() for each in request.files.getlist("files")), strict=True))
            asked = dict(sent["request"])
        except (ValueError, KeyError, TypeError):
            problem = refusal("request_not_understood", phrase("The request was not understood. Load the page again."))
            return _refused(problem, 400)
        reply, made = answer(asked, files)
        return {"reply": reply, "files": {name: b64encode(data).decode() for name, data in made.items()}}


def _add_form_routes(app: Flask, store: Store) -> None:
    """For a browser that runs no script."""

    @app.post("/compute")
    def compute() -> ResponseReturnValue:
        upload = request.files.get("workbook")
        if upload is None or not upload.filename:
            return _refused(refusal("no_file_chosen", phrase("No file was sent. Choose a workbook first.")), 400)
        name = re.sub(r"[\x00-\x1f\x7f]", " ", PureWindowsPath(upload.filename).name)
        options = Options(
            ignore_range="ignore_range" in request.form, free_prevalence="free_prevalence" in request.form
        )
        token = store.new_token()
        try:
            with no_traceback():
                store.put(token, _result(upload.read(), name, options, token))
        except InputError as error:
            return _problem_page(error.findings, name), 422
        return redirect(f"/result/{token}", 303)

    @app.get("/result/<token>")
    def result(token: str) -> ResponseReturnValue:
        return (store.get(token) or abort(404)).page

    @app.get("/result/<token>/<any(copy, report):which>")
    def download(token: str, which: str) -> ResponseReturnValue:
        stored = store.get(token) or abort(404)
        copy_file, report_file = stored.files.items()
        name, data = report_file if which == "report" else copy_file
        return send_file(io.BytesIO(data), as_attachment=True, download_name=name)

    @app.get("/<any(template, example):which>.xlsx")
    def blank(which: str) -> ResponseReturnValue:
        name = "jamaica_2012.xlsx" if which == "example" else "mot_2012.xlsx"
        return send_file(io.BytesIO(_workbook(which, current_language())), as_attachment=True, download_name=name)


def _result(data: bytes, name: str, options: Options, token: str) -> Stored:
    copy = make_copy(evaluate(data, name, options))
    with speaking(copy.computation.language):
        html = render(report(copy.computation))
        links = markup("links.html", token=token)
    stem = f"{PureWindowsPath(name).stem}.results"
    return Stored(
        html.replace("<main>", f"<main>{links}", 1), {stem + copy.extension: copy.data, f"{stem}.html": html.encode()}
    )


@cache
def _workbook(which: str, language: str) -> bytes:
    with speaking(language):
        return new_workbook((EXAMPLES["jamaica"] if which == "example" else Contents()).translated())


def _problem_page(findings: Sequence[Message], name: str = "") -> str:
    return markup("problem.html", title="mot-excel", findings=findings, name=name)


def _policy(*scripts: str) -> str:
    hashes = " ".join(f"'sha256-{b64encode(hashlib.sha256(each.encode()).digest()).decode()}'" for each in scripts)
    # The charts style their shapes inline.
    return (
        f"default-src 'none'; style-src 'unsafe-inline'; script-src {hashes}; connect-src 'self'; img-src data:; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    )
