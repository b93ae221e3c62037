"""A TCP proxy on loopback that fails as networks do."""

import socket
import time
from contextlib import suppress
from threading import Thread


class Proxy:
    def __init__(self, port):
        self._target, self._listener = ("127.0.0.1", port), socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.links, self.traps = set(), []
        self.bytes_per_second, self._stalled_until = float("inf"), 0
        Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Every connection."""
        for link in list(self.links):
            link.close()

    def at_next_commit(self, action, after=b""):
        """Of a transaction that has sent these bytes. `action(link)` is called before the COMMIT is
        passed on, and may set the link's `fate`."""
        self.traps.append((after, action))

    def stall(self, seconds):
        self._stalled_until = time.monotonic() + seconds
        time.sleep(seconds)

    def delay(self, data):
        time.sleep(max(self._stalled_until - time.monotonic(), len(data) / self.bytes_per_second))

    def close(self):
        self._listener.close()
        self.cut()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                try:
                    self.links.add(_Link(self, client, socket.create_connection(self._target)))
                except OSError:
                    client.close()


def cut_at_the_reply(link):
    link.fate = "cut"


def lose_the_reply(link):
    link.fate = "lost"


def hold_back_the_commit(link):
    """To the database, its client is then frozen inside the transaction."""
    link.fate = "held"


class _Link:
    def __init__(self, proxy, client, server):
        self._proxy, self._client, self._server, self.fate = proxy, client, server, None
        for end in (client, server):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for direction in (self._requests, self._replies):
            Thread(target=self._until_closed, args=[direction], daemon=True).start()

    def close(self):
        self._proxy.links.discard(self)
        for end in (self._client, self._server):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _until_closed(self, direction):
        with suppress(OSError):
            direction()
        self.close()

    def _requests(self):
        traps, sent = self._proxy.traps, b""
        while data := self._client.recv(2**16):
            sent = data if b"BEGIN" in data else sent + data
            is_commit = b"COMMIT\0" in data  # A BEGIN has the word too, in READ COMMITTED.
            for trap in [each for each in list(traps) if is_commit and each[0] in sent][:1]:
                with suppress(ValueError):  # Another connection was quicker.
                    traps.remove(trap)
                    trap[1](self)
            if self.fate != "held":
                self._proxy.delay(data)
                self._server.sendall(data)

    def _replies(self):
        while (data := self._server.recv(2**16)) and self.fate != "cut":
            if not self.fate:
                self._client.sendall(data)
