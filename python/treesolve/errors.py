"""What treesolve raises. Each message is the one that the command line gives."""


class Error(Exception):
    """Numerical trouble is never one: it is the `status` of a result."""


class BadInput(Error, ValueError):
    """A file, an array or an option is wrong. The command line exits with 2 for it."""


class Failure(Error):
    """The machine or the network let the call down. The command line exits with 1 for it."""


def error_of(exit_code: int, log: str) -> Error:
    """From how one of the programs ended."""
    _, found, cause = f"\n{log}".rpartition("\nerror: ")
    message = cause.strip() if found else f"it ended with code {exit_code}: {log.strip()}"
    return BadInput(message) if exit_code == 2 else Failure(message)
