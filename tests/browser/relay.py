"""A TCP relay on loopback, between the browser and a server of ours, that can fail."""

import socket
import threading
from contextlib import suppress


class Relay:
    """While `deaf`, what the server sends is thrown away. `cut` then breaks every connection."""

    def __init__(self, port):
        self.target, self.deaf, self.dropped, self.sockets = port, False, 0, []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while True:
                browser = self.listener.accept()[0]
                server = socket.create_connection(("127.0.0.1", self.target))
                self.sockets += [browser, server]
                for way in ((browser, server, False), (server, browser, True)):
                    threading.Thread(target=self.carry, args=way, daemon=True).start()

    def carry(self, source, sink, from_server):
        with suppress(OSError):
            while data := source.recv(65536):
                if from_server and self.deaf:
                    self.dropped += len(data)
                else:
                    sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def cut(self):
        sockets, self.sockets = self.sockets, []
        for connection in sockets:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
            connection.close()
        self.deaf = False

    def close(self):
        self.cut()
        self.listener.close()
