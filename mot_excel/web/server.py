"""Serves the page on loopback."""

import logging
import socket
from collections.abc import Callable

from waitress.server import create_server

from ..findings import refusal
from ..phrases import phrase
from .app import MOST_IN_REQUEST, create_app

_USUAL_PORT = 8765


def serve(port: int | None, when_ready: Callable[[str], None], language: str | None = None) -> None:
    """Runs until Ctrl-C."""
    listener = _listen(port)
    port = listener.getsockname()[1]
    # A room that uploads at once makes a queue, which is no fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Buffers this large never spill into a temporary file. Between the two limits the refusal is our own page.
    most = 2 * MOST_IN_REQUEST
    server = create_server(
        create_app(port, language),
        sockets=[listener],
        max_request_body_size=most,
        inbuf_overflow=most,
        outbuf_overflow=most,
    )
    when_ready(f"http://127.0.0.1:{port}/")
    server.run()


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise refusal(
            "port_unavailable",
            phrase(
                "Port {port} cannot be used ({reason}). Choose another, or leave --port out.",
                port=port,
                reason=error.strerror,
            ),
        ) from None
