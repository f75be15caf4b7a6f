"""A leaf node for the paper's method. It serves in plaintext, on loopback.

Usage: leaf.py PORT EQUATIONS.csv, with the modules from protoc on PYTHONPATH.
"""

import asyncio
import contextlib
import signal
import sys
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import grpc
from equations import Equations, Rounds
from treesolve.v1 import node_pb2 as pb
from treesolve.v1 import node_pb2_grpc

CHUNK_BYTES = 1 << 20
LEASE_SECONDS = 10
Code = grpc.StatusCode


class Solve:
    """Disperse puts each round's answer in `answers`, and Pool sends it."""

    def __init__(self, rounds: Rounds) -> None:
        self.rounds = rounds
        self.answers: asyncio.Queue[Any] = asyncio.Queue()
        self.streams = 0
        self.outcome: asyncio.Future[tuple[Any, str]] = asyncio.Future()

    def end(self, code: Any = Code.OK, cause: str = "") -> None:
        if not self.outcome.done():
            self.outcome.set_result((code, cause))
            self.answers.put_nowait(None)

    def end_if_unused(self) -> None:
        if self.streams < 2:
            self.end(Code.UNAVAILABLE, "Disperse and Pool did not both start in time")

    async def report(self, context: Any) -> None:
        """Waits for the solve to end, and gives a stream its status."""
        code, cause = await asyncio.shield(self.outcome)
        if code != Code.OK:
            await context.abort(code, cause)

    async def read(self, chunks: AsyncIterator[Any]) -> None:
        number, parts = 1, []
        try:
            async for chunk in chunks:
                if chunk.round != number:
                    raise ValueError(f"round {chunk.round} came when round {number} was due")
                parts.append(chunk)
                if not chunk.more:
                    values = b"".join(part.values for part in parts)
                    self.send(number, self.rounds.run(parts[0].spec, values))
                    number, parts = number + 1, []
        except ValueError as error:
            self.end(Code.INVALID_ARGUMENT, str(error))
        except Exception as error:
            self.end(Code.INTERNAL, repr(error))
        self.end()

    def send(self, number: int, answer: Any) -> None:
        values = answer.values
        for start in range(0, max(len(values), 1), CHUNK_BYTES):
            chunk = pb.Pooling() if start else answer
            chunk.round, chunk.values = number, values[start : start + CHUNK_BYTES]
            chunk.more = start + CHUNK_BYTES < len(values)
            self.answers.put_nowait(chunk)


def solve_id(context: Any) -> str:
    return str(dict(context.invocation_metadata()).get("treesolve-solve-id"))


class Leaf(node_pb2_grpc.NodeServicer):  # type: ignore[misc]
    """The service treesolve.v1.Node."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.solves: dict[str, Solve] = {}

    async def Open(self, request: Any, context: Any) -> Any:
        key = solve_id(context)
        if request.protocol_version != 1:
            await context.abort(Code.FAILED_PRECONDITION, "it speaks only protocol version 1")
        if len(request.tree) != 1:
            await context.abort(Code.FAILED_PRECONDITION, "it can only be a leaf")
        if key in self.solves:
            await context.abort(Code.INVALID_ARGUMENT, "it is already in this solve")
        solve = self.solves[key] = Solve(Rounds(self.equations, request.settings))
        solve.outcome.add_done_callback(lambda _: self.solves.pop(key))
        asyncio.get_running_loop().call_later(LEASE_SECONDS, solve.end_if_unused)
        return self.equations.reply

    async def Disperse(self, chunks: AsyncIterator[Any], context: Any) -> Any:
        async with self.stream(context) as solve:
            reader = asyncio.create_task(solve.read(chunks))
            solve.outcome.add_done_callback(lambda _: reader.cancel())
            await solve.report(context)
        return pb.DisperseReply()

    async def Pool(self, _: Any, context: Any) -> None:
        async with self.stream(context) as solve:
            while (chunk := await solve.answers.get()) is not None:
                await context.write(chunk)
            await solve.report(context)

    async def Close(self, _: Any, context: Any) -> Any:
        if solve := self.solves.get(solve_id(context)):
            solve.end()
        return pb.CloseReply()

    @contextlib.asynccontextmanager
    async def stream(self, context: Any) -> AsyncIterator[Solve]:
        """Finds a stream's solve, and drops that if the stream is cancelled."""
        if solve_id(context) not in self.solves:
            await context.abort(Code.NOT_FOUND, "the solve is not open here")
        solve = self.solves[solve_id(context)]
        solve.streams += 1
        try:
            yield solve
        finally:
            solve.end(Code.CANCELLED, "the caller gave up or vanished")


async def serve(port: int, equations: Equations) -> None:
    # Callers ping after each quiet second, and gRPC would hang up on them for it.
    options = [("grpc.http2.max_ping_strikes", 0), ("grpc.so_reuseport", 0)]
    server = grpc.aio.server(options=options)
    node_pb2_grpc.add_NodeServicer_to_server(Leaf(equations), server)
    port = server.add_insecure_port(f"127.0.0.1:{port}")
    stop = asyncio.Event()
    for number in signal.SIGINT, signal.SIGTERM:
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    await server.start()
    print(f"listening on 127.0.0.1:{port}", flush=True)
    await stop.wait()
    await server.stop(None)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    asyncio.run(serve(int(sys.argv[1]), Equations(Path(sys.argv[2]))))
