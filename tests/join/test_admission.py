"""Who may join, and how many."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import grpc
import pytest

from harness.certificates import Party
from harness.daemons import Daemon
from harness.processes import PATIENCE_SECONDS, wait_until
from harness.programs import Programs
from harness.protocol import SERVICE, pb, refusal
from harness.served import DIRECT
from join.fleet import Fleet

AUTHORITY = Party("the user's authority")


def folder_for(programs: Programs, name: str, issuer: Party = AUTHORITY) -> Path:
    return Party(name, issuer).write(programs.new_folder(), AUTHORITY)


@pytest.fixture
def fleet(programs: Programs) -> Fleet:
    words = {
        "root": ["--tls", folder_for(programs, "root"), "--allow", "coordinator"],
        "leaf": ["--tls", folder_for(programs, "leaf"), "--allow", "root"],
    }
    return Fleet(programs, {"root": None, "leaf": "root"}, {"leaf": ["root"]}, words)


def test_a_member_cannot_take_anothers_name(fleet: Fleet, programs: Programs) -> None:
    impostor = fleet.launch("leaf", "--tls", folder_for(programs, "other"))
    fleet.await_log("root", "a certificate for 'other' cannot join as 'leaf'")
    wait_until(lambda: "cannot join as 'leaf'" in impostor.stderr, "the refusal")
    fleet.solve(tls=folder_for(programs, "coordinator"), grace=0)
    assert fleet.daemons["root"].stderr.count("has joined") == 1


def test_a_stranger_is_refused_and_logged(fleet: Fleet, programs: Programs) -> None:
    fleet.kill("leaf")
    stranger = fleet.launch("leaf", "--tls", folder_for(programs, "leaf", Party("another")))
    fleet.await_log("root", "refused a stranger")
    wait_until(lambda: "is not signed by an authority" in stranger.stderr, "the cause")
    fleet.solve(["leaf"], tls=folder_for(programs, "coordinator"), grace=0)


def test_a_node_serves_only_an_ancestor_that_it_allows(fleet: Fleet, programs: Programs) -> None:
    fleet.kill("leaf")
    wary = fleet.launch("leaf", "--tls", folder_for(programs, "leaf"), "--allow", "someone")
    wait_until(lambda: "cannot stay joined" in wary.stderr, "the refusal")
    assert "--allow" in wary.stderr
    fleet.solve(["leaf"], tls=folder_for(programs, "coordinator"), grace=0)


def test_the_name_comes_from_the_certificate(fleet: Fleet, programs: Programs) -> None:
    fleet.kill("leaf")
    words = ["--tls", folder_for(programs, "leaf"), "--equations", fleet.file("leaf")]
    programs.start_daemon(*words, "--join", fleet.addresses["root"])
    fleet.solve(tls=folder_for(programs, "coordinator"), grace=60)


def test_waiting_nodes_are_bounded(programs: Programs) -> None:
    daemon = Daemon(programs)
    with ExitStack() as stack:
        options = [*DIRECT, ("grpc.use_local_subchannel_pool", 1)]
        channels = [
            stack.enter_context(grpc.insecure_channel(daemon.address, options)) for _ in "ab"
        ]

        def join(number: int) -> Any:
            stub = channels[number % 2].unary_stream(
                f"/{SERVICE}/Join", pb.JoinRequest.SerializeToString, pb.Summons.FromString
            )
            return stub(pb.JoinRequest(name=f"n{number}"), PATIENCE_SECONDS)

        calls = [join(number) for number in range(1024)]
        assert all(next(call).token == "" for call in calls)
        assert refusal(lambda: next(join(1024))).code() == grpc.StatusCode.RESOURCE_EXHAUSTED
        again = join(0)
        assert next(again).token == ""
        assert refusal(lambda: next(calls[0])).code() == grpc.StatusCode.ABORTED
        calls[1].cancel()
        wait_until(lambda: "node 'n1' has left" in daemon.process.stderr, "a place")
        assert next(join(1024)).token == ""
