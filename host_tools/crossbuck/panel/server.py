"""The panel's HTTP server. Its routes are internal: they change with the page."""

import errno
import ipaddress
import os
import secrets
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from threading import Thread
from typing import Any
from urllib.parse import parse_qs, urlsplit

from ..errors import Refusal, quoted
from ..files import cause_of
from .loop import Loop
from .orders import read_order
from .recordings import MOST_UPLOAD_BYTES, Recordings

STATIC = Path(__file__).parent / "static"
_MOST_ORDER_BYTES = 2000
_JSON = "application/json"
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Panel:
    site: bytes  # as JSON
    loop: Loop
    recordings: Recordings


class Server(ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = os.name == "posix"  # on Windows it would share a port that is in use
    request_queue_size = 64
    panel: Panel

    def __init__(self, host: str, port: int) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, TypeError) as error:  # the second is for a name that cannot be encoded
            raise _cannot_listen(host, port, error) from None
        bound, port = self.socket.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        self.private = address.is_loopback
        host = (socket.gethostname() if address.is_unspecified else host).lower()
        self.names = {"localhost", host, *([f"{host}.local"] * address.is_unspecified)}
        # Beyond loopback, knowing the address must not be enough to work a box.
        self.root = "/" if self.private else f"/{secrets.token_hex(8)}/"
        self.url = f"http://{f'[{host}]' if ':' in host else host}:{port}{self.root}"
        self.files = {path.name: path for path in STATIC.iterdir() if path.suffix in _TYPES}

    @contextmanager
    def serving(self, panel: Panel) -> Iterator[None]:
        self.panel = panel
        Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield
        finally:
            self.shutdown()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(error := sys.exception(), OSError):  # that is a page that has gone
            print(f"crossbuck: internal error: {error!r}. Please report it.", file=sys.stderr)


def _cannot_listen(host: str, port: int, error: Exception) -> Refusal:
    code = getattr(error, "errno", None)
    if isinstance(error, OSError) and code in (errno.EADDRINUSE, errno.EACCES):
        cause = "another program is using it" if code == errno.EADDRINUSE else cause_of(error)
        return Refusal(f"--http-port {port}: {cause}. Choose another, or 0 for any that is free.")
    return Refusal(f"--host: {quoted(host)} is not an address of this computer. Check it.")


class _Rejected(Exception):
    def __init__(self, status: HTTPStatus, cause: str) -> None:
        self.status, self.cause = status, cause


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 30

    def do_GET(self) -> None:
        try:
            route, query = self._admit()
            body, kind = self._post(route, query) if self.command == "POST" else self._get(route)
        except _Rejected as error:
            self._reply(error.status, error.cause.encode(), "text/plain")
        except Refusal as error:
            self._reply(HTTPStatus.BAD_REQUEST, str(error).encode(errors="replace"), "text/plain")
        else:
            self._reply(HTTPStatus.OK, body, kind)

    do_POST = do_GET

    def log_message(self, format: str, *args: Any) -> None:
        """A page asks many times a second, so nothing is logged."""

    def _admit(self) -> tuple[str, dict[str, list[str]]]:
        """Another site's page must not reach the box, even by pointing its own name here."""
        host, server = self.headers.get("Host", ""), self.server
        try:
            name, url = urlsplit(f"//{host}").hostname, urlsplit(self.path)
        except ValueError:
            raise _Rejected(HTTPStatus.BAD_REQUEST, "That is not an address.") from None
        if name not in {*server.names, self.connection.getsockname()[0].removeprefix("::ffff:")}:
            raise _Rejected(HTTPStatus.FORBIDDEN, "The panel does not answer to that host name.")
        root, route = url.path[: len(server.root)], url.path[len(server.root) :]
        by_link = not route and self.headers.get("Sec-Fetch-Dest") == "document"
        if self.headers.get("Origin", f"http://{host}") != f"http://{host}" or not (
            by_link or self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        ):
            raise _Rejected(HTTPStatus.FORBIDDEN, "The panel answers only its own page.")
        if not secrets.compare_digest(root.encode(), server.root.encode()):
            raise _Rejected(HTTPStatus.FORBIDDEN, "Use the whole address that the panel printed.")
        return route, parse_qs(url.query)

    def _get(self, route: str) -> tuple[bytes, str]:
        panel = self.server.panel
        if route == "site":
            return panel.site, _JSON
        if route == "state":
            return panel.loop.state, _JSON
        if path := self.server.files.get(route or "index.html"):
            return path.read_bytes(), _TYPES[path.suffix]
        raise _Rejected(HTTPStatus.NOT_FOUND, "The panel has no such page.")

    def _post(self, route: str, query: dict[str, list[str]]) -> tuple[bytes, str]:
        loop, recordings = self.server.panel.loop, self.server.panel.recordings
        # No browser lets another site's page add a header without asking first.
        if "X-Crossbuck" not in self.headers:
            raise _Rejected(HTTPStatus.FORBIDDEN, "The panel answers only its own page.")
        body = self._body(MOST_UPLOAD_BYTES if route == "upload" else _MOST_ORDER_BYTES)
        if route == "save":
            return recordings.as_csv(loop.ask(lambda session: session.recording())), "text/csv"
        if route == "order":
            order = read_order(body)
            loop.ask(lambda session: session.obey(order))
        elif route in ("play", "upload"):
            name = query.get("name", ["the recording"])[0][:100]
            is_file = route == "upload"
            rows = recordings.read_upload(name, body) if is_file else recordings.read_shipped(name)
            loop.ask(lambda session: session.play(name, rows))
        else:
            raise _Rejected(HTTPStatus.NOT_FOUND, "The panel has no such page.")
        return loop.state, _JSON

    def _body(self, most_bytes: int) -> bytes:
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal():
            raise _Rejected(HTTPStatus.LENGTH_REQUIRED, "Give the request's length.")
        if len(length) > 12 or int(length) > most_bytes:
            cause = f"That may be {most_bytes:,} bytes at most."
            raise _Rejected(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, cause)
        if len(body := self.rfile.read(int(length))) < int(length):
            raise _Rejected(HTTPStatus.BAD_REQUEST, "The request was cut short.")
        return body

    def _reply(self, status: HTTPStatus, body: bytes, kind: str) -> None:
        self.send_response(status)
        headers = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
        if status != HTTPStatus.OK:
            headers["Connection"] = "close"  # an unread body must not pass for the next request
        for name, value in (_HEADERS | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
