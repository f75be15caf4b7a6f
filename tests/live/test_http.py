"""serve --http, as programs meet it."""

import contextlib
import itertools
import os
import signal
import socket

import pytest
from pytest import approx

from harness.live import Chain, values
from harness.processes import wait_until
from harness.programs import Programs
from harness.web import Site, Wide, next_event

EVENTS = b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"
MOST_CLIENTS = 256
ONE_NODE = {"top": "id,x,b\nfirst,1,1\n"}


@pytest.fixture
def chain(programs: Programs) -> Chain:
    return Chain(programs)


@pytest.fixture
def site(chain: Chain) -> Site:
    site = Site(chain.programs, chain.network)
    site.await_result()
    return site


def test_the_result_is_what_solve_prints(chain: Chain, site: Site) -> None:
    reply = site.request("/api/result", **{"Accept-Encoding": "br", "Range": "bytes=5-999999"})
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/json")
    assert reply.headers["Treesolve-Stale"] == "false"
    solved = chain.programs.solve(chain.network)
    assert [key for key in reply.json() if key != "std_error"] == list(solved)
    assert values(reply.json()) == approx(values(solved))


def test_events_begin_with_the_current_result_and_follow_changes(chain: Chain, site: Site) -> None:
    with site.open("/api/events") as stream:
        assert stream.headers["Content-Type"] == "text/event-stream"
        assert next_event(stream) == ("message", site.request("/api/result").json())
        for x in (5, 6):
            chain.push("top", f"id,b\nfirst,{x}\n")
            name, result = next_event(stream)
            assert (name, values(result)) == ("message", approx(chain.solve()))


def test_an_idle_stream_has_heartbeats(site: Site) -> None:
    with site.open("/api/events") as stream:
        next_event(stream)
        assert stream.readline() == b": heartbeat\n"


def test_a_stale_result_says_so_until_the_network_is_back(programs: Programs) -> None:
    chain = Chain(programs, ONE_NODE)
    site = Site(programs, chain.network)
    with site.open("/api/events") as stream:
        _, first = next_event(stream)
        chain.kill("top")
        name, trouble = next_event(stream)
        assert (name, trouble["nodes"]) == ("trouble", ["top"])
        reply = site.request("/api/result")
        assert reply.headers["Treesolve-Stale"] == "true"
        assert "'top'" in reply.json()["stale"]
        assert reply.json()["x"] == first["x"]
        with site.open("/api/events") as late:
            assert "stale" in next_event(late)[1]
            assert next_event(late)[0] == "trouble"
        chain.start("top")
        while (event := next_event(stream))[0] == "trouble":
            pass
        assert "stale" not in event[1]


def test_before_the_first_result_the_reason_is_given(programs: Programs) -> None:
    chain = Chain(programs, ONE_NODE)
    chain.kill("top")
    site = Site(chain.programs, chain.network)
    wait_until(lambda: "'top'" in site.request("/api/result").json()["error"], "the reason")
    assert site.request("/api/result").status == 503
    assert site.request("/api/view").json()["estimates"]["rows"] == []
    chain.start("top")
    assert values(site.await_result()) == approx({"x": 1})


def test_only_loopback_hosts_are_answered(site: Site) -> None:
    for host in ("localhost", "LOCALHOST:9", "127.0.0.1:8080", "[::1]", "[::1]:1"):
        assert site.request("/", Host=host).status == 200, host
    for host in ("example.org", f"localhost.example.org:{site.port}", "127.0.0.1.example.org", "["):
        for path in ("/", "/api/result", "/api/events", "/api/view"):
            assert site.request(path, Host=host).status == 403, host


def test_it_is_read_only_and_strict(site: Site) -> None:
    for method in ("POST", "PUT", "DELETE", "PATCH", "OPTIONS"):
        reply = site.request("/api/result", method, b"{}" * 1000)
        assert (reply.status, reply.headers["Allow"]) == (405, "GET, HEAD")
    for path in ("/nothing", "/../index.html", "/api/"):
        assert site.request(path).status == 404
    assert site.request("/api/events", "HEAD").status == 200
    page = site.request("/")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert site.request("/api/view?page=-1&filter=%ff").json()["estimates"]["matches"] == 0


@pytest.mark.parametrize(
    "start", [b"POST / HTTP/1.1\r\nContent-Length: 9999999999\r\n\r\n", b"GET / HTTP/1.1\r\nA: "]
)
def test_an_endless_request_is_cut_off(site: Site, start: bytes) -> None:
    with site.connect(start) as client, pytest.raises(ConnectionError):
        for _ in range(100):
            client.sendall(b"a" * 2**20)
    assert site.request("/").status == 200


def test_a_public_address_needs_its_flag_and_a_port_must_be_free(chain: Chain, site: Site) -> None:
    serve = ("serve", chain.network)
    for words in (["--http", "0.0.0.0:0"], ["--http-public"]):
        refused = chain.programs.run(*serve, *words)
        assert refused.code == 2
        assert "--http-public" in refused.stderr
    taken = chain.programs.run(*serve, "--http", site.address)
    assert taken.code == 1
    assert f"cannot serve HTTP on {site.address}: Address already in use" in taken.stderr
    public = Site(chain.programs, chain.network, "--http-public", address="0.0.0.0:0")
    assert public.request("/", Host="plant.example.org").status == 200


def test_stuck_clients_delay_nobody_and_are_bounded(programs: Programs) -> None:
    # Long names make each result a megabyte, which soon fills the buffers of a stream.
    wide = Wide(programs, ["x", *(f"{'u' * 200}{i}" for i in range(5000))])
    site = Site(programs, wide.network)
    site.await_result()
    descriptors = f"/proc/{site.process.pid}/fd"
    at_rest = len(os.listdir(descriptors))
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(site.open("/api/events"))
        for _ in range(40):
            stuck = stack.enter_context(site.connect(EVENTS))
            stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        for i in range(2 * MOST_CLIENTS):
            stack.enter_context(site.connect(b"GET / HT" if i % 2 else b""))
        for x in range(2, 9):
            wide.push(0, x)
            while values(next_event(stream)[1])["x"] != approx(x):
                pass
        assert site.request("/").status == 200
        assert values(site.request("/api/result").json())["x"] == approx(8)
        assert len(os.listdir(descriptors)) < at_rest + MOST_CLIENTS + 10
        site.process.signal(signal.SIGTERM)
        assert site.process.wait().code == 0


def test_history_follows_names_and_has_gaps(chain: Chain, site: Site) -> None:
    def history() -> dict[str, list[int | None]]:
        rows = site.request("/api/view").json()["estimates"]["rows"]
        return {row["name"]: row["history"] for row in rows}

    # The history is sampled, so it takes more than a few results to lengthen it.
    readings = itertools.count()
    while len(history()["x"]) < 3:
        chain.push("top", f"id,a,b\nnew,1,{next(readings)}\n")
    levels = history()
    assert levels["a"][0] is None
    assert levels["a"][-1] is not None
    assert set(levels["z"]) == {50}
