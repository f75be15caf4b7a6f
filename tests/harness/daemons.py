"""One small daemon, and what the kernel knows of it."""

import os

from harness.processes import wait_until
from harness.programs import Programs


class Daemon:
    """Holds the one equation x = `reading`, or none."""

    def __init__(self, programs: Programs, reading: float | None = None) -> None:
        words = []
        if reading is not None:
            path = programs.new_folder() / "rows.csv"
            path.write_text(f"x,b\n1,{reading}\n")
            words = ["--equations", path]
        self.process = programs.start_daemon(*words)
        self.address = self.process.await_line("listening on ")

    def open_files(self) -> int:
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def await_solves_ended(self, count: int = 1) -> None:
        wait_until(lambda: self.process.stderr.count(" ended after ") >= count, "a solve to end")
