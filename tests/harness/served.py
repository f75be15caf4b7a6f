"""treesolve serve, and a gRPC client of it."""

from pathlib import Path
from typing import Any

import grpc

from harness.processes import PATIENCE_SECONDS
from harness.programs import Programs
from harness.protocol import compile_messages
from harness.scraping import fetch

pb = compile_messages("coordinator")
DIRECT = [("grpc.enable_http_proxy", 0)]


class Served:
    def __init__(self, programs: Programs, network: Path, *words: object) -> None:
        self.process = programs.start("serve", network, "--listen", "127.0.0.1:0", *words)
        self.address = self.process.await_line("listening on ")
        self.channel = grpc.insecure_channel(self.address, DIRECT)

    def call(self, method: str, /, **fields: Any) -> Any:
        kind = self.channel.unary_unary if method == "Solve" else self.channel.unary_stream
        path = f"/treesolve.v1.Coordinator/{method}"
        stub = kind(path, pb.SolveRequest.SerializeToString, pb.SolveResult.FromString)
        return stub(pb.SolveRequest(**fields), PATIENCE_SECONDS)

    def metrics(self) -> str:
        return fetch(f"http://{self.process.await_line('metrics on ')}/metrics")
