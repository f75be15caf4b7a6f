"""A Kubernetes control plane on loopback, from the programs that tests/deploy/kubernetes gets."""

import json
import os
import secrets
import socket
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

TOOLS = os.environ.get("TREESOLVE_KUBERNETES", "")
SERVICE_RANGE = "10.96.0.0/16"


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


class Cluster(ExitStack):
    """Owns its processes, each of which has a log in `folder`."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.config = folder / "kubeconfig"
        self.environment = {
            "PATH": f"{TOOLS}:{os.environ['PATH']}:/usr/sbin",
            "HOME": str(folder),
            "KUBECONFIG": str(self.config),
        }
        self._processes: dict[str, subprocess.Popen[bytes]] = {}

    def start(self, program: str, *words: object) -> None:
        log = self.enter_context((self.folder / f"{program}.log").open("wb"))
        process = subprocess.Popen(
            [program, *map(str, words)],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        self._processes[program] = process

    def signal(self, program: str, number: int) -> None:
        self._processes[program].send_signal(number)

    def run(self, *words: object, text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [str(word) for word in words],
            cwd=self.folder,
            env=self.environment,
            input=text,
            capture_output=True,
            text=True,
            timeout=400,
            check=False,
        )

    def succeed(self, *words: object, text: str = "") -> str:
        finished = self.run(*words, text=text)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    def get(self, namespace: str, kind: str) -> dict[str, Any]:
        listed = json.loads(self.succeed("kubectl", "-n", namespace, "get", kind, "-o", "json"))
        return {item["metadata"]["name"]: item for item in listed["items"]}

    def apply(self, folder: Path) -> str:
        """Pod Security only warns of a workload, so a warning is a failure too."""
        return self.succeed("kubectl", "apply", "--warnings-as-errors", "-k", folder)

    def eventually(self, condition: Callable[[], object], seconds: float = 240) -> None:
        deadline = time.monotonic() + seconds
        while not condition():
            for program, process in self._processes.items():
                assert process.poll() is None, (self.folder / f"{program}.log").read_text()[-3000:]
            assert time.monotonic() < deadline, self.succeed("kubectl", "events", "-A")[-6000:]
            time.sleep(0.5)

    def restricted_namespace(self, name: str) -> None:
        self.succeed("kubectl", "create", "namespace", name)
        levels = [f"pod-security.kubernetes.io/{mode}=restricted" for mode in ("enforce", "warn")]
        self.succeed("kubectl", "label", "namespace", name, *levels)
        self.eventually(lambda: self.get(name, "serviceaccounts"))

    def start_control_plane(self) -> None:
        store, peer, port = free_ports(3)
        token = secrets.token_hex()
        (self.folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
        self.succeed("openssl", "ecparam", "-name", "prime256v1", "-genkey", "-out", "accounts.key")
        server = {
            "server": f"https://127.0.0.1:{port}",
            "certificate-authority": str(self.folder / "apiserver.crt"),
        }
        config = {
            "apiVersion": "v1",
            "kind": "Config",
            "clusters": [{"name": "test", "cluster": server}],
            "users": [{"name": "admin", "user": {"token": token}}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}],
            "current-context": "test",
        }
        self.config.write_text(json.dumps(config))
        self.start(
            "etcd",
            "--unsafe-no-fsync",
            f"--listen-client-urls=http://127.0.0.1:{store}",
            f"--advertise-client-urls=http://127.0.0.1:{store}",
            f"--listen-peer-urls=http://127.0.0.1:{peer}",
        )
        self.start(
            "kube-apiserver",
            f"--etcd-servers=http://127.0.0.1:{store}",
            "--bind-address=127.0.0.1",
            "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none",
            f"--secure-port={port}",
            f"--cert-dir={self.folder}",
            "--token-auth-file=tokens.csv",
            "--authorization-mode=RBAC",
            "--service-account-issuer=https://127.0.0.1",
            "--service-account-key-file=accounts.key",
            "--service-account-signing-key-file=accounts.key",
            f"--service-cluster-ip-range={SERVICE_RANGE}",
            "--kubelet-preferred-address-types=InternalIP",
        )
        self.eventually(lambda: self.run("kubectl", "get", "--raw", "/readyz").returncode == 0)
        self.start_controller("kube-controller-manager", "--kube-api-qps=200")

    def start_controller(self, program: str, *words: object) -> None:
        self.start(
            program,
            f"--kubeconfig={self.config}",
            "--secure-port=0",
            "--leader-elect=false",
            *words,
        )
