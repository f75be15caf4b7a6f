"""Both ends of node.proto in Python, for tests that talk to a daemon without the coordinator."""

import contextlib
import importlib.util
import queue
import subprocess
import tempfile
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType
from typing import Any

import grpc
import numpy as np

from harness.processes import PATIENCE_SECONDS
from harness.programs import ROOT

SERVICE = "treesolve.v1.Node"


def compile_messages(name: str) -> ModuleType:
    with tempfile.TemporaryDirectory() as out:
        source = f"treesolve/v1/{name}.proto"
        subprocess.run(["protoc", f"-I{ROOT / 'proto'}", f"--python_out={out}", source], check=True)
        path = Path(out, f"treesolve/v1/{name}_pb2.py")
        spec = importlib.util.spec_from_file_location(f"{name}_pb2", path)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module


pb = compile_messages("node")


def pack(values: Sequence[float]) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def unpack(values: bytes) -> np.ndarray:
    return np.frombuffer(values, dtype="<f8")


def _serialize(message: Any) -> bytes:
    return message if isinstance(message, bytes) else message.SerializeToString()


def chain_of(*addresses: str) -> list[Any]:
    """Nodes n0, n1 and so on, each the child of the one before."""
    return [
        pb.TreeNode(name=f"n{i}", address=address, parent=i - 1, weight=1)
        for i, address in enumerate(addresses)
    ]


def star_of(*addresses: str) -> list[Any]:
    """Nodes n0, n1 and so on, each a child of the first."""
    tree = chain_of(*addresses)
    for node in tree[1:]:
        node.parent = 0
    return tree


def refusal(action: Callable[[], object]) -> grpc.RpcError:
    try:
        action()
    except grpc.RpcError as error:
        return error
    raise AssertionError("the call was not refused")


def fault_of(error: grpc.RpcError) -> Any:
    return pb.Fault.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])


class Caller:
    """Plays the parent in one solve. Where a message is due, it takes raw bytes too."""

    def __init__(self, tree: Sequence[Any], solve_id: str | None = None) -> None:
        self.tree = tree
        self.solve_id = uuid.uuid4().hex if solve_id is None else solve_id
        self.rounds = 0
        options = [
            ("grpc.enable_http_proxy", 0),
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.max_receive_message_length", 1 << 30),
        ]
        self._channel = grpc.insecure_channel(tree[0].address, options)
        self._outgoing: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def __enter__(self) -> "Caller":
        return self

    def __exit__(self, *_: object) -> None:
        self.end_dispersals()
        self._channel.close()

    def _call(self, shape: Any, method: str, reply: Any, request: Any, future: bool = False) -> Any:
        stub = shape(f"/{SERVICE}/{method}", _serialize, reply.FromString)
        metadata = [("treesolve-solve-id", self.solve_id)]
        return (stub.future if future else stub)(request, PATIENCE_SECONDS, metadata)

    def open(self, request: Any = None) -> Any:
        if request is None:
            request = pb.OpenRequest(protocol_version=1, tree=self.tree)
        return self._call(self._channel.unary_unary, "Open", pb.OpenReply, request)

    def start_disperse(self) -> None:
        messages = iter(self._outgoing.get, None)
        shape = self._channel.stream_unary
        self.disperse = self._call(shape, "Disperse", pb.DisperseReply, messages, future=True)

    def start_pool(self) -> None:
        self.pool = self._call(self._channel.unary_stream, "Pool", pb.Pooling, pb.PoolRequest())

    def start(self) -> Any:
        reply = self.open()
        self.start_disperse()
        self.start_pool()
        return reply

    def close(self) -> None:
        self._call(self._channel.unary_unary, "Close", pb.CloseReply, pb.CloseRequest())

    def send(self, message: Any) -> None:
        self._outgoing.put(message)

    def end_dispersals(self) -> None:
        self._outgoing.put(None)

    def next_round(self, x: Sequence[float], omega: float = 1) -> Any:
        """The message of the next Kaczmarz round, not yet sent."""
        self.rounds += 1
        spec = pb.RoundSpec(op=pb.OP_KACZMARZ, columns=1, omega=omega)
        return pb.Dispersal(round=self.rounds, spec=spec, values=pack(x))

    def receive(self) -> np.ndarray:
        chunks = [next(self.pool)]
        while chunks[-1].more:
            chunks.append(next(self.pool))
        return unpack(b"".join(chunk.values for chunk in chunks))

    def kaczmarz(self, x: Sequence[float], omega: float = 1) -> np.ndarray:
        self.send(self.next_round(x, omega))
        return self.receive()


@contextlib.contextmanager
def scripted_leaf(
    answer: Callable[[Any, grpc.ServicerContext], Sequence[Any]], reply: Any = None
) -> Iterator[str]:
    """Serves one solve over the unknown x, with `answer`'s messages for each Dispersal.

    Yields its address.
    """
    if reply is None:
        info = pb.NodeInfo(unknowns=[0], ops=[pb.OP_KACZMARZ])
        reply = pb.OpenReply(unknowns=["x"], nodes=[info])
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def disperse(messages: Iterator[Any], _: grpc.ServicerContext) -> Any:
        with contextlib.suppress(grpc.RpcError):
            for message in messages:
                inbox.put(message)
        return pb.DisperseReply()

    def pool(_: bytes, context: grpc.ServicerContext) -> Iterator[Any]:
        if context.add_callback(lambda: inbox.put(None)):
            for message in iter(inbox.get, None):
                yield from answer(message, context)

    handlers = {
        "Open": grpc.unary_unary_rpc_method_handler(lambda *_: reply, None, _serialize),
        "Disperse": grpc.stream_unary_rpc_method_handler(
            disperse, pb.Dispersal.FromString, _serialize
        ),
        "Pool": grpc.unary_stream_rpc_method_handler(pool, None, _serialize),
        "Close": grpc.unary_unary_rpc_method_handler(lambda *_: pb.CloseReply(), None, _serialize),
    }
    with ThreadPoolExecutor(4) as threads:
        server = grpc.server(
            threads,
            [grpc.method_handlers_generic_handler(SERVICE, handlers)],
            options=[("grpc.http2.max_ping_strikes", 0)],
        )
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            server.stop(None).wait()
