"""What Linux knows of a running process."""

import os
from pathlib import Path


def _status_bytes(pid: int, key: str) -> int:
    status = Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(status.partition(f"\n{key}:")[2].split()[0])


def resident_memory(pid: int) -> int:
    return _status_bytes(pid, "VmRSS")


def peak_memory(pid: int) -> int:
    return _status_bytes(pid, "VmHWM")


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
