"""Child processes that a test can watch, and that cannot outlive it."""

from treesolve.testing.process import PATIENCE_SECONDS, Finished, Process, wait_until

__all__ = ["PATIENCE_SECONDS", "Finished", "Process", "wait_until"]
