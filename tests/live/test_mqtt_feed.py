"""A daemon that takes its readings from a real broker."""

import os
import re
import signal
import socket
import time
from collections.abc import Iterator
from typing import Any

import pytest

from harness.broker import Broker
from harness.certificates import Party
from harness.live import values
from harness.processes import PATIENCE_SECONDS, wait_until
from harness.programs import BIN, Programs
from harness.scraping import scrape

# Each unknown is its row's reading.
ROWS = "id,x,y,z,b\nnorth,1,,,1\na/b+c,,1,,2\ntime,,,1,3\n"
NAME_SERVICE = BIN.parent / "tests/lib/libnss_treesolve.so.2"
TAKEN = "treesolve_node_feed_readings_total"
CONNECTED = "treesolve_node_mqtt_connected"


class Fed:
    def __init__(self, programs: Programs, url: str, *words: object, **options: Any) -> None:
        self.programs = programs
        file = programs.new_folder() / "rows.csv"
        file.write_text(ROWS)
        words = ("--equations", file, "--metrics", "127.0.0.1:0", *words)
        self.process = programs.start_daemon(
            *words, "--mqtt", url, "--mqtt-topic", "plant/#", **options
        )
        self.address = self.process.await_line("listening on ")
        self.network = programs.describe([{"name": "node", "address": self.address}])

    def metric(self, word: str) -> float:
        values = scrape(self.process.await_line("metrics on "))
        return sum(value for series, value in values.items() if word in series)

    def await_metric(self, word: str, value: float) -> None:
        wait_until(lambda: self.metric(word) == value, f"{word} to be {value}")

    def await_log(self, text: str, count: int = 1) -> None:
        wait_until(lambda: self.process.stderr.count(text) >= count, repr(text))

    def solve(self) -> Any:
        return self.programs.solve(self.network)

    def assert_holds(self, **expected: float) -> None:
        assert values(self.solve()) == pytest.approx(expected)

    def stop(self) -> None:
        self.process.signal(signal.SIGTERM)
        finished = self.process.wait()
        assert finished.code == 0
        assert finished.stderr.endswith("stopped\n")


@pytest.fixture
def broker(programs: Programs) -> Iterator[Broker]:
    with Broker(programs) as running:
        yield running


def subscribed(programs: Programs, broker: Broker, *words: object, **options: Any) -> Fed:
    fed = Fed(programs, broker.url, *words, **options)
    fed.await_metric(CONNECTED, 1)
    return fed


def test_numbers_and_json_set_rows(programs: Programs, broker: Broker) -> None:
    fed = subscribed(programs, broker)
    broker.publish("plant/north", " 7.5\n")
    broker.publish("plant/deep/a%2Fb%2Bc", {"value": 8, "unit": "kW", "battery": 98})
    broker.publish("plant/any", {"time": 9})
    fed.await_metric(TAKEN, 3)
    fed.assert_holds(x=7.5, y=8, z=9)

    metric = {"name": "m", "tags": {"host": "h"}, "timestamp": 1700000000}
    batch = [metric | {"fields": {"north": 4}}, metric | {"fields": {"a/b+c": "5", "mode": "on"}}]
    broker.publish("plant/telegraf", {"metrics": batch})
    fed.await_metric(TAKEN, 5)
    fed.assert_holds(x=4, y=5, z=9)

    broker.publish("plant/north", "NaN")
    broker.publish("plant/any", {"a/b+c": None, "timestamp": 1700000000})
    fed.await_metric(TAKEN, 7)
    assert {row["id"] for row in fed.solve()["skipped"]} == {"north", "a/b+c"}
    assert fed.metric("refused_total") == 0
    assert "warning" not in fed.process.stderr
    fed.stop()


def test_bad_messages_are_counted_and_change_nothing(programs: Programs, broker: Broker) -> None:
    fed = subscribed(programs, broker)
    bad = ["", "inf", "1,234", "{", "{}", b"\xff", "[" * 100_000, "1" * 5_000_000, {"north": "x"}]
    for payload in bad * 3:
        broker.publish("plant/north", payload)
    for number in range(100):
        broker.publish(f"plant/other{number}", "1")
    broker.publish("plant/any", {"north": True, "time": 4, "nroth": 5})
    fed.await_metric("bad_payload", 3 * len(bad) + 1)
    fed.await_metric("unknown_id", 101)
    fed.assert_holds(x=1, y=2, z=4)
    assert "topic 'plant/north': the payload is empty" in fed.process.stderr
    assert fed.process.stderr.count("no row 'other") < 30


