"""Serves the review page on loopback. Other web pages cannot use it: it checks Host, Origin and a token."""

import hmac
import secrets
import tempfile
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from prodsynth.errors import ProdsynthError
from prodsynth.output.report.page import asset, page_of
from prodsynth.records import Override
from prodsynth.review.desk import Desk, Filter
from prodsynth.review.sources import Source

MAX_REQUEST_BYTES = 1 << 20


class Request(msgspec.Struct):
    filter: Filter = msgspec.field(default_factory=Filter)
    rows: list[Override] = []
    action: Literal["approve", "discard"] = "approve"
    format: Literal["catalog", "shopify", "woocommerce", "akeneo", "xlsx"] = "catalog"


class Download(NamedTuple):
    name: str
    content: bytes


class ReviewServer(ThreadingHTTPServer):
    def __init__(self, source: Source, port: int = 0) -> None:
        self._source, self._desk, self._lock = source, Desk(source), threading.Lock()
        super().__init__(("127.0.0.1", port), _Handler)
        self.token = secrets.token_urlsafe(24)
        self.hosts = {f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")}
        # After the "#", so that no request or log carries it.
        self.url = f"http://127.0.0.1:{self.server_port}/#{self.token}"

    def answer(self, route: str, request: Request) -> object:
        """None for an unknown route."""
        desk = self._desk
        reads: dict[str, Callable[[], object]] = {
            "choices": desk.choices,
            "unplaced": desk.unplaced,
            "unmapped": desk.unmapped,
            "export": lambda: self._export(request.format),
        }
        changes: dict[str, Callable[[], object]] = {
            "screen": lambda: None,
            "decide": lambda: desk.decide(request.rows),
            "settle": lambda: desk.settle(request.filter, request.action),
            "undo": lambda: self._undo(request.filter),
            "apply": desk.apply,
        }
        with self._lock:
            if route in changes:
                changes[route]()
                return desk.screen(request.filter)
            return reads[route]() if route in reads else None

    def _undo(self, chosen: Filter) -> None:
        """The screen goes back to the product too."""
        chosen.product_id = next((row.product_id for row in self._desk.journal.undo()), "")

    def _export(self, format: str) -> Download:
        with tempfile.TemporaryDirectory() as folder:
            self._source.export(path := Path(folder, self._desk.file_name(format)), format)
            return Download(path.name, path.read_bytes())


class _Handler(BaseHTTPRequestHandler):
    server: ReviewServer
    timeout = 30

    def do_GET(self) -> None:
        if self.headers["Host"] not in self.server.hosts:
            self._refuse(403, "this server answers only at its own address")
        elif self.path == "/":
            self._send(200, "text/html; charset=utf-8", _page())
        else:
            self._refuse(404, "no such page")

    def do_POST(self) -> None:
        host, size = self.headers["Host"], self.headers.get("Content-Length", "")
        has_token = hmac.compare_digest(self.headers.get("X-Token", "").encode(), self.server.token.encode())
        if host not in self.server.hosts or self.headers["Origin"] not in (None, f"http://{host}") or not has_token:
            self._refuse(403, "open the address that `prodsynth review` printed")
        elif not (size.isascii() and size.isdigit() and int(size[:10]) <= MAX_REQUEST_BYTES):
            self._refuse(413, f"a request has at most {MAX_REQUEST_BYTES:,} bytes")
        else:
            self._answer(self.rfile.read(int(size)))

    def _answer(self, body: bytes) -> None:
        try:
            answer = self.server.answer(self.path.removeprefix("/"), msgspec.json.decode(body, type=Request))
        except (ProdsynthError, msgspec.DecodeError, UnicodeError) as error:
            self._refuse(400, str(error))
            return
        if isinstance(answer, Download):
            self._send(200, "application/octet-stream", answer.content, **{"X-File-Name": answer.name})
        elif answer is None:
            self._refuse(404, "no such route")
        else:
            self._send(200, "application/json", msgspec.json.encode(answer))

    def _refuse(self, status: int, message: str) -> None:
        self._send(status, "application/json", msgspec.json.encode({"message": message}))

    def _send(self, status: int, kind: str, body: bytes, **headers: str) -> None:
        self.send_response(status)
        fixed = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY"}
        for name, value in (fixed | headers | {"Content-Type": kind, "Content-Length": str(len(body))}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal stays quiet."""


def _page() -> bytes:
    def own(name: str) -> str:
        return (files("prodsynth.review") / "assets" / name).read_text(encoding="utf-8")

    styles = [*map(asset, ("base.css", "views.css")), own("review.css")]
    scripts = [*map(asset, ("elements.js", "lists.js", "products.js")), *map(own, ("queue.js", "tables.js", "main.js"))]
    return page_of(own("page.html"), styles, scripts)
