"""A receiver of callbacks, on loopback."""

import base64
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

KEY = b"thirty-two bytes for these tests"
SECRET = f"whsec_{base64.b64encode(KEY).decode().rstrip('=')}"


@contextmanager
def receiving(answer=lambda calls: (204, {}), tls=None):
    """Gives its host and its calls. `answer` gives the status and the headers for the latest."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(
                (self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"])))
            )
            status, headers = answer(calls)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()

        def log_message(self, *_):
            pass

    calls = []
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", calls
        server.shutdown()
