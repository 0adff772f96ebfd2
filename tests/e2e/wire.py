"""A network between a program and its servers on loopback, which can be cut."""

import select
import socket
import threading
from contextlib import contextmanager, suppress

from service import free_port


class Wire:
    """Each of `ports` leads to the server's port at its place."""

    def __init__(self, servers):
        self.servers, self.ports = servers, [free_port() for _ in servers]
        self.whole = threading.Event()
        self.whole.set()

    def __enter__(self):
        self.listeners = [socket.create_server(("127.0.0.1", port)) for port in self.ports]
        for listener, server in zip(self.listeners, self.servers):
            threading.Thread(target=self.accept, args=(listener, server), daemon=True).start()
        return self

    def __exit__(self, *_):
        for listener in self.listeners:
            listener.shutdown(socket.SHUT_RDWR)
            listener.close()

    @contextmanager
    def cut(self):
        """Nothing gets through, and neither side is told."""
        self.whole.clear()
        try:
            yield
        finally:
            self.whole.set()

    def accept(self, listener, server):
        with suppress(OSError):
            while True:
                near, _ = listener.accept()
                threading.Thread(target=self.carry, args=(near, server), daemon=True).start()

    def carry(self, near, server):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", server)) as far:
            other = {near: far, far: near}
            for end in other:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            while True:
                for end in select.select([near, far], [], [])[0]:
                    self.whole.wait()
                    if not (data := end.recv(1 << 16)):
                        return
                    other[end].sendall(data)
