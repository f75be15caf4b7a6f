"""A pseudo-terminal, to see what a user at one sees."""

import os
import re
import select

from harness.processes import wait_until


class Terminal:
    """Give `device` to a process as one of its streams."""

    def __init__(self) -> None:
        self._screen, self.device = os.openpty()
        self._shown = b""

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._screen)
        os.close(self.device)

    def shown(self) -> str:
        """All that has been written so far."""
        while select.select([self._screen], [], [], 0)[0]:
            self._shown += os.read(self._screen, 65536)
        return self._shown.decode(errors="replace")

    def await_text(self, pattern: str) -> re.Match[str]:
        return wait_until(lambda: re.search(pattern, self.shown()), f"{pattern} on the terminal")
