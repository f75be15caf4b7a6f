"""The link to one node, as a TCP proxy on loopback that can be slow or misbehave."""

import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Literal

LOOPBACK = "127.0.0.1"
# A link with a rate passes bytes in pieces of this size, and queues this many seconds of them.
PIECE_BYTES = 4096
QUEUE_SECONDS = 0.05

Side = Literal["caller", "callee"]


def _shut(end: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with contextlib.suppress(OSError):
        end.shutdown(how)


@dataclass(eq=False)
class _End:
    """The proxy's socket towards one side of a connection."""

    socket: socket.socket
    side: Side
    entrance: str
    is_severed: bool = False  # Nothing more reaches it from the other side, not even a close.
    is_reset: bool = False
    sending: threading.Lock = field(default_factory=threading.Lock)

    def reset(self) -> None:
        """Wakes its reader, which closes it."""
        self.is_severed = self.is_reset = True
        with contextlib.suppress(OSError):
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        _shut(self.socket, socket.SHUT_RD)


class Proxy:
    """Forwards from `address` to `target_port`. `on_traffic` hears of bytes before they pass.

    Bytes arrive `delay` seconds late in each direction. Those in flight overlap, as on a wire.
    The kernel completes a connection at once, so the first bytes also wait for as long as a real
    handshake would take. A `rate` limits each direction to that many bytes a second, over all
    connections together.
    """

    def __init__(self, on_traffic: Callable[[int], None]) -> None:
        self.target_port: int | None = None
        self.delay = 0.0
        self.rate: float | None = None
        self.calls = 0
        self._busy_until = {"caller": 0.0, "callee": 0.0}
        self._on_traffic = on_traffic
        self._passing = threading.Event()
        self._passing.set()
        self._lock = threading.Lock()
        self._ends: set[_End] = set()
        self._threads: list[threading.Thread] = []
        self._acceptors: dict[socket.socket, threading.Thread] = {}
        self.address = self.add_entrance(lambda: self.target_port)

    def add_entrance(self, find_port: Callable[[], int | None]) -> str:
        """Another address on this link. Each call to it asks where to go, if anywhere."""
        listener = socket.create_server((LOOPBACK, 0))
        entrance = f"{LOOPBACK}:{listener.getsockname()[1]}"
        acceptor = threading.Thread(target=self._accept, args=(listener, entrance, find_port))
        acceptor.daemon = True  # A second Ctrl-C may cut `close` short.
        self._acceptors[listener] = acceptor
        acceptor.start()
        return entrance

    def is_connected(self, entrance: str) -> bool:
        with self._lock:
            return any(end.entrance == entrance and not end.is_severed for end in self._ends)

    def black_hole(self) -> None:
        """Nothing passes, not even a close. After `heal` it all arrives, as TCP would see to."""
        self._passing.clear()

    def heal(self) -> None:
        self.delay = 0
        self.rate = None
        self._passing.set()

    def reset(self) -> None:
        """Breaks every connection with a TCP reset."""
        self.drop_mappings("caller", "callee")

    def drop_mappings(self, *told: Side) -> None:
        """Today's connections go silent for good, and new ones pass. Those `told` get a reset."""
        with self._lock:
            for end in self._ends:
                end.is_severed = True
            for end in self._ends:
                if end.side in told:
                    end.reset()

    def reset_dropped(self) -> None:
        """Spares the ends of dropped connections the wait for their own time limits."""
        with self._lock:
            for end in self._ends:
                if end.is_severed:
                    end.reset()

    def close(self) -> None:
        for listener, acceptor in self._acceptors.items():
            _shut(listener)
            acceptor.join()
            listener.close()
        self.heal()
        with self._lock:
            for end in self._ends:
                _shut(end.socket)
        for thread in self._threads:
            thread.join()

    def _accept(
        self, listener: socket.socket, entrance: str, find_port: Callable[[], int | None]
    ) -> None:
        with contextlib.suppress(OSError):
            while True:
                caller, _ = listener.accept()
                thread = threading.Thread(target=self._serve, args=(caller, entrance, find_port))
                with self._lock:
                    self.calls += 1
                    self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
                    thread.start()

    def _serve(
        self, accepted: socket.socket, entrance: str, find_port: Callable[[], int | None]
    ) -> None:
        with accepted, socket.socket() as onward:
            self._passing.wait()
            port = find_port()
            if port is None or onward.connect_ex((LOOPBACK, port)) != 0:
                return
            for each in accepted, onward:
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            caller, callee = _End(accepted, "caller", entrance), _End(onward, "callee", entrance)
            with self._lock:
                self._ends |= {caller, callee}
            now, delay = time.monotonic(), self.delay
            answers = threading.Thread(target=self._carry, args=(callee, caller, now + 3 * delay))
            answers.start()
            self._carry(caller, callee, now + 2 * delay)
            answers.join()
            with self._lock:
                self._ends -= {caller, callee}

    def _transmit(self, sender: Side, size: int, start: float) -> float:
        """When the last of these bytes has left. Holds the sender back while the queue is full."""
        if (rate := self.rate) is None:
            return start
        with self._lock:
            end = self._busy_until[sender] = max(start, self._busy_until[sender]) + size / rate
        time.sleep(max(0, end - start - QUEUE_SECONDS))
        return end

    def _carry(self, source: _End, sink: _End, connected: float) -> None:
        latest: Future[None] | None = None

        def send(data: bytes) -> None:
            nonlocal latest
            self._passing.wait()
            due = self._transmit(source.side, len(data), max(time.monotonic(), connected))
            due += self.delay
            # Waking another thread for each message would double the cost of a plain link.
            if due <= time.monotonic() and (latest is None or latest.done()):
                self._deliver(data, sink, due)
            else:
                latest = in_flight.submit(self._deliver, data, sink, due)

        with ThreadPoolExecutor(1) as in_flight:
            with contextlib.suppress(OSError):
                while data := source.socket.recv(PIECE_BYTES if self.rate else 1 << 18):
                    self._on_traffic(len(data))
                    send(data)
            if source.is_reset:
                with source.sending, self._lock:
                    source.socket.close()
            send(b"")

    def _deliver(self, data: bytes, sink: _End, due: float) -> None:
        """No bytes mean that the sender has closed."""
        if (seconds := due - time.monotonic()) > 0:
            time.sleep(seconds)
        self._passing.wait()
        if sink.is_severed:
            return
        if data:
            with contextlib.suppress(OSError), sink.sending:
                sink.socket.sendall(data)
                return
        with self._lock:
            if not sink.is_severed:
                _shut(sink.socket)