def test_it_starts_without_the_broker_and_comes_back(programs: Programs) -> None:
    with Broker(programs, start=False) as broker:
        fed = Fed(programs, broker.url)
        fed.await_log("connection refused")
        fed.assert_holds(x=1, y=2, z=3)
        for count in (1, 2):
            broker.start()
            fed.await_metric(CONNECTED, 1)
            assert fed.process.stderr.count("cannot connect") <= count + 1
            broker.publish("plant/north", 10 * count)
            fed.await_metric(TAKEN, count)
            broker.kill()
            fed.await_metric(CONNECTED, 0)
        fed.assert_holds(x=20, y=2, z=3)
        assert fed.process.stderr.count("lost the broker") == 2
        fed.stop()


def test_a_retained_message_is_taken_once(programs: Programs) -> None:
    with Broker(programs, persists=True) as broker:
        broker.publish("plant/north", 10, retain=True)
        fed = subscribed(programs, broker)
        fed.await_metric(TAKEN, 1)
        fed.assert_holds(x=10, y=2, z=3)
        broker.publish("plant/north", 11)
        broker.publish("plant/a%2Fb%2Bc", 20, retain=True)
        broker.publish("plant/a%2Fb%2Bc", 21)
        broker.publish("plant/time", 30, retain=True)
        broker.publish("plant/time", 31, retain=True)
        fed.await_metric(TAKEN, 6)

        fed.process.signal(signal.SIGSTOP)
        broker.kill(signal.SIGTERM)
        broker.start()
        # The daemon has seen this value before, but has missed this message.
        broker.publish("plant/time", 30, retain=True)
        fed.process.signal(signal.SIGCONT)
        fed.await_log("subscribed to", 2)
        broker.publish("plant/mark", 0)
        fed.await_metric("unknown_id", 1)
        fed.assert_holds(x=11, y=21, z=30)

        broker.publish("plant/north", 10, retain=True)
        fed.await_metric(TAKEN, 8)
        fed.assert_holds(x=10, y=21, z=30)


def test_a_retained_message_needs_an_age_where_readings_expire(
    programs: Programs, broker: Broker
) -> None:
    now = time.time()
    broker.publish("plant/north", 10, retain=True)
    broker.publish("plant/future", {"north": 11, "timestamp": now + 86400}, retain=True)
    broker.publish("plant/recent", {"a/b+c": 20, "timestamp": 1000 * (now - 5)}, retain=True)
    broker.publish("plant/old", {"fields": {"time": 30}, "timestamp": now - 7200}, retain=True)
    fed = subscribed(programs, broker, "--max-age", 3600)
    fed.await_metric("unknown_age", 2)
    broker.publish("plant/mark", 0)
    fed.await_metric("unknown_id", 1)
    result = fed.solve()
    assert [values(result)[name] for name in "xy"] == pytest.approx([1, 20])
    assert result["skipped"] == [{"node": "node", "id": "time", "reason": "expired"}]

    broker.publish("plant/north", 10, retain=True)
    wait_until(lambda: values(fed.solve())["x"] == pytest.approx(10), "the live reading")


def test_a_password_comes_from_a_file_or_the_environment(programs: Programs) -> None:
    with Broker(programs, passwords={"meter": "open sesame"}) as broker:
        folder = programs.new_folder()
        (folder / "password").write_bytes(b"\xef\xbb\xbfopen sesame\r\n")
        (folder / "node.toml").write_text('mqtt-password = "open sesame"\n')
        user = ("--mqtt-user", "meter")
        feds = [
            subscribed(programs, broker, *user, "--mqtt-password-file", folder / "password"),
            subscribed(programs, broker, *user, "--config", folder / "node.toml"),
        ]
        # A daemon that ends with its standard input reads no variables.
        for password, line in (("open sesame", "subscribed to"), ("sesame", "refused the login")):
            process = programs.start(
                *("--listen", "127.0.0.1:0", "--mqtt", broker.url, "--mqtt-topic", "#", *user),
                program=programs.binaries / "treesolve-node",
                env=os.environ | {"TREESOLVE_NODE_MQTT_PASSWORD": password},
            )
            wait_until(lambda process=process, line=line: line in process.stderr, line)
            assert "sesame" not in process.stderr
        assert not any("sesame" in fed.process.stderr for fed in feds)


