"""The link to one node, as a TCP proxy on loopback that can be made to misbehave."""

import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable

LOOPBACK = "127.0.0.1"


def _shut(end: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with contextlib.suppress(OSError):
        end.shutdown(how)


class Proxy:
    """Forwards from `address` to `target_port`. `on_traffic` hears of bytes before they pass."""

    def __init__(self, on_traffic: Callable[[int], None]) -> None:
        self.target_port: int | None = None
        self.delay = 0.0
        self.calls = 0
        self._on_traffic = on_traffic
        self._passing = threading.Event()
        self._passing.set()
        self._lock = threading.Lock()
        self._ends: set[socket.socket] = set()
        self._threads: list[threading.Thread] = []
        self._listener = socket.create_server((LOOPBACK, 0))
        self.address = f"{LOOPBACK}:{self._listener.getsockname()[1]}"
        self._acceptor = threading.Thread(target=self._accept)
        self._acceptor.start()

    def black_hole(self) -> None:
        """Nothing passes, not even a close. After `heal` it all arrives, as TCP would see to."""
        self._passing.clear()

    def heal(self) -> None:
        self.delay = 0
        self._passing.set()

    def reset(self) -> None:
        """Breaks every connection with a TCP reset."""
        with self._lock:
            for end in self._ends:
                end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                _shut(end, socket.SHUT_RD)
            self._ends.clear()

    def close(self) -> None:
        _shut(self._listener)
        self._acceptor.join()
        self._listener.close()
        self.heal()
        with self._lock:
            for end in self._ends:
                _shut(end)
        for thread in self._threads:
            thread.join()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                caller, _ = self._listener.accept()
                self.calls += 1
                self._threads = [thread for thread in self._threads if thread.is_alive()]
                self._threads.append(threading.Thread(target=self._serve, args=(caller,)))
                self._threads[-1].start()

    def _serve(self, caller: socket.socket) -> None:
        with caller, socket.socket() as node:
            self._passing.wait()
            port = self.target_port
            if port is None or node.connect_ex((LOOPBACK, port)) != 0:
                return
            for end in caller, node:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with self._lock:
                self._ends |= {caller, node}
            upward = threading.Thread(target=self._carry, args=(node, caller))
            upward.start()
            self._carry(caller, node)
            upward.join()
            with self._lock:
                self._ends -= {caller, node}

    def _carry(self, source: socket.socket, sink: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 18):
                self._on_traffic(len(data))
                if delay := self.delay:
                    time.sleep(delay)
                self._passing.wait()
                if sink not in self._ends:
                    return
                sink.sendall(data)
        self._passing.wait()
        if sink in self._ends:
            _shut(sink)
