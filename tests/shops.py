"""A loopback shop that answers each path from a script, and notes every request."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

PAGE = (200, {"ETag": '"v1"'}, b"<h1>Kettle</h1><table><tr><th>Body</th><td>Steel</td></tr></table>")
DROP = None


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.paths.append(self.path)
        self.server.headers.append(self.headers)
        default = (404, {}, b"") if self.path == "/robots.txt" else PAGE
        script = self.server.scripts.get(self.path, [default])
        answer = script.pop(0) if len(script) > 1 else script[0]  # the last one repeats
        if answer is DROP:
            self.close_connection = True
            return
        status, headers, body = answer
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def scripted_shop(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True) if tls else server.socket
        server.scripts, server.paths, server.headers = {}, [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
