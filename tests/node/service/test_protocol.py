"""A daemon's side of node.proto, seen by a caller that shares no code with it."""

import math
from collections.abc import Callable
from typing import Any

import pytest
from grpc import StatusCode

from harness.daemons import Daemon
from harness.programs import Programs
from harness.protocol import Caller, chain_of, fault_of, pack, pb, refusal, star_of


def test_a_round_pools_the_weighted_change(programs: Programs) -> None:
    tree = star_of(*(Daemon(programs, reading).address for reading in (2, 10, 20)))
    tree[2].weight = 3
    with Caller(tree) as caller:
        reply = caller.start()
        assert list(reply.unknowns) == ["x"]
        assert [node.rows for node in reply.nodes] == [1, 1, 1]
        # The root moves 0 to 1, and its children move that by 4.5 and 9.5.
        assert caller.kaczmarz([0], omega=0.5) == [1 + 4.5 / 4 + 9.5 * 3 / 4]

        message = caller.next_round([3])
        message.spec.op = pb.OP_MEASURE
        caller.send(message)
        answer = next(caller.pool)
        assert (answer.round, answer.values) == (2, b"")
        assert [node.residual_norm for node in answer.nodes] == [1, 7, 17]
        assert answer.bytes == sum(node.bytes for node in answer.nodes) > 0

        caller.close()
        assert list(caller.pool) == []
        assert caller.disperse.code() == StatusCode.OK


def test_chunks_of_any_size_are_joined(programs: Programs) -> None:
    with Caller(chain_of(Daemon(programs).address, Daemon(programs, 5).address)) as caller:
        caller.start()
        first = caller.next_round([1])
        first.spec.columns = 3
        first.more = True
        caller.send(first)
        caller.send(pb.Dispersal(round=1, more=True))
        caller.send(pb.Dispersal(round=1, values=pack([2, 3])))
        assert list(caller.receive()) == [4, 3, 2]


def test_rounds_sent_ahead_are_answered_before_the_end(programs: Programs) -> None:
    with Caller(chain_of(Daemon(programs, 5).address)) as caller:
        for x in range(20):
            caller.send(caller.next_round([x]))
        caller.end_dispersals()
        caller.start()
        assert [caller.receive()[0] for _ in range(20)] == [5 - x for x in range(20)]
        assert list(caller.pool) == []


def changed(**fields: Any) -> Callable[[Any], Any]:
    def change(message: Any) -> Any:
        for name, value in fields.items():
            setattr(message if hasattr(message, name) else message.spec, name, value)
        return message

    return change


MALFORMED = {
    "wrong round": (changed(round=7), "round 7"),
    "too long": (changed(values=pack([1, 2])), ""),
    "empty": (changed(values=b""), ""),
    "half a number": (changed(values=b"1234"), "4 bytes"),
    "nan": (changed(values=pack([math.nan])), "NaN"),
    "unknown op": (changed(op=99), "op is 99"),
    "negative columns": (changed(columns=-1), ""),
    "cut short": (changed(more=True), "middle of a message"),
    "not protobuf": (lambda _: b"\xff\xff\xff", "not a valid"),
}


@pytest.mark.parametrize("case", MALFORMED)
def test_a_malformed_round_ends_only_its_own_solve(programs: Programs, case: str) -> None:
    spoil, cause = MALFORMED[case]
    tree = chain_of(Daemon(programs, 5).address)
    with Caller(tree) as good, Caller(tree) as bad:
        for caller in good, bad:
            caller.start()
            assert caller.kaczmarz([1]) == [4]
        bad.send(spoil(bad.next_round([1])))
        bad.end_dispersals()
        error = refusal(bad.receive)
        assert error.code() == bad.disperse.code() == StatusCode.INVALID_ARGUMENT
        assert cause in error.details()
        assert good.kaczmarz([2]) == [3]


def test_a_malformed_open_is_refused(programs: Programs) -> None:
    address = Daemon(programs).address
    disordered, misaddressed = chain_of(address, address), chain_of(address, "no port")
    disordered[1].parent = 5
    for request, code, cause in [
        (pb.OpenRequest(protocol_version=2), StatusCode.FAILED_PRECONDITION, "version 2"),
        (pb.OpenRequest(protocol_version=1), StatusCode.INVALID_ARGUMENT, "no root"),
        (pb.OpenRequest(protocol_version=1, tree=disordered), StatusCode.INVALID_ARGUMENT, "order"),
        (
            pb.OpenRequest(protocol_version=1, tree=misaddressed),
            StatusCode.INVALID_ARGUMENT,
            "port",
        ),
        (b"\xff\xff", StatusCode.INVALID_ARGUMENT, "not a valid"),
    ]:
        with Caller(chain_of(address)) as caller:
            error = refusal(lambda: caller.open(request))  # noqa: B023
            assert (error.code(), cause in error.details()) == (code, True), error.details()


def test_a_call_needs_a_proper_solve_id(programs: Programs) -> None:
    tree = chain_of(Daemon(programs).address)
    for solve_id in "", "two words", "x" * 65:
        with Caller(tree, solve_id) as caller:
            assert "treesolve-solve-id" in refusal(caller.open).details()


def test_streams_of_an_unknown_solve_are_refused(programs: Programs) -> None:
    with Caller(chain_of(Daemon(programs).address)) as caller:
        caller.start_disperse()
        caller.start_pool()
        assert refusal(caller.receive).code() == caller.disperse.code() == StatusCode.NOT_FOUND
        caller.close()


def test_a_second_caller_cannot_take_over_a_solve(programs: Programs) -> None:
    tree = chain_of(Daemon(programs, 5).address)
    with Caller(tree) as first:
        first.start()
        assert first.kaczmarz([1]) == [4]
        with Caller(tree, first.solve_id) as second:
            assert refusal(second.open).code() == StatusCode.INVALID_ARGUMENT
            second.start_disperse()
            second.start_pool()
            assert "already has" in refusal(second.receive).details()
            assert second.disperse.code() == StatusCode.INVALID_ARGUMENT
        assert first.kaczmarz([2]) == [3]


def test_a_daemon_that_is_in_the_tree_twice_is_refused(programs: Programs) -> None:
    twice, between = Daemon(programs, 1).address, Daemon(programs).address
    with Caller(chain_of(twice, between, twice)) as caller:
        error = refusal(caller.open)
    assert "already in this solve" in error.details()
    assert list(fault_of(error).nodes) == ["n2"]


def test_solves_past_the_limit_are_refused_until_one_ends(programs: Programs) -> None:
    with Caller(chain_of(Daemon(programs, 5).address)) as caller:
        streams = []
        for i in range(256):
            caller.solve_id = f"solve-{i}"
            caller.start()
            streams.append((caller.disperse, caller.pool))
        caller.solve_id = "one-more"
        assert refusal(caller.open).code() == StatusCode.RESOURCE_EXHAUSTED

        caller.solve_id = "solve-0"
        caller.close()
        assert list(streams[0][1]) == []
        caller.solve_id = "one-more"
        assert list(caller.open().unknowns) == ["x"]
        for _ in streams:
            caller.end_dispersals()
