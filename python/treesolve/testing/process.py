"""Child processes that a test can watch, and that cannot outlive it."""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from treesolve.errors import error_of

T = TypeVar("T")

# Only a hang takes this long, even on a loaded machine. No test measures speed.
PATIENCE_SECONDS = float(os.environ.get("TREESOLVE_TEST_PATIENCE", "300"))


def wait_until(condition: Callable[[], T | None], what: str) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return value


@dataclass(frozen=True)
class Finished:
    code: int
    stdout: str
    stderr: str


class Process:
    """By default it leads a session of its own, which is how its descendants are found."""

    def __init__(self, command: Sequence[object], **options: Any) -> None:
        self._files = {name: tempfile.TemporaryFile() for name in ("stdout", "stderr")}  # noqa: SIM115
        self._child = subprocess.Popen(
            [str(word) for word in command],
            **{"stdin": subprocess.PIPE, "start_new_session": True, **self._files, **options},
        )
        self.pid = self._child.pid

    def _read(self, name: str) -> str:
        descriptor = self._files[name].fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    @property
    def stdout(self) -> str:
        return self._read("stdout")

    @property
    def stderr(self) -> str:
        return self._read("stderr")

    def running(self) -> bool:
        return self._child.poll() is None

    def await_line(self, start: str) -> str:
        """Returns the rest of the first whole line of output that begins so."""

        def lines() -> list[str]:
            running = self.running()
            found = [line for line in self.stdout.split("\n")[:-1] if line.startswith(start)]
            if not found and not running:
                raise error_of(self._child.returncode, self.stderr)
            return found

        return wait_until(lines, repr(start))[0].removeprefix(start)

    def signal(self, number: int) -> None:
        """Signals its process group, as a terminal does."""
        os.killpg(self.pid, number)

    def wait(self) -> Finished:
        return Finished(self._child.wait(PATIENCE_SECONDS), self.stdout, self.stderr)

    def descendants(self) -> list[int]:
        """The other processes of its session that still run."""
        found = []
        for entry in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError, IndexError):
                stat = Path("/proc", entry, "stat")
                name, _, rest = stat.read_text(errors="replace").rpartition(")")
                fields = rest.split()
                # A sanitizer's helper outlives its program by a moment.
                if name.endswith("(llvm-symbolizer"):
                    continue
                if int(fields[3]) == self.pid and fields[0] not in "ZX":
                    found.append(int(entry))
        return [pid for pid in found if pid != self.pid]

    def close(self) -> None:
        if self._files["stdout"].closed:
            return
        self._child.kill()
        self._child.wait()
        for pid in self.descendants():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        for file in (self._child.stdin, *self._files.values()):
            if file:
                file.close()
