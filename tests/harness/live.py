"""A small running network whose equations change, and a watch on it."""

import json
import signal
from pathlib import Path
from typing import Any

from harness.cluster import Cluster
from harness.processes import Finished, wait_until
from harness.programs import Programs, flags

# x = 1, y = 2 and z = 3, with a row to spare.
FILES = {
    "top": "id,x,b\nfirst,1,1\n",
    "middle": "id,x,y,b\nsum,1,1,3\ndifference,1,-1,-1\n",
    "leaf": "id,y,z,b\nlast,-1,1,1\n",
}


class Chain(Cluster):
    """Running daemons named as in `files`, each the parent of the next."""

    def __init__(
        self, programs: Programs, files: dict[str, str] = FILES, state: bool = False
    ) -> None:
        self.folder = programs.new_folder()
        nodes: list[dict[str, str]] = []
        for name, text in files.items():
            self.file(name).write_text(text)
            parent = {"parent": nodes[-1]["name"]} if nodes else {}
            nodes.append({"name": name, "equations": str(self.file(name)), **parent})
        states = {name: flags(state=self.folder / f"{name}.state") for name in files if state}
        super().__init__(programs, programs.describe(nodes), proxied=False, own_flags=states)
        self.__enter__()

    def file(self, name: str) -> Path:
        return self.folder / f"{name}.csv"

    def kill(self, name: str) -> None:
        """Waits for its end, which frees its port and its state folder."""
        super().kill(name)
        self._reap(name)

    def await_log(self, name: str, text: str, count: int = 1) -> None:
        wait_until(lambda: self.daemons[name].stderr.count(text) >= count, repr(text))

    def try_push(self, name: str, text: str, *words: object) -> Finished:
        (self.folder / "update.csv").write_text(text)
        return self.programs.run("push", self.addresses[name], self.folder / "update.csv", *words)

    def push(self, name: str, text: str, *words: object) -> Any:
        finished = self.try_push(name, text, "--json", *words)
        assert finished.code == 0, finished.stderr
        return json.loads(finished.stdout)

    def solve(self, **options: object) -> dict[str, float]:
        result = self.programs.solve(self.network, **options)
        result.converged()
        return values(result)


def values(result: Any) -> dict[str, float]:
    return dict(zip(result["unknowns"], result["x"], strict=True))


def revisions(result: Any) -> dict[str, int]:
    return {node["name"]: node["revision"] for node in result["nodes"]}


class Watch:
    def __init__(self, programs: Programs, network: Path, **options: object) -> None:
        self.process = programs.start("solve", network, "--watch", "--json", *flags(**options))
        self._taken = 0

    def _unread(self) -> list[str]:
        return self.process.stdout.split("\n")[self._taken : -1]

    def next(self) -> Any:
        wait_until(lambda: not self.process.running() or self._unread(), "a result")
        assert self._unread(), self.process.stderr
        result = json.loads(self._unread()[0])
        self._taken += 1
        return result

    def stop(self) -> int:
        """Returns the exit code. Every result must have been read."""
        self.process.signal(signal.SIGINT)
        code = self.process.wait().code
        assert self._unread() == []
        return code
