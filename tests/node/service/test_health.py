"""The standard health and reflection services, and treesolve-node --health."""

import contextlib
import os
import queue
import signal
import socket
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
import pytest
from google.protobuf import descriptor_pb2, descriptor_pool, empty_pb2, message_factory

from harness.daemons import Daemon
from harness.processes import PATIENCE_SECONDS, Finished
from harness.programs import BIN, Programs
from harness.protocol import SERVICE, pb, refusal

HEALTH = "grpc.health.v1.Health"
SERVING, NOT_SERVING, SERVICE_UNKNOWN = (bytes([8, status]) for status in (1, 2, 3))


def field(number: int, text: str) -> bytes:
    return bytes([number << 3 | 2, len(text)]) + text.encode()


def values(message: bytes, *path: int) -> list[Any]:
    """What a message holds at a path of field numbers."""
    parsed = empty_pb2.Empty.FromString(message)
    found = [item.data for item in parsed.UnknownFields() if item.field_number == path[0]]
    return [value for part in found for value in values(part, *path[1:])] if path[1:] else found


def check(programs: Programs, *words: object) -> Finished:
    return programs.run("--health", *words, program=BIN / "treesolve-node")


@pytest.fixture
def daemon(programs: Programs) -> Daemon:
    return Daemon(programs)


@pytest.fixture
def channel(daemon: Daemon) -> Iterator[grpc.Channel]:
    with grpc.insecure_channel(daemon.address, [("grpc.enable_http_proxy", 0)]) as opened:
        yield opened


def test_check(channel: grpc.Channel) -> None:
    ask = channel.unary_unary(f"/{HEALTH}/Check")
    assert ask(b"") == ask(field(1, SERVICE)) == SERVING
    assert refusal(lambda: ask(field(1, "other"))).code() == grpc.StatusCode.NOT_FOUND
    for bad in b"\xff", field(1, "") * 5000:
        assert refusal(lambda bad=bad: ask(bad)).code() == grpc.StatusCode.INVALID_ARGUMENT
    absent = channel.unary_unary(f"/{HEALTH}/Absent")
    assert refusal(lambda: absent(b"")).code() == grpc.StatusCode.UNIMPLEMENTED


def test_watchers_hear_of_the_stop(daemon: Daemon, channel: grpc.Channel) -> None:
    watch = channel.unary_stream(f"/{HEALTH}/Watch")
    stays, leaves, other = (watch(r, PATIENCE_SECONDS) for r in (b"", b"", field(1, "other")))
    assert [next(stays), next(leaves), next(other)] == [SERVING, SERVING, SERVICE_UNKNOWN]
    leaves.cancel()
    daemon.process.signal(signal.SIGTERM)
    assert list(stays) == [NOT_SERVING]
    assert daemon.process.wait().stderr.endswith("info: stopped\n")


@pytest.mark.parametrize("attempt", range(8))
def test_it_stops_cleanly_amid_calls(daemon: Daemon, channel: grpc.Channel, attempt: int) -> None:
    def keep_calling(method: str) -> None:
        while daemon.process.running():
            with contextlib.suppress(grpc.RpcError):
                next(channel.unary_stream(method)(b""), None)

    questions: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    questions.put(field(7, ""))
    ask = channel.stream_stream("/grpc.reflection.v1.ServerReflection/ServerReflectionInfo")
    answers = ask(iter(questions.get, None))
    next(answers)
    with ThreadPoolExecutor() as threads:
        for method in f"/{HEALTH}/Check", f"/{HEALTH}/Watch", f"/{SERVICE}/Close":
            threads.submit(keep_calling, method)
        daemon.process.signal(signal.SIGTERM)
        finished = daemon.process.wait()
    questions.put(None)
    assert finished.code == 0
    assert finished.stderr.endswith("info: stopped\n")


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection(channel: grpc.Channel, version: str) -> None:
    ask = channel.stream_stream(f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")
    questions = [field(7, ""), field(4, f"{SERVICE}.Open"), field(3, pb.DESCRIPTOR.name)]
    questions += [field(4, HEALTH), field(4, "absent")]
    services, by_symbol, by_name, health, absent = ask(iter(questions), PATIENCE_SECONDS)
    assert values(services, 6, 1, 1) == [SERVICE.encode(), HEALTH.encode()]
    assert values(by_symbol, 4, 1) == values(by_name, 4, 1) == [pb.DESCRIPTOR.serialized_pb]
    assert values(by_symbol, 2) == [questions[1]]
    assert values(absent, 7, 1) == [grpc.StatusCode.NOT_FOUND.value[0]]

    pool = descriptor_pool.DescriptorPool()
    pool.Add(descriptor_pb2.FileDescriptorProto.FromString(values(health, 4, 1)[0]))
    output = pool.FindServiceByName(HEALTH).methods_by_name["Check"].output_type
    reply = message_factory.MessageFactory(pool).GetPrototype(output).FromString(SERVING)
    assert str(reply) == "status: SERVING\n"


def test_the_services_start_no_thread(daemon: Daemon, channel: grpc.Channel) -> None:
    threads = f"/proc/{daemon.process.pid}/task"
    watch = channel.unary_stream(f"/{HEALTH}/Watch")
    next(watch(b""))
    before = len(os.listdir(threads))
    watchers = [watch(b"") for _ in range(50)]
    assert [next(watcher) for watcher in watchers] == [SERVING] * 50
    assert len(os.listdir(threads)) < before + 10


@pytest.mark.parametrize("host", ["127.0.0.1", "0.0.0.0", "[::]"])
def test_health_flag(programs: Programs, daemon: Daemon, host: str) -> None:
    port = daemon.address.split(":")[1]
    (programs.folder / "node.toml").write_text(
        f'listen = "{host}:{port}"\ninsecure = true\nequations = "absent.csv"\n'
    )
    assert check(programs, "--config", "node.toml") == Finished(0, "serving\n", "")


def test_health_flag_gives_the_cause(programs: Programs, daemon: Daemon) -> None:
    daemon.process.signal(signal.SIGSTOP)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for address, cause in [
            (f"127.0.0.1:{closed.getsockname()[1]}", "is not serving: nothing listens there"),
            (daemon.address, f"{daemon.address} is not serving"),
            ("127.0.0.1:0", "port 0"),
        ]:
            finished = check(programs, "--listen", address)
            assert (finished.code, finished.stdout) == (1, "")
            assert cause in finished.stderr


@pytest.mark.parametrize("name", ["node1", "coordinator"])
def test_health_flag_under_tls(programs: Programs, name: str) -> None:
    network = programs.example("paper3")
    for out in "certs", "foreign":
        programs.succeed("certs", network, "--out", out)
    own = ["--tls", f"certs/{name}", "--allow", "nobody"]
    listen = ["--listen", programs.start_daemon(*own).await_line("listening on ")]
    assert check(programs, *listen, *own) == Finished(0, "serving\n", "")
    for words, cause in [
        ([], "requires TLS"),
        (["--tls", "certs/node2"], f"its certificate is for '{name}'"),
        (["--tls", f"foreign/{name}"], "is not serving"),
    ]:
        finished = check(programs, *listen, *words)
        assert finished.code == 1
        assert cause in finished.stderr
