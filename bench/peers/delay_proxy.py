"""A slow link on loopback, for machines without netem. It needs only the standard library."""

import contextlib
import queue
import socket
import threading
import time
from collections.abc import Callable

LOOPBACK = "127.0.0.1"


def _start(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments)
    thread.start()
    return thread


def _shut(end: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with contextlib.suppress(OSError):
        end.shutdown(how)


class DelayProxy:
    """Forwards TCP from its own `port` to `target_port`, `delay` seconds late in each direction.

    Bytes in flight overlap, as on a wire, and bandwidth is not limited. The kernel completes a
    connection at once, so the caller's bytes also wait for the round trip of a real handshake.
    """

    def __init__(self, target_port: int, delay: float) -> None:
        self._target = (LOOPBACK, target_port)
        self._delay = delay
        self._sockets: list[socket.socket] = []
        self._carriers: list[threading.Thread] = []
        self._listener = socket.create_server((LOOPBACK, 0))
        self.port: int = self._listener.getsockname()[1]
        self._acceptor = _start(self._accept)

    def __enter__(self) -> "DelayProxy":
        return self

    def __exit__(self, *_: object) -> None:
        _shut(self._listener)
        self._acceptor.join()
        for end in self._sockets:
            _shut(end)
        for carrier in self._carriers:
            carrier.join()
        for end in (self._listener, *self._sockets):
            end.close()

    def _accept(self) -> None:
        while True:
            try:
                caller, _ = self._listener.accept()
            except OSError:
                return
            now = time.monotonic()
            try:
                target = socket.create_connection(self._target)
            except OSError:
                caller.close()
                continue
            for end in (caller, target):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._sockets.append(end)
            self._carriers.append(_start(self._carry, caller, target, now + 2 * self._delay))
            self._carriers.append(_start(self._carry, target, caller, now + 3 * self._delay))

    def _carry(self, source: socket.socket, sink: socket.socket, connected: float) -> None:
        in_flight: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

        def send(data: bytes) -> None:
            in_flight.put((max(time.monotonic(), connected) + self._delay, data))

        def deliver() -> None:
            with contextlib.suppress(OSError):
                while True:
                    due, data = in_flight.get()
                    time.sleep(max(0, due - time.monotonic()))
                    if not data:
                        break
                    sink.sendall(data)
            _shut(sink, socket.SHUT_WR)

        deliverer = _start(deliver)
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 18):
                send(data)
        send(b"")
        deliverer.join()
