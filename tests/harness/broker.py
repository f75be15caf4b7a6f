"""A real mosquitto on a loopback port, and clients of it."""

import json
import os
import pwd
import shutil
import signal
import socket
import ssl
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import paho.mqtt.client as mqtt

from harness.certificates import Party
from harness.processes import PATIENCE_SECONDS, Process, wait_until
from harness.programs import Programs


def _program(name: str) -> Path:
    found = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    assert found, f"{name} is missing; scripts/test installs it"
    return Path(found)


class Broker:
    """Keeps its port through restarts, but no retained message unless it `persists`.

    With `tls` it shows that party's certificate, and `ca` is the file that vouches for it.
    `settings` are more lines for mosquitto.conf. Use it in a `with`, which ends its clients.
    """

    def __init__(
        self,
        programs: Programs,
        *,
        tls: Party | None = None,
        passwords: Mapping[str, str] | None = None,
        persists: bool = False,
        settings: Sequence[str] = (),
        start: bool = True,
    ) -> None:
        self.programs = programs
        self.folder = programs.new_folder()
        self.ca = self.folder / "ca.pem" if tls else None
        self.passwords = dict(passwords or {})
        self._clients: list[Client] = []
        self._publisher: Client | None = None
        # Bound but not listening, this keeps others off the port while the broker is away.
        self._reservation = socket.socket()
        self._reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reservation.bind(("127.0.0.1", 0))
        self.port: int = self._reservation.getsockname()[1]
        self.url = f"mqtts://localhost:{self.port}" if tls else f"mqtt://127.0.0.1:{self.port}"

        lines = [
            f"user {pwd.getpwuid(os.getuid()).pw_name}",
            f"listener {self.port} 127.0.0.1",
            f"allow_anonymous {'false' if passwords else 'true'}",
            "set_tcp_nodelay true",
            "max_queued_messages 100000",
        ]
        if tls:
            tls.write(self.folder)
            lines += [f"{key}file {self.folder}/{key}.pem" for key in ("ca", "cert", "key")]
        if passwords:
            file = self.folder / "passwords"
            file.write_text("".join(f"{user}:{word}\n" for user, word in passwords.items()))
            programs.succeed("-U", file, program=_program("mosquitto_passwd"))
            lines.append(f"password_file {file}")
        if persists:
            lines += ["persistence true", f"persistence_location {self.folder}/"]
            lines += ["autosave_on_changes true", "autosave_interval 1"]
        (self.folder / "mosquitto.conf").write_text("\n".join([*lines, *settings, ""]))
        if start:
            self.start()

    def __enter__(self) -> "Broker":
        return self

    def __exit__(self, *_: object) -> None:
        self._close_clients()
        self._reservation.close()

    def _close_clients(self) -> None:
        while self._clients:
            self._clients.pop().close()
        self._publisher = None

    def start(self) -> None:
        self.process: Process = self.programs.start(
            "-c", self.folder / "mosquitto.conf", program=_program("mosquitto")
        )
        wait_until(
            lambda: not self.process.running() or " running" in self.process.stderr, "the broker"
        )
        assert self.process.running(), self.process.stderr

    def kill(self, number: int = signal.SIGKILL) -> None:
        """Its clients end with it."""
        self._close_clients()
        self.process.signal(number)
        self.process.wait()

    def restart(self) -> None:
        self.kill()
        self.start()

    def client(self, *filters: str) -> "Client":
        """Returns once it is subscribed to these."""
        self._clients.append(Client(self, filters))
        return self._clients[-1]

    def publish(self, topic: str, payload: object, retain: bool = False) -> None:
        """Returns once the broker has it."""
        self._publisher = self._publisher or self.client()
        self._publisher.publish(topic, payload, retain)

    def retained(self, topic_filter: str) -> dict[str, bytes]:
        """What a new subscriber is sent."""
        # The broker keeps the order, so the mark comes after all that it had stored.
        mark = f"mark/{os.urandom(8).hex()}"
        client = Client(self, [topic_filter, mark])
        client.publish(mark, "end")
        client.await_payload(mark)
        client.close()
        return {message.topic: message.payload for message in client.messages if message.retain}


class Client:
    """Logs in as the broker's first user. `messages` holds all that it was sent, in order."""

    def __init__(self, broker: Broker, filters: Sequence[str]) -> None:
        self.messages: list[Any] = []
        self.latest: dict[str, bytes] = {}
        ready = threading.Event()
        self.paho = mqtt.Client()
        self.paho.on_message = self._note
        self.paho.on_connect = lambda *_: (
            self.paho.subscribe([(each, 1) for each in filters]) if filters else ready.set()
        )
        self.paho.on_subscribe = lambda *_: ready.set()
        if broker.passwords:
            self.paho.username_pw_set(*next(iter(broker.passwords.items())))
        if broker.ca:
            context = ssl.create_default_context(cafile=broker.ca)
            context.check_hostname = False
            context.load_cert_chain(broker.folder / "cert.pem", broker.folder / "key.pem")
            self.paho.tls_set_context(context)
        self.paho.connect("127.0.0.1", broker.port)
        self.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.paho.loop_start()
        assert ready.wait(PATIENCE_SECONDS), "the broker did not answer"

    def _note(self, _client: object, _data: object, message: Any) -> None:
        self.messages.append(message)
        self.latest[message.topic] = message.payload

    def publish(self, topic: str, payload: object, retain: bool = False) -> None:
        """At QoS 1. Anything but text and bytes goes as JSON."""
        data = payload if isinstance(payload, str | bytes) else json.dumps(payload)
        sent = self.paho.publish(topic, data, 1, retain)
        sent.wait_for_publish(PATIENCE_SECONDS)
        assert sent.is_published()

    def await_payload(self, topic: str, payload: bytes | None = None) -> bytes:
        """Waits until the topic's latest payload is this one, or until it has any."""
        wait_until(
            lambda: topic in self.latest and payload in (None, self.latest[topic]),
            f"{payload!r} on {topic}",
        )
        return self.latest[topic]

    def await_json(self, topic: str, holds: Callable[[Any], object] = lambda _: True) -> Any:
        """Waits until the topic's latest payload is JSON of which that holds."""

        def found() -> list[Any]:
            payload = self.latest.get(topic)
            return [value for value in ([json.loads(payload)] if payload else []) if holds(value)]

        return wait_until(found, f"the right JSON on {topic}")[0]

    def close(self) -> None:
        self.paho.disconnect()
        self.paho.loop_stop()
