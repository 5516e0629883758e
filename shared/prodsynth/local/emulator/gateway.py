"""One loopback address for the stack on moto: AWS's own protocols, and the HTTP API's routes."""

import io
import re
import socket
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, urlsplit

import msgspec
from moto.moto_server.werkzeug_app import DomainDispatcherApplication, MotoRequestHandler, create_backend_app
from werkzeug.serving import make_server
from werkzeug.wrappers import Request, Response

from prodsynth.aws.clients import LOOPBACK_HOSTS
from prodsynth.errors import ProdsynthError
from prodsynth.local.emulator.moto_patches import REQUEST_LOCK
from prodsynth.local.emulator.moto_stack import MotoStack

HOST = "127.0.0.1"
API_FUNCTION = "QueryProductsFunction"
# Not Lambda: a handler's own requests would wait for the lock that its invocation holds.
SERVICES = ("cloudformation", "dynamodb", "s3", "sqs", "states", "sts")

_SIGNED_FOR = re.compile(r"Credential=[^/]*/[^/]*/[^/]*/([^/]*)/")
_POLL_SECONDS = 0.1


class Gateway:
    """A WSGI application. A request that is signed for an AWS service goes to moto, and any other to the API."""

    def __init__(self, stack: MotoStack) -> None:
        self._stack = stack
        self._moto = DomainDispatcherApplication(create_backend_app)

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        return self._answer(Request(environ))(environ, start_response)

    def _answer(self, request: Request) -> Response:
        body = request.get_data()  # before the lock is taken, so that a slow client holds up no other
        # Nothing checks credentials here, so pages in the user's browser are kept out.
        if urlsplit(f"//{request.host}").hostname not in LOOPBACK_HOSTS or "Origin" in request.headers:
            return _error(403, "only programs that address 127.0.0.1 or localhost are served")
        signed = _SIGNED_FOR.search(request.headers.get("Authorization", ""))
        if signed is None or signed[1] == "execute-api":
            return self._call_api(request)
        if signed[1] not in SERVICES:
            return _error(501, f"the local stack serves only {', '.join(SERVICES)}")
        with REQUEST_LOCK:
            return Response.from_app(self._moto, request.environ | {"wsgi.input": io.BytesIO(body)}, buffered=True)

    def _call_api(self, request: Request) -> Response:
        if request.method != "GET":
            return _error(404, "Not Found")
        try:
            result = self._stack.invoke(API_FUNCTION, api_event(request))
        except Exception:  # kept in the stack's failures
            return _error(500, "Internal Server Error")
        return Response(result["body"], result["statusCode"], result["headers"])


def api_event(request: Request) -> dict[str, Any]:
    """The request as API Gateway passes it on, in payload format 2.0."""
    path = quote(request.path)
    return {
        "version": "2.0",
        "routeKey": "GET /{proxy+}",
        "rawPath": path,
        "rawQueryString": request.query_string.decode("latin-1"),
        "queryStringParameters": {name: ",".join(values) for name, values in request.args.lists()},
        "headers": {name.lower(): value for name, value in request.headers},
        "requestContext": {
            "stage": "$default",
            "requestId": str(uuid.uuid4()),
            "http": {"method": request.method, "path": path, "sourceIp": HOST},
        },
        "isBase64Encoded": False,
    }


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise ProdsynthError(f"cannot listen on {HOST}:{port}, so choose another --port: {error.strerror}") from error


@contextmanager
def serving(stack: MotoStack, listener: socket.socket) -> Iterator[str]:
    """Answer in the background, at the URL that is yielded."""
    port = listener.getsockname()[1]
    server = make_server(HOST, port, Gateway(stack), threaded=True, request_handler=_Quiet, fd=listener.fileno())
    thread = threading.Thread(target=server.serve_forever, args=(_POLL_SECONDS,), daemon=True)
    thread.start()
    try:
        yield f"http://{HOST}:{port}"
    finally:
        server.shutdown()
        thread.join()


class _Quiet(MotoRequestHandler):
    def log_request(self, *_: object, **__: object) -> None:
        pass


def _error(status: int, message: str) -> Response:
    return Response(msgspec.json.encode({"message": message}), status, content_type="application/json")
