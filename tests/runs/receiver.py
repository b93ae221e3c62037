"""A receiver of callbacks, on loopback."""

import base64
import math
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

KEY = b"thirty-two bytes for these tests"
SECRET = f"whsec_{base64.b64encode(KEY).decode().rstrip('=')}"


@contextmanager
def receiving(answer=lambda calls: (204, {}), tls=None, most_bytes=math.inf):
    """Gives its host and its calls. `answer` gives the status and the headers for the latest.
    A body of over `most_bytes` gets 413 without being read, and is noted as None."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            size = int(self.headers["Content-Length"])
            content = self.rfile.read(size) if size <= most_bytes else None
            calls.append((self.path, self.headers, content))
            status, headers = (413, {}) if content is None else answer(calls)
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
