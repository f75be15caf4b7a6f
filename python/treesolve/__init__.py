"""Solves Ax = b over a tree of real treesolve daemons, and talks to those that already run."""

from treesolve import testing
from treesolve.client import Network, connect
from treesolve.errors import BadInput, Error, Failure
from treesolve.options import Options
from treesolve.pushing import push
from treesolve.result import Result
from treesolve.solving import solve

__version__ = "0.1.0"

__all__ = [
    "BadInput",
    "Error",
    "Failure",
    "Network",
    "Options",
    "Result",
    "connect",
    "push",
    "solve",
    "testing",
]
