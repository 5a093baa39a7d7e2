"""A loopback proxy between the browser and the app, whose connections a test can cut."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Proxy:
    def __init__(self, upstream):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self._upstream, self._sockets = upstream, []
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Drop every connection, and refuse new ones."""
        self._upstream = None
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def connect(self, upstream):
        self._upstream = upstream

    def close(self):
        self.cut()
        for each in (self._listener, *self._sockets):
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                browser = self._listener.accept()[0]
                if self._upstream is None:
                    browser.close()
                    continue
                app = socket.create_connection(("127.0.0.1", urlsplit(self._upstream).port))
                self._sockets += [browser, app]
                for ends in ((browser, app), (app, browser)):
                    threading.Thread(target=_pass_on, args=ends, daemon=True).start()


def _pass_on(source, target):
    with suppress(OSError):
        while data := source.recv(65536):
            target.sendall(data)
        target.shutdown(socket.SHUT_RDWR)
