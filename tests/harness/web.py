"""The HTTP side of treesolve serve, and plain clients of it."""

import http.client
import json
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from email.message import Message
from pathlib import Path
from typing import Any

from harness.processes import PATIENCE_SECONDS, wait_until
from harness.programs import Programs
from harness.sites import write_table


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Message
    text: str

    def json(self) -> Any:
        return json.loads(self.text)


class Site:
    def __init__(
        self, programs: Programs, network: Path, *words: object, address: str = "127.0.0.1:0"
    ) -> None:
        self.process = programs.start("serve", network, "--http", address, *words)
        self.address = self.process.await_line("http on ")
        self.port = int(self.address.rpartition(":")[2])
        self.url = f"http://127.0.0.1:{self.port}/"

    def connect(self, request: bytes = b"") -> socket.socket:
        client = socket.create_connection(("127.0.0.1", self.port), PATIENCE_SECONDS)
        client.sendall(request)
        return client

    def open(
        self, path: str, method: str = "GET", body: bytes | None = None, **headers: str
    ) -> http.client.HTTPResponse:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_SECONDS)
        connection.request(method, path, body, headers)
        return connection.getresponse()

    def request(
        self, path: str, method: str = "GET", body: bytes | None = None, **headers: str
    ) -> Reply:
        with self.open(path, method, body, **headers) as response:
            return Reply(response.status, response.headers, response.read().decode())

    def await_result(self, condition: Callable[[Any], object] = bool) -> Any:
        def result() -> Any:
            reply = self.request("/api/result")
            return reply.status == 200 and condition(reply.json()) and reply.json()

        return wait_until(result, "a result over HTTP")


class Wide:
    """One daemon with an unknown for each name. Row `r7` says that the name at position 7 is 7."""

    def __init__(self, programs: Programs, names: Sequence[str]) -> None:
        self.programs = programs
        self.folder = programs.new_folder()
        terms = [[f"r{i}", name, 1] for i, name in enumerate(names)]
        readings = [[f"r{i}", i] for i in range(len(names))]
        equations = write_table(self.folder / "a.csv", [["id", "unknown", "coefficient"], *terms])
        rhs = write_table(self.folder / "b.csv", [["id", "b"], *readings])
        daemon = programs.start_daemon("--equations", equations, "--rhs", rhs)
        self.address = daemon.await_line("listening on ")
        self.network = programs.describe([{"name": "wide", "address": self.address}])

    def push(self, row: int, reading: float) -> None:
        update = write_table(self.folder / "update.csv", [["id", "b"], [f"r{row}", reading]])
        self.programs.succeed("push", self.address, update)


def next_event(stream: http.client.HTTPResponse) -> tuple[str, Any]:
    """The name and the data of the next server-sent event."""
    fields: dict[str, str] = {}
    while (line := stream.readline().decode()) != "\n" or "data" not in fields:
        assert line, "the stream ended"
        name, _, value = line.rstrip("\n").partition(": ")
        fields[name] = value
    return fields.get("event", "message"), json.loads(fields["data"])
