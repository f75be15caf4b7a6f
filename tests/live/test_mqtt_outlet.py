"""serve's retained topics on a real broker."""

import json
import os
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from harness.broker import Broker
from harness.certificates import Party
from harness.live import Chain, values
from harness.processes import Process, wait_until
from harness.programs import Programs

STATUS = "treesolve/status"
RESULT = "treesolve/result"
ESTIMATE = "treesolve/estimate/"


@pytest.fixture
def broker(programs: Programs) -> Iterator[Broker]:
    with Broker(programs) as running:
        yield running


def serve(programs: Programs, network: Path, url: str, *words: object, **options: Any) -> Process:
    words = ("--listen", "127.0.0.1:0", "--mqtt", url, *words)
    process = programs.start("serve", network, *words, **options)
    process.await_line("listening on ")
    return process


def await_estimates(broker: Broker, state: str, expected: dict[str, float]) -> None:
    """Until a new subscriber is sent these and no others."""
    wanted = {level: (state, pytest.approx(value)) for level, value in expected.items()}

    def held() -> dict[str, tuple[str, float]]:
        found = {topic: json.loads(text) for topic, text in broker.retained(ESTIMATE + "#").items()}
        return {t.removeprefix(ESTIMATE): (e["state"], e["value"]) for t, e in found.items()}

    wait_until(lambda: held() == wanted, f"{state} estimates")


def test_topics_follow_the_readings(programs: Programs, broker: Broker) -> None:
    chain = Chain(programs, {"top": "id,x,y,b,sigma\nfirst,1,,1,0.5\nsum,1,1,3,0.5\n"})
    seen = broker.client("treesolve/#")
    process = serve(programs, chain.network, broker.url)
    seen.await_payload(STATUS, b"online")
    result = seen.await_json(RESULT)
    assert values(result) == pytest.approx({"x": 1, "y": 2})
    assert seen.await_json(ESTIMATE + "x", lambda e: e["state"] == "estimated") == {
        "value": pytest.approx(1),
        "std_error": pytest.approx(0.5),
        "state": "estimated",
        "time": result["time"],
    }

    chain.push("top", "id,b\nsum,NaN\n")
    assert seen.await_json(ESTIMATE + "y", lambda e: e["state"] == "undetermined")["value"] is None

    process.signal(signal.SIGTERM)
    assert process.wait().code == 0
    held = broker.retained("treesolve/#")
    assert held.keys() == {STATUS, RESULT, ESTIMATE + "x", ESTIMATE + "y"}
    assert held[STATUS] == b"offline"


def test_names_make_distinct_topics_and_old_ones_are_cleared(
    programs: Programs, broker: Broker
) -> None:
    broker.publish(ESTIMATE + "gone", {"value": 1, "state": "estimated"}, retain=True)
    chain = Chain(programs, {"top": "id,a/b,a%2Fb,+,#,b\nr,1,,,,1\ns,,1,,,2\nt,,,1,,3\nu,,,,1,4\n"})
    serve(programs, chain.network, broker.url)
    await_estimates(broker, "estimated", {"a%2Fb": 1, "a%252Fb": 2, "%2B": 3, "%23": 4})
    chain.file("top").write_text("id,Süd,b\nr,1,5\n")
    chain.daemons["top"].signal(signal.SIGHUP)
    await_estimates(broker, "estimated", {"Süd": 5})


def test_values_are_marked_stale_in_trouble_and_after_a_restart(
    programs: Programs, broker: Broker
) -> None:
    chain = Chain(programs, {"top": "id,x,b\nfirst,1,1\n"})
    seen = broker.client("treesolve/#")
    process = serve(programs, chain.network, broker.url)
    await_estimates(broker, "estimated", {"x": 1})
    chain.kill("top")
    await_estimates(broker, "stale", {"x": 1})
    seen.await_payload(STATUS, b"stale")
    assert b"top" in seen.latest["treesolve/trouble"]
    chain.start("top")
    await_estimates(broker, "estimated", {"x": 1})
    seen.await_payload(STATUS, b"online")
    assert broker.retained("treesolve/trouble") == {}

    process.signal(signal.SIGKILL)
    seen.await_payload(STATUS, b"offline")
    chain.kill("top")
    serve(programs, chain.network, broker.url)
    await_estimates(broker, "stale", {"x": 1})
    seen.await_payload(STATUS, b"stale")


