"""A client of `treesolve serve`."""

import contextlib
import ipaddress
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Unpack

from treesolve.errors import BadInput, Error, Failure
from treesolve.options import FilePath, Options, as_request
from treesolve.result import Result, from_message

# In the order that gRPC takes them, under the names of `treesolve certs` and of Kubernetes.
_TLS_FILES = (("ca.pem", "ca.crt"), ("key.pem", "tls.key"), ("cert.pem", "tls.crt"))


def _is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.lower() == "localhost"


def _read_credentials(folder: Path) -> Iterator[bytes]:
    if (folder / "coordinator").is_dir():
        folder /= "coordinator"
    for names in _TLS_FILES:
        found = [folder / name for name in names if (folder / name).is_file()]
        if not found:
            raise Failure(
                f"{folder / names[0]}: no such file; tls needs a folder from treesolve certs"
            )
        yield found[0].read_bytes()


class Network:
    """What `connect` gives. Use it in a `with`, or close it."""

    def __init__(self, address: str, channel: Any) -> None:
        from treesolve.v1 import coordinator_pb2_grpc

        self._address = address
        self._channel = channel
        self._stub = coordinator_pb2_grpc.CoordinatorStub(channel)

    def __enter__(self) -> "Network":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def solve(self, *, timeout: float | None = None, **options: Unpack[Options]) -> Result:
        import grpc

        try:
            return from_message(self._stub.Solve(as_request(options), timeout))
        except grpc.RpcError as error:
            raise self._error_of(error) from None

    def watch(self, **options: Unpack[Options]) -> Iterator[Result]:
        """One result now, and one for each change, in order. Leaving the loop ends the watch."""
        import grpc

        call = self._stub.Watch(as_request(options))
        try:
            yield from map(from_message, call)
        except grpc.RpcError as error:
            raise self._error_of(error) from None
        finally:
            call.cancel()

    def _error_of(self, error: Any) -> Error:
        cause = error.details()
        if cause.startswith("failed to connect"):
            hint = (
                "check that treesolve serve --listen runs there, with TLS if and only if you use it"
            )
            cause = f"cannot reach {self._address}; {hint}. gRPC says: {cause}"
        return (BadInput if error.code().name == "INVALID_ARGUMENT" else Failure)(cause)


def connect(
    address: str, *, tls: FilePath | None = None, insecure: bool = False, name: str = "coordinator"
) -> Network:
    """To `treesolve serve --listen`. Under TLS, its certificate must bear the `name`."""
    import grpc  # Only here, since it is slow to import and `solve` does without it.

    settings: list[tuple[str, object]] = [
        ("grpc.enable_http_proxy", 0),
        ("grpc.max_receive_message_length", -1),
        # So that a watch ends if the server vanishes.
        ("grpc.keepalive_time_ms", 10_000),
        ("grpc.http2.max_pings_without_data", 0),
    ]
    if tls is not None:
        credentials = grpc.ssl_channel_credentials(*_read_credentials(Path(tls)))
        settings.append(("grpc.ssl_target_name_override", name))
        return Network(address, grpc.secure_channel(address, credentials, settings))
    if not insecure and not _is_loopback(address):
        raise BadInput(
            f"{address} is beyond loopback, so it is not dialled in plaintext; "
            "pass tls=DIR, or insecure=True on a network that you trust"
        )
    return Network(address, grpc.insecure_channel(address, settings))
