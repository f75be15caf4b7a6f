"""Daemons of which some dial out. Node number i says that the unknown xi is i."""

import signal
from collections.abc import Mapping, Sequence
from pathlib import Path

from harness.processes import Process, wait_until
from harness.programs import Programs, Result


class Fleet:
    """`parents` lists parents before their children. `joins` gives whom each joining node dials."""

    def __init__(
        self,
        programs: Programs,
        parents: Mapping[str, str | None],
        joins: Mapping[str, Sequence[str]],
        words: Mapping[str, Sequence[object]] | None = None,
    ) -> None:
        self.programs, self.parents, self.joins = programs, parents, joins
        self.words = dict(words or {})
        self.daemons: dict[str, Process] = {}
        self.addresses: dict[str, str] = {}
        for i, name in enumerate(parents):
            self.file(name).write_text(f"id,x{i},b,sigma\nmeter,1,{i},1\n")
            self.start(name)
        self.network = programs.describe(
            [
                {"name": name, "parent": parent}
                | ({"joins": True} if name in joins else {"address": self.addresses[name]})
                for name, parent in parents.items()
            ]
        )

    def file(self, name: str) -> Path:
        return self.programs.folder / f"{list(self.parents).index(name)}.csv"

    def launch(self, name: str, *more: object) -> Process:
        words = ["--exit-with-stdin", "--equations", self.file(name), *more]
        if name in self.joins:
            words += [f"--name={name}", "--join", *(self.addresses[a] for a in self.joins[name])]
        return self.programs.start(*words, program=self.programs.binaries / "treesolve-node")

    def start(self, name: str) -> None:
        words = list(self.words.get(name, ()))
        listens = name not in self.joins or any(name in some for some in self.joins.values())
        if listens:
            words += ["--listen", self.addresses.get(name, "127.0.0.1:0")]
        self.daemons[name] = self.launch(name, *words)
        if listens:
            self.addresses[name] = self.daemons[name].await_line("listening on ")
        for ancestor in self.joins.get(name, ()):
            if self.daemons[ancestor].running():
                self.await_log(name, f"joined {self.addresses[ancestor]} as")

    def kill(self, name: str) -> None:
        self.daemons[name].signal(signal.SIGKILL)
        self.daemons[name].wait()

    def await_log(self, name: str, text: str, count: int = 1) -> None:
        wait_until(lambda: self.daemons[name].stderr.count(text) >= count, repr(text))

    def solve(self, missing: Sequence[str] = (), **options: object) -> Result:
        """The result must have the readings of all the nodes but these."""
        result = self.programs.solve(self.network, **options)
        assert result["missing"] == list(missing), result.stderr
        expected = {f"x{i}": i for i, name in enumerate(self.parents) if name not in missing}
        found = dict(zip(result["unknowns"], result["x"], strict=True))
        assert {name: round(found[name], 5) for name in expected} == expected
        return result