def test_tls_checks_the_authority_and_the_name(programs: Programs) -> None:
    authority = Party("authority")
    identity = Party("meter", authority).write(programs.new_folder())
    shown = ("--mqtt-cert", identity / "cert.pem", "--mqtt-key", identity / "key.pem")
    server = Party("broker", authority, dns_names=["localhost"])
    with Broker(programs, tls=server, settings=["require_certificate true"], start=False) as broker:
        trust = ("--mqtt-ca", broker.ca)
        fed = Fed(programs, broker.url, *trust, *shown)
        fed.await_log("connection refused")
        broker.start()
        fed.await_metric(CONNECTED, 1)
        broker.publish("plant/north", "7" + " " * 100_000)
        fed.await_metric(TAKEN, 1)
        fed.assert_holds(x=7, y=2, z=3)
        fed.stop()

        Fed(programs, broker.url, *shown).await_log("certificate is not trusted")
        Fed(programs, f"mqtts://127.0.0.1:{broker.port}", *trust, *shown).await_log("mismatch")
        Fed(programs, broker.url, *trust).await_log("needs --mqtt-cert")
        Fed(programs, f"mqtt://127.0.0.1:{broker.port}").await_log("mqtt or mqtts")
        system = os.environ | {"SSL_CERT_FILE": str(broker.ca)}
        subscribed(programs, broker, *shown, env=system)


def test_tls_names_the_broker_and_a_silent_one_delays_no_stop(programs: Programs) -> None:
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_SECONDS)
        fed = Fed(programs, f"mqtts://localhost:{server.getsockname()[1]}")
        with server.accept()[0] as caller:
            assert b"localhost" in caller.recv(4096)
            fed.stop()


@pytest.mark.skipif(not NAME_SERVICE.exists(), reason="the name service is not built")
def test_a_name_service_delays_neither_start_nor_stop(programs: Programs) -> None:
    env = os.environ | {"LD_PRELOAD": str(NAME_SERVICE)}
    fed = Fed(programs, "mqtt://slow.local", env=env)
    fed.await_log("looking up")
    fed.stop()
    Fed(programs, "mqtt://absent.local", env=env).await_log("its host name was not found")


# A CONNACK that refuses the version, or none.
@pytest.mark.parametrize("answer", [b"\x20\x02\x00\x01", b""])
def test_an_older_broker_that_refuses_the_subscription(programs: Programs, answer: bytes) -> None:
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_SECONDS)
        fed = Fed(programs, f"mqtt://127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as caller:
            assert b"MQTT\x05" in caller.recv(4096)
            caller.sendall(answer)
        with server.accept()[0] as caller:
            assert b"MQTT\x04" in caller.recv(4096)
            caller.sendall(b"\x20\x02\x00\x00")
            subscription = caller.recv(4096)
            assert subscription.endswith(b"plant/#\x01")
            caller.sendall(b"\x90\x03" + subscription[2:4] + b"\x80")  # SUBACK: failure
            fed.await_log("refused the subscription to 'plant/#'")
            assert fed.metric(CONNECTED) == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--mqtt-topic a", "--mqtt-topic requires --mqtt"),
        ("--mqtt-user a", "--mqtt-user requires --mqtt"),
        ("--mqtt mqtt://localhost", "--mqtt requires --mqtt-topic"),
        ("--mqtt mqtt://me:sesame@localhost --mqtt-topic a", "use --mqtt-user"),
        ("--mqtt mqtt://localhost --mqtt-topic a#", "'a#' is not a topic filter"),
        ("--mqtt mqtt://localhost --mqtt-topic a --mqtt-ca f", "requires --mqtt mqtts"),
        ("--mqtt mqtts://localhost --mqtt-topic a --mqtt-ca gone", "--mqtt-ca: .*gone"),
        ("--mqtt mqtt://localhost --mqtt-topic a --mqtt-user a --mqtt-password-file gone", "gone"),
    ],
)
def test_mistakes_are_bad_input(programs: Programs, words: str, cause: str) -> None:
    finished = programs.start_daemon(*words.split()).wait()
    assert finished.code == 2
    assert re.search(cause, finished.stderr)
    assert "sesame" not in finished.stderr