def test_all_is_published_again_for_a_new_broker(programs: Programs) -> None:
    with Broker(programs, start=False) as broker:
        serve(programs, Chain(programs).network, broker.url)
        for _ in range(2):
            broker.start()
            await_estimates(broker, "estimated", {"x": 1, "y": 2, "z": 3})
            assert broker.retained("treesolve/+").keys() == {STATUS, RESULT}
            # As the late will of a run whose machine lost power.
            broker.publish(STATUS, "offline", retain=True)
            broker.client(STATUS).await_payload(STATUS, b"online")
            broker.kill()


def test_a_stuck_broker_is_sent_the_last_state_and_few_before_it(
    programs: Programs, broker: Broker
) -> None:
    names = [f"u{number}" for number in range(300)]
    rows = "".join(f"{name},{',' * i}1{',' * (299 - i)},1\n" for i, name in enumerate(names))
    chain = Chain(programs, {"top": f"id,{','.join(names)},b\n{rows}"})
    process = serve(programs, chain.network, broker.url)
    await_estimates(broker, "estimated", dict.fromkeys(names, 1))
    seen = broker.client(RESULT)
    seen.await_json(RESULT)
    broker.process.signal(signal.SIGSTOP)
    for value in range(2, 14):
        chain.push("top", f"id,b\nu299,{value}\n")
    broker.process.signal(signal.SIGCONT)
    await_estimates(broker, "estimated", dict.fromkeys(names, 1) | {"u299": 13})
    assert len(seen.messages) < 9

    broker.process.signal(signal.SIGSTOP)
    process.signal(signal.SIGTERM)
    assert process.wait().code == 0
    broker.process.signal(signal.SIGCONT)
    broker.client(STATUS).await_payload(STATUS, b"offline")


def test_tls_a_login_a_prefix_and_the_broker_s_rules(programs: Programs) -> None:
    rules = programs.new_folder() / "rules"
    rules.write_text("user serve\ntopic deny a/b/estimate/y\ntopic readwrite #\n")
    with Broker(
        programs,
        tls=Party("broker", Party("authority"), dns_names=["localhost"]),
        passwords={"serve": "sesame"},
        settings=[f"acl_file {rules}", "max_packet_size 400"],
    ) as broker:
        process = serve(
            programs,
            Chain(programs).network,
            broker.url,
            *("--mqtt-ca", broker.ca, "--mqtt-user", "serve", "--mqtt-prefix", "a/b"),
            env=os.environ | {"TREESOLVE_MQTT_PASSWORD": "sesame"},
        )
        broker.client("#").await_json("a/b/estimate/z", lambda e: e["value"] == pytest.approx(3))
        wait_until(lambda: "refused a message on 'a/b/estimate/y'" in process.stderr, "a refusal")
        assert "'a/b/result' is left empty" in process.stderr
        assert "sesame" not in process.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--mqtt-prefix a", "--mqtt-prefix requires --mqtt"),
        ("--mqtt mqtt://localhost --mqtt-prefix a/#", "cannot start a topic"),
        ("--mqtt mqtt://me:sesame@localhost", "use --mqtt-user"),
    ],
)
def test_mistakes_are_bad_input(programs: Programs, words: str, cause: str) -> None:
    network = programs.describe([{"name": "top", "address": "127.0.0.1:1"}])
    finished = programs.run("serve", network, "--listen", "127.0.0.1:0", *words.split())
    assert finished.code == 2
    assert cause in finished.stderr
    assert "sesame" not in finished.stderr
